using System.Text;
using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>The one way from sentences to a lattice: the model fills it, and the constraints mask it.</summary>
/// <remarks>It keeps a minibatch's lattice, and makes another for a sentence that needs different paths.</remarks>
internal sealed class Lattices
{
    private readonly Model model;
    private readonly Scorer scorer;
    private readonly Respelling? respelling;
    private readonly Lattice shared;
    private readonly Lattice single;
    private int[]?[] held = []; // [position]
    private int[] gaps = [];
    private Minibatch batch;
    private Query query = null!;

    public Lattices(Model model)
    {
        (this.model, scorer) = (model, model.CreateScorer());
        respelling = model.ReadsAnySpelling ? null : new Respelling(model.Words);
        (shared, single) = (scorer.CreateLattice(), scorer.CreateLattice());
    }

    /// <summary>The beam that suits the minibatch's lattice.</summary>
    public double Beam => query.Coverage == Coverage.Likely ? scorer.Beam : double.MaxValue;

    private Pruning Pruning =>
        new(query.Coverage, held.AsSpan(0, query.Constraints.IsEmpty ? 0 : batch.Tokens), !query.Scored);

    /// <summary>Whether it is one sentence that is too long for a second lattice, or for all its marginals.</summary>
    public static bool IsWindowed(Minibatch sentences) => sentences is { Count: 1, Tokens: > Limits.MarginalTokens };

    /// <summary>Makes the lattice of a minibatch, which later calls are about.</summary>
    public Lattice Fill(Minibatch sentences, Query asked)
    {
        sentences.Batch.RequireUsable();
        (batch, query) = (sentences, asked);
        var tokens = batch.Whole;
        Buffers.Grow(ref held, tokens.Length);
        for (int i = 0; i < tokens.Length && !query.Constraints.IsEmpty; i++)
        {
            held[i] = query.Constraints.Of(tokens, i);
        }

        return Fill(shared, batch, Pruning);
    }

    /// <summary>The tags that a sentence's tokens are held to; empty if none is.</summary>
    public ReadOnlySpan<int[]?> Held(int sentence) => Pruning.Within(batch.Positions(sentence)).Held;

    /// <summary>A lattice of one sentence's legal paths, held to some tags. It is valid until the next call.</summary>
    /// <returns>The lattice, and the sentence's number in it.</returns>
    public (Lattice Lattice, int Sentence) Of(int sentence, Coverage coverage, ReadOnlySpan<int[]?> tags) =>
        IsWindowed(batch) ? (Fill(shared, batch, new Pruning(coverage, tags)), 0)
        : coverage == query.Coverage && tags == Held(sentence) ? (shared, sentence)
        : (Fill(single, batch.Only(sentence), new Pruning(coverage, tags)), 0);

    /// <summary>The log of the sum over those paths.</summary>
    public double LogTotal(int sentence, Coverage coverage, ReadOnlySpan<int[]?> tags)
    {
        var (lattice, number) = Of(sentence, coverage, tags);
        return IsWindowed(batch)
            ? new LongLattice(model, lattice).LogTotal()
            : lattice.ForwardBackward(number, default);
    }

    /// <summary>A windowed sentence's marginals, in pieces of [position, tag]. Each reading finds them anew.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Marginals(Coverage coverage)
    {
        foreach (var piece in new LongLattice(model, Of(0, coverage, Held(0)).Lattice).Marginals())
        {
            yield return piece;
        }
    }

    private Lattice Fill(Lattice lattice, Minibatch sentences, in Pruning pruning)
    {
        lattice.Reset(model.Transitions, sentences);
        try
        {
            respelling?.Apply(sentences);
            scorer.Fill(sentences, lattice, pruning);
        }
        finally
        {
            respelling?.Undo(sentences.Batch);
        }

        if (model.IsGenerative && sentences.Batch is { Missing: [_, ..] missing, Observed: null })
        {
            Blank(lattice, sentences.Whole, Encoding.UTF8.GetBytes(missing));
        }

        query.Constraints.Mask(lattice, pruning);
        return lattice;
    }

    private void Blank(Lattice lattice, in SentenceView tokens, ReadOnlySpan<byte> missing)
    {
        Buffers.Grow(ref gaps, tokens.Length);
        int count = 0;
        for (int i = 0; i < tokens.Length; i++)
        {
            gaps[count] = i;
            count += tokens.Word(i) is var word && word[0] == missing[0] && word.SequenceEqual(missing) ? 1 : 0;
        }

        lattice.Blank(gaps.AsSpan(0, count));
    }
}
