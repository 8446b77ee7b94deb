using Hmm.Inference;
using Hmm.Kernels;
using Hmm.Primitives;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Inference;

/// <summary>The vector kernels against the scalar searches of the sparse lattice, at widths of every tail.</summary>
[Trait("Category", "Kernels")]
public class KernelTests
{
    public static TheoryData<int> Widths { get; } = [.. Enumerable.Range(1, 18), 31, 49, 64, 65];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Sentences_that_advance_together_get_what_each_gets_alone(int tags)
    {
        var random = new Random(tags);
        var moves = RandomMoves(tags, random);
        var weights = new Matrix(6, tags);
        Enumerable
            .Range(0, 6 * tags)
            .ToList()
            .ForEach(cell => weights[cell / tags, cell % tags] = 0.01 + random.NextDouble());
        int end = 0;
        Slice[] sentences = [.. Enumerable.Range(0, 11).Select(_ => Slice.Between(end, end += random.Next(1, 12)))];
        int[] rows = [.. Enumerable.Range(0, end).Select(_ => random.Next(6))];

        var (posteriors, steps, kernel) = (
            new Matrix(6, tags),
            new DenseTransitionCounts(tags),
            new DenseForwardBackward()
        );
        double total = DenseForwardBackward
            .Group(sentences)
            .Sum(group => kernel.Run(moves.Dense, new TokenWeights(weights, posteriors, rows), group.Span, steps));

        var (expected, counter, lattice) = (
            new Matrix(6, tags),
            new TransitionTally(new Matrix(tags + 1, tags + 1)),
            new DenseLattice()
        );
        double expectedTotal = 0;
        foreach (var sentence in sentences)
        {
            lattice.Reset(moves, sentence.Length);
            Enumerable
                .Range(0, sentence.Length)
                .ToList()
                .ForEach(i => Distribution.ToLogs([.. weights[rows[sentence.Start + i]]]).CopyTo(lattice[i]));
            double[] marginals = new double[sentence.Length * tags];
            expectedTotal += lattice.ForwardBackward(0, marginals, counter);
            Enumerable
                .Range(0, marginals.Length)
                .ToList()
                .ForEach(cell => expected[rows[sentence.Start + (cell / tags)], cell % tags] += marginals[cell]);
        }

        AssertClose(expectedTotal, total);
        Assert.All(expected.All.ToArray().Zip(posteriors.All.ToArray()), pair => AssertClose(pair.First, pair.Second));
        Assert.All(counter.Table.All.ToArray().Zip(steps.ToTable(moves.Dense).All.ToArray()), pair =>
            AssertClose(pair.First, pair.Second)
        );
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Vector_viterbi_finds_the_best_path(int tags)
    {
        var random = new Random(tags);
        var lattice = new DenseLattice();
        lattice.Reset(RandomMoves(tags, random), 12);
        Enumerable
            .Range(0, 12 * tags)
            .ToList()
            .ForEach(cell => lattice[cell / tags][cell % tags] = -6 * random.NextDouble());
        int[] path = new int[12];
        double[] score = new double[1];
        lattice.Viterbi(path, score);
        var best = lattice.Trellis(0).BestPaths(1)[0];
        AssertClose(best.Score, score[0]);
        Assert.Equal(best.Tags, path);
    }

    private static Transitions RandomMoves(int tags, Random random)
    {
        double[][] rows =
        [
            .. Enumerable
                .Range(0, tags + 1)
                .Select(_ => Enumerable.Range(0, tags + 1).Select(_ => 2 - (6 * random.NextDouble())).ToArray()),
        ];
        return new Transitions(tags, previous => rows[previous]);
    }
}
