using Hmm.Data;
using Hmm.Kernels;
using Hmm.Primitives;
using Hmm.Training;

namespace Hmm.ClusterTests.Extension;

/// <summary>Counts a <see cref="LengthModel"/> of the tags <c>long</c> and <c>short</c>, in one round.</summary>
internal sealed class LengthTrainer : Trainer
{
    private const int Boundary = 2;

    private static readonly TagSet Tags = new(["long", "short"]);

    public override Selection Selection => new(TagUse.Required);

    public override Round Start() => new Counting();

    public override Round ReadRound(Unpacker unpacker) => Start();

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation)
    {
        var counts = ((Sums)total).Table;
        var moves = new Matrix(Boundary + 1, Boundary + 1);
        for (int from = 0; from <= Boundary; from++)
        {
            counts[from][..^1].CopyTo(moves[from]);
            Distribution.Normalise(moves[from]);
        }

        double[] means = [.. Tags.All.Select(tag => counts[tag][^1] / Distribution.Sum(counts[tag][..^1]))];
        return Outcome.Done(new RoundReport("count"), new LengthModel(Tags, new(moves, Stops: true), new(means)));
    }

    private sealed class Counting : Round
    {
        /// <returns>For each tag the moves out of it, and last the lengths of its words.</returns>
        public override Statistics Map(Shard shard, CancellationToken cancellation)
        {
            var counts = new Matrix(Boundary + 1, Boundary + 2);
            foreach (var sentence in shard.AllSentences)
            {
                int previous = Boundary;
                for (int token = sentence.Start; token < sentence.End; token++)
                {
                    int tag = Tags.Find(shard.Tags.Values[shard.Tags.Ids[token]]);
                    counts[previous, tag]++;
                    counts[previous = tag][^1] += shard.Words.Values[shard.Words.Ids[token]].Length;
                }

                counts[previous, Boundary]++;
            }

            return new Sums(counts);
        }

        public override Statistics ReadStatistics(Unpacker unpacker) => new Sums(Matrix.Unpack(unpacker));

        public override void Pack(Packer packer) { }
    }
}

/// <summary>A table of sums.</summary>
internal sealed class Sums(Matrix table) : Statistics
{
    public Matrix Table => table;

    public override void Add(Statistics later)
    {
        foreach (var (row, column, value) in ((Sums)later).Table.Cells())
        {
            table[row, column] += value;
        }
    }

    public override void Pack(Packer packer) => table.Pack(packer);
}
