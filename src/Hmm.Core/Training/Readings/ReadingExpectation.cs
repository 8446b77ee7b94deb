using System.Numerics.Tensors;
using Hmm.Models.Readings;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Readings;

/// <summary>The E-step over readings. A row that has a tag is held to that tag's states.</summary>
internal sealed class ReadingExpectation(ReadingModel model, TagMap? map) : DenseExpectation(model)
{
    /// <summary>Whether a sequence's last run must get through its chain, as every run before it has to.</summary>
    public bool EndsChains { get; init; }

    protected override Statistics ReadEmissions(Unpacker unpacker) => new DensitySums(Matrix.Unpack(unpacker));

    protected override EmissionPass Begin(Shard shard) =>
        new Pass(model, shard, KeptTags(shard, map), shard.Derive(() => LastStates(shard), all => 24L * all.Count));

    private Dictionary<int, int> LastStates(Shard shard)
    {
        int[] labels = EndsChains ? new FlatCounting(model, map).Labels(shard) : [];
        return (EndsChains ? shard.AllSentences : []).ToDictionary(rows => rows.End - 1, rows => labels[rows.End - 1]);
    }

    /// <param name="kept">The model's number for each of the shard's tags.</param>
    /// <param name="lastStates">The state that some last rows are held to.</param>
    private sealed class Pass(ReadingModel model, Shard shard, int[] kept, Dictionary<int, int> lastStates)
        : EmissionPass
    {
        private readonly CoefficientTable table = model.Emissions.Table;
        private readonly ReadingScores scores = new(model.Emissions.Table);
        private readonly WeightBuffers buffers = new(model.States.Count);
        private readonly int each = model.StatesPerTag;
        private DensitySums.Builder? sums;
        private Matrix? shares;

        private DensitySums.Builder Sums => sums ??= new(table, scores);

        public override TokenWeights Weigh(ReadOnlySpan<Slice> sentences)
        {
            Fill(sentences);
            return buffers.Exponentiate();
        }

        public override TokenWeights Score(Slice sentence, DenseLattice lattice)
        {
            Fill([sentence]);
            for (int row = 0; row < sentence.Length; row++)
            {
                buffers.Scores[row].CopyTo(lattice[row]);
            }

            return buffers.Exponentiate() with { LogScale = 0 };
        }

        public override void Take(ReadOnlySpan<Slice> sentences)
        {
            // A state's posterior is shared out among its components.
            for (int row = 0; row < buffers.Count && shares is not null; row++)
            {
                var states = buffers.Posteriors.Padded(row);
                for (var parts = shares.Padded(row); !parts.IsEmpty; parts = parts[states.Length..])
                {
                    TensorPrimitives.Multiply<double>(parts[..states.Length], states, parts);
                }
            }

            for (int s = 0, first = 0; s < sentences.Length; first += sentences[s++].Length)
            {
                Sums.Add(shard.Readings[sentences[s]], shares ?? buffers.Posteriors, first);
            }
        }

        public override Statistics Finish() => Sums.Build();

        private void Fill(ReadOnlySpan<Slice> sentences)
        {
            buffers.Reset(sentences);
            shares = table.IsMixture ? Matrix.Reserve(ref shares, buffers.Scores.Rows, table.Theta.Columns) : null;
            for (int s = 0, first = 0; s < sentences.Length; first += sentences[s++].Length)
            {
                scores.Fill(shard.Readings[sentences[s]], buffers.Scores, first, shares);
                for (int i = 0; i < sentences[s].Length && kept.Length > 0; i++)
                {
                    if (shard.Tags[sentences[s].Start + i] is >= 0 and int tag)
                    {
                        Hold(first + i, new Slice(kept[tag] * each, each));
                    }
                }

                if (lastStates.TryGetValue(sentences[s].End - 1, out int last))
                {
                    Hold(first + sentences[s].Length - 1, new Slice(last, 1));
                }
            }
        }

        private void Hold(int row, Slice states)
        {
            buffers.Scores[row][..states.Start].Fill(double.NegativeInfinity);
            buffers.Scores[row][states.End..].Fill(double.NegativeInfinity);
        }
    }
}
