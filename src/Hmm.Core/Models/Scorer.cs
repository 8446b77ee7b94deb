namespace Hmm.Models;

/// <summary>Which of each token's tags a lattice must hold. A model may always give more.</summary>
internal enum Coverage
{
    /// <summary>All but those so unlikely that leaving them out hardly ever changes the best path.</summary>
    Likely,

    /// <summary>All but those too unlikely to show in a probability.</summary>
    Plausible,

    /// <summary>All that the model allows.</summary>
    Possible,

    /// <summary>Even those that a word was never given: the last resort.</summary>
    All,
}

/// <summary>The work that a scorer may save. One that scores every tag at every token need not look at it.</summary>
/// <param name="coverage">The tags that it must score.</param>
/// <param name="held">[position]: the tags that a mask will leave there, or null. Empty if there is no mask.</param>
/// <param name="orderOnly">Whether it may leave out terms that every path has.</param>
internal readonly ref struct Pruning(Coverage coverage, ReadOnlySpan<int[]?> held = default, bool orderOnly = false)
{
    public Coverage Coverage => coverage;
    public ReadOnlySpan<int[]?> Held { get; } = held;
    public bool OrderOnly => orderOnly;

    public int[]? HeldAt(int position) => position < Held.Length ? Held[position] : null;

    /// <summary>The same for some of the positions.</summary>
    public Pruning Within(Slice positions) =>
        Held.IsEmpty || Held.Slice(positions.Start, positions.Length).IndexOfAnyExcept((int[]?)null) < 0
            ? new(coverage, default, orderOnly)
            : new(coverage, Held.Slice(positions.Start, positions.Length), orderOnly);
}

/// <summary>Gives the tokens of a lattice their scores. It holds scratch memory, so each thread has its own.</summary>
internal abstract class Scorer
{
    /// <summary>How far behind the best a partial path can be under such scores, and still hope to win.</summary>
    public virtual double Beam => double.MaxValue;

    /// <summary>An empty lattice of the layout that it fills.</summary>
    public abstract Lattice CreateLattice();

    /// <summary>Fills a lattice that has been reset for these sentences.</summary>
    public abstract void Fill(in Minibatch batch, Lattice lattice, in Pruning pruning);
}

/// <summary>A scorer that gives each token a few candidate tags.</summary>
internal abstract class SparseScorer : Scorer
{
    public sealed override Lattice CreateLattice() => new SparseLattice();

    public sealed override void Fill(in Minibatch batch, Lattice lattice, in Pruning pruning) =>
        Fill(batch, (SparseLattice)lattice, pruning);

    protected abstract void Fill(in Minibatch batch, SparseLattice lattice, in Pruning pruning);
}

/// <summary>A scorer that gives every tag a score at every token.</summary>
internal abstract class DenseScorer : Scorer
{
    public sealed override Lattice CreateLattice() => new DenseLattice();

    public sealed override void Fill(in Minibatch batch, Lattice lattice, in Pruning pruning) =>
        Fill(batch, (DenseLattice)lattice);

    protected abstract void Fill(in Minibatch batch, DenseLattice lattice);
}
