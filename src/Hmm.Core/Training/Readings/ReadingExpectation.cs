using System.Numerics.Tensors;
using Hmm.Models.Readings;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Readings;

/// <summary>The E-step over readings. A row that has a tag is held to that tag's states.</summary>
internal sealed class ReadingExpectation(ReadingModel model, TagMap? map) : DenseExpectation(model)
{
    protected override Statistics ReadEmissions(Unpacker unpacker) => new DensitySums(Matrix.Unpack(unpacker));

    protected override EmissionPass Begin(Shard shard) => new Pass(model, shard, KeptTags(shard, map));

    /// <param name="kept">The model's number for each of the shard's tags.</param>
    private sealed class Pass(ReadingModel model, Shard shard, int[] kept) : EmissionPass
    {
        private readonly CoefficientTable table = model.Emissions.Table;
        private readonly ReadingScores scores = new(model.Emissions.Table);
        private readonly WeightBuffers buffers = new(model.States.Count);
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
                        var row = buffers.Scores[first + i];
                        row[..(kept[tag] * model.StatesPerTag)].Fill(double.NegativeInfinity);
                        row[((kept[tag] + 1) * model.StatesPerTag)..].Fill(double.NegativeInfinity);
                    }
                }
            }
        }
    }
}
