using Hmm.Data;
using Hmm.Inference;
using Hmm.Kernels;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Inference;

/// <summary>The corners of both lattices: no path, ties, the beam, masks, and scores out of range.</summary>
[Trait("Category", "Kernels")]
public class LatticeTests
{
    private const double Never = double.NegativeInfinity;

    private static readonly Transitions Free = Transitions.Free(2);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_sentence_with_no_path_has_no_tags_and_a_tie_goes_to_the_first_tag(bool dense)
    {
        Assert.Equal([-1, -1], Best(Filled(dense, Free, [0, 0], [Never, Never])));
        Assert.Equal([0, 0], Best(Filled(dense, Free, [0, 0], [0, 0])));
    }

    [Fact]
    public void The_beam_drops_a_path_that_falls_behind_though_it_would_have_won()
    {
        var stay = new Transitions(2, previous => [previous == 1 ? Never : 0, previous == 0 ? Never : 0, 0]);
        var lattice = Filled(dense: false, stay, [0, -5], [-9, 0]);
        Assert.Equal([1, 1], Best(lattice, beam: 6));
        Assert.Equal([0, 0], Best(lattice, beam: 4));
    }

    [Fact]
    public void A_held_tag_that_is_no_candidate_scores_what_unlisted_tags_do()
    {
        var lattice = (SparseLattice)Filled(dense: false, Free, [-1, Never]);
        lattice.Unlisted = [-20, -30];
        lattice.Hold([[1]]);
        Assert.Equal(-30, lattice.ForwardBackward(0, default));
    }

    [Fact]
    public void A_later_sentence_of_a_dense_lattice_has_its_own_sum()
    {
        var (lattice, batch) = (new DenseLattice(), new SentenceBatch());
        Array.ForEach([Parse("a"), Parse("b")], batch.Add);
        lattice.Reset(Free, batch.All);
        (lattice[0][0], lattice[0][1], lattice[1][0], lattice[1][1]) = (0, -1, -2, 0);
        double[] marginals = new double[2];
        AssertClose(Math.Log(1 + Math.Exp(-2)), lattice.ForwardBackward(1, marginals));
        AssertClose(1 / (1 + Math.Exp(2)), marginals[0]);
    }

    /// <summary>The tags cannot change, so tag 0 starts far ahead and tag 1 catches up, a step at a time.</summary>
    [Theory]
    [InlineData(740, 740, 1)]
    [InlineData(740, 370, 2)]
    [InlineData(740, 185, 4)]
    [InlineData(715, 143, 5)]
    [InlineData(800, 100, 8)]
    public void A_path_that_scaled_probabilities_would_lose_keeps_its_share(double lead, double gain, int steps)
    {
        var stay = new Transitions(2, previous => [previous == 1 ? Never : 0, previous == 0 ? Never : 0, 0]);
        var lattice = Filled(dense: true, stay, [[0, -lead], .. Enumerable.Repeat<double[]>([-gain, 0], steps)]);
        double[] marginals = new double[2 * (steps + 1)];
        AssertClose(Math.Log(2) - lead, lattice.ForwardBackward(0, marginals));
        Assert.All(marginals, marginal => AssertClose(0.5, marginal));
    }

    [Fact]
    public void A_step_that_keeps_almost_none_of_the_weight_is_summed_in_logs()
    {
        var steep = new Transitions(2, previous => previous == 2 ? [0, 0, 0] : [-352, -352, 0]);
        var lattice = Filled(dense: true, steep, [0, Never], [0, -386], [Never, 0]);
        var exact = Filled(dense: false, steep, [0, Never], [0, -386], [Never, 0]);
        AssertClose(exact.ForwardBackward(0, default), lattice.ForwardBackward(0, new double[6]));
        Matrix weights = new(1, 2), posteriors = new(1, 2);
        weights[0].Fill(1);
        var tokens = new TokenWeights(weights, posteriors, [0, 0]);
        Assert.Equal(Never, new DenseForwardBackward().Run(steep.Dense, tokens, [new(0, 2)], null));
    }

    private static int[] Best(Lattice lattice, double beam = double.MaxValue)
    {
        int[] path = new int[lattice.Length];
        lattice.Viterbi(path, new double[1], beam);
        return path;
    }

    private static Lattice Filled(bool dense, Transitions transitions, params double[][] scores)
    {
        Lattice lattice = dense ? new DenseLattice() : new SparseLattice();
        lattice.Reset(transitions, scores.Length);
        foreach (var (position, row) in scores.Index())
        {
            (lattice as SparseLattice)?.Add(row);
            row.CopyTo(lattice is DenseLattice full ? full[position] : new double[row.Length]);
        }

        return lattice;
    }
}
