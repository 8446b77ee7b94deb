using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Counted;

/// <summary>Expected counts of the transitions and emissions that a sparse lattice holds.</summary>
/// <param name="secondOrder">Whether transitions are told apart by the tag two back.</param>
internal sealed class CountedExpectedCounts(int tags, bool secondOrder) : ExpectedCounts, ITransitionCounter
{
    private readonly Dictionary<Triple, double> emissions = [];
    private readonly double[]?[]?[] transitions = new double[tags + 1][][]; // [previous][before][tag]

    /// <summary>[word, tag].</summary>
    public IEnumerable<Cell> Emissions => emissions.Select(pair => new Cell(pair.Key.A, pair.Key.B, pair.Value));

    /// <summary>The counts of each next tag, for every context that was met. In the first order, before is 0.</summary>
    public IEnumerable<(int Before, int Previous, double[] Counts)> Transitions =>
        from previous in Enumerable.Range(0, tags + 1)
        from before in (transitions[previous] ?? []).Index()
        where before.Item is not null
        select (before.Index, previous, before.Item);

    public static CountedExpectedCounts Unpack(Unpacker unpacker, int tags, bool secondOrder)
    {
        var counts = new CountedExpectedCounts(tags, secondOrder) { LogLikelihood = unpacker.Value<double>() };
        foreach (var cell in unpacker.Array<Cell>())
        {
            counts.Emit(cell.Row, cell.Column, cell.Value);
        }

        foreach (var cell in unpacker.Array<Cell>())
        {
            counts.Count(cell.Row / (tags + 1), cell.Row % (tags + 1), cell.Column, cell.Value);
        }

        return counts;
    }

    public override void Pack(Packer packer)
    {
        packer.Value(LogLikelihood);
        packer.Array<Cell>([.. Emissions]);
        packer.Array<Cell>([
            .. from row in Transitions
            from tag in row.Counts.Index()
            where tag.Item > 0
            select new Cell((row.Before * (tags + 1)) + row.Previous, tag.Index, tag.Item),
        ]);
    }

    public void Count(int before, int previous, int tag, double probability)
    {
        if (probability > 0)
        {
            Row(secondOrder ? before : 0, previous)[tag] += probability;
        }
    }

    public void Emit(int word, int tag, double count) =>
        CollectionsMarshal.GetValueRefOrAddDefault(emissions, new Triple(word, tag, 0), out _) += count;

    public override void Add(Statistics later)
    {
        var other = (CountedExpectedCounts)later;
        LogLikelihood += other.LogLikelihood;
        foreach (var cell in other.Emissions)
        {
            Emit(cell.Row, cell.Column, cell.Value);
        }

        foreach (var (before, previous, counts) in other.Transitions)
        {
            TensorPrimitives.Add<double>(Row(before, previous), counts, Row(before, previous));
        }
    }

    public override bool Reaches(int state) => transitions[state] is not null;

    private double[] Row(int before, int previous) =>
        (transitions[previous] ??= new double[secondOrder ? tags + 1 : 1][])[before] ??= new double[tags + 1];
}
