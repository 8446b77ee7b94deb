using Hmm.Models.Embedded;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Embedded;

/// <summary>The E-step of an HMM over vectors. A word is scored once, and its tokens share a row.</summary>
internal sealed class EmbeddedExpectation(EmbeddedModel model) : DenseExpectation(model)
{
    protected override Statistics ReadEmissions(Unpacker unpacker) => VectorSums.Unpack(unpacker);

    protected override EmissionPass Begin(Shard shard) =>
        new Pass(model.Emissions, shard.Derive(() => Lay(shard), made => made.Bytes));

    /// <summary>Gives a row to each of the shard's words, and one more for each tag that it is held to.</summary>
    private RowLayout Lay(Shard shard)
    {
        var (words, kept) = (model.Emissions.Evidence.Observe(shard.Words.Values), KeptTags(shard));
        List<(int Word, int Tag)> uses = [.. Enumerable.Range(0, words.Length).Select(word => (word, -1))];
        Dictionary<(int Word, int Tag), int> held = [];
        int[] rows = shard.Words.Ids[..shard.Tokens];
        for (int i = 0; i < rows.Length && kept.Length > 0; i++)
        {
            if (shard.Tags.Ids[i] is >= 0 and int tag && (rows[i], kept[tag]) is var use)
            {
                uses.AddRange(held.TryAdd(use, uses.Count) ? [use] : []);
                rows[i] = held[use];
            }
        }

        int missing = shard.MissingWord;
        return new RowLayout(
            rows,
            [.. uses.Select(use => words[use.Word])],
            [.. uses.Select(use => use.Tag)],
            [.. Enumerable.Range(0, uses.Count).Where(row => uses[row].Word == missing)]
        );
    }

    /// <param name="Rows">Each token's row.</param>
    /// <param name="Tags">The tag that each row is held to, or -1.</param>
    /// <param name="Missing">The rows of the token that stands for "not observed".</param>
    private sealed record RowLayout(int[] Rows, Observation[] Words, int[] Tags, int[] Missing)
    {
        public long Bytes => (4L * Rows.Length) + (16L * Words.Length);
    }

    private sealed class Pass : EmissionPass
    {
        private readonly WordEvidence evidence;
        private readonly RowLayout layout;
        private readonly TokenWeights tokens;
        private readonly double[] shifts; // [row]: the log of what its weights were divided by

        public Pass(EmbeddedEmissions emissions, RowLayout layout)
        {
            var (words, states, scores) = (layout.Words, emissions.States, new EmissionScores(emissions));
            var weights = new Matrix(Matrix.Pad(words.Length), states);
            for (int first = 0; first < words.Length; first += EmissionScores.Run)
            {
                scores.Fill(words.AsSpan(first, Math.Min(EmissionScores.Run, words.Length - first)), weights, first);
            }

            Array.ForEach(layout.Missing, row => weights[row].Clear());
            (evidence, this.layout, shifts) = (emissions.Evidence, layout, new double[words.Length]);
            for (int row = 0; row < words.Length; row++)
            {
                if (layout.Tags[row] is >= 0 and int tag)
                {
                    weights[row][..tag].Fill(double.NegativeInfinity);
                    weights[row][(tag + 1)..].Fill(double.NegativeInfinity);
                }

                shifts[row] = Exponentials.Relative(weights.Padded(row), states);
            }

            tokens = new TokenWeights(weights, new Matrix(words.Length, states), layout.Rows);
        }

        public override TokenWeights Weigh(ReadOnlySpan<Slice> sentences)
        {
            double scale = 0;
            foreach (var (start, length) in sentences)
            {
                foreach (int row in layout.Rows.AsSpan(start, length))
                {
                    scale += shifts[row];
                }
            }

            return tokens with { LogScale = scale };
        }

        /// <summary>What was not observed was not emitted either.</summary>
        public override Statistics Finish()
        {
            Array.ForEach(layout.Missing, row => tokens.Posteriors[row].Clear());
            var sums = VectorSums.Empty(evidence, tokens.Posteriors.Columns);
            sums.Add(evidence, layout.Words, tokens.Posteriors);
            tokens.Weights.Recycle();
            tokens.Posteriors.Recycle();
            return sums;
        }
    }
}
