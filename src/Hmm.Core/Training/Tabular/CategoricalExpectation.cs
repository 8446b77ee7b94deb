using Hmm.Models.Tabular;
using Hmm.Training.BaumWelch;
using Hmm.Training.Words;

namespace Hmm.Training.Tabular;

/// <summary>The E-step of categorical emissions. A word's tokens share a row of weights and of posteriors.</summary>
internal sealed class CategoricalExpectation(TabularModel model) : DenseExpectation(model)
{
    private const int LargeShard = 1_000_000;

    protected override Statistics ReadEmissions(Unpacker unpacker) =>
        CategoricalCounts.Unpack(unpacker, model.Words.Count);

    protected override EmissionPass Begin(Shard shard)
    {
        var layout = shard.Derive(() => Lay(shard), made => made.Bytes);
        var (weights, weightRows) = layout.IsFree
            ? (model.Emissions.Probabilities, layout.Words)
            : (Weights(layout), null);
        var tokens = new TokenWeights(weights, new Matrix(layout.Words.Length, States), layout.Rows, 0, weightRows);

        // Storing a large shard's counts takes about as long as finding them, unless they are rounded.
        bool coarse = shard.Tokens >= LargeShard && layout.Words.Length >= VocabularyCounts.ManyWords;
        return new Pass(
            tokens,
            () => new CategoricalCounts(layout.Words, tokens.Posteriors, model.Words.Count).Rounded(coarse)
        );
    }

    /// <summary>
    /// Gives a row to each word of the model that the shard has, and one more for each tag it is held to.
    /// </summary>
    private RowLayout Lay(Shard shard)
    {
        int[] entries = new WordFolding().FindAll(model.Words, shard.Words.Values);
        int[] kept = KeptTags(shard);
        Dictionary<(int Word, int Tag), int> found = [];
        int[] freeRows = [.. Enumerable.Repeat(-1, entries.Length)];
        int[] rows = new int[shard.Tokens];
        for (int i = 0; i < rows.Length; i++)
        {
            var (word, tag) = (shard.Words.Ids[i], shard.Tags.Ids[i]);
            rows[i] =
                tag >= 0 ? Row(entries[word], kept[tag])
                : freeRows[word] >= 0 ? freeRows[word]
                : freeRows[word] = Row(entries[word], -1);
        }

        return new RowLayout(rows, [.. found.Keys.Select(key => key.Word)], [.. found.Keys.Select(key => key.Tag)]);

        int Row(int word, int tag) =>
            found.TryGetValue((word, tag), out int row) ? row : found[(word, tag)] = found.Count;
    }

    private Matrix Weights(RowLayout layout)
    {
        var weights = new Matrix(layout.Words.Length, States);
        for (int row = 0; row < weights.Rows; row++)
        {
            var (word, tag) = (layout.Words[row], layout.Tags[row]);
            if (word >= 0 && tag >= 0)
            {
                weights[row, tag] = model.Emissions.Probabilities[word, tag];
            }
            else if (word >= 0)
            {
                model.Emissions.Probabilities[word].CopyTo(weights[row]);
            }
        }

        return weights;
    }

    /// <param name="Rows">Each token's row.</param>
    /// <param name="Words">Each row's word in the model, or -1 if the model cannot emit it.</param>
    /// <param name="Tags">The tag that each row is held to, or -1.</param>
    private sealed record RowLayout(int[] Rows, int[] Words, int[] Tags)
    {
        /// <summary>Whether every row is one of the model's own, so that none has to be made.</summary>
        public bool IsFree { get; } = !Words.Contains(-1) && !Tags.AsSpan().ContainsAnyExcept(-1);

        public long Bytes => (4L * Rows.Length) + (8L * Words.Length);
    }

    private sealed class Pass(TokenWeights tokens, Func<Statistics> finish) : EmissionPass
    {
        public override TokenWeights Weigh(ReadOnlySpan<Slice> sentences) => tokens;

        public override Statistics Finish() => finish();
    }
}
