using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Searches one sentence that is too long for a lattice, exactly, by scoring a window at a time.</summary>
internal sealed class LongDecoder
{
    /// <summary>The tokens times the states of one of Viterbi's windows.</summary>
    private const int WindowScores = 1 << 16;

    private readonly Model model;
    private readonly Lattices lattices;
    private readonly Minibatch one;
    private readonly Query query;
    private readonly PairStates? pairs;
    private readonly DenseTransitions transitions;

    public LongDecoder(Model model, Lattices lattices, Minibatch one, Query query)
    {
        (this.model, this.lattices, this.one) = (model, lattices, one);
        this.query = query with { Options = query.Options with { Exact = true }, Scored = true };
        bool dense = Lattice(new Slice(0, 1)).Table is not null;
        if (!model.IsGenerative || query.Options.Nbest > 0 || (!dense && model.Tags.Count > PairStates.MaxTags))
        {
            throw one[0].Error(
                0,
                $"a sequence of over a million tokens takes an HMM of at most {PairStates.MaxTags} counted tags, "
                    + "and no `nbest`. Cut it into shorter ones."
            );
        }

        pairs = dense ? null : new PairStates(model.Transitions.Legal(model.States));
        transitions = pairs?.Transitions ?? model.Transitions.Legal(model.States).Dense;
    }

    /// <summary>The log probability of the best path, once <see cref="Viterbi"/> has given a piece of it.</summary>
    public double Best { get; private set; }

    private Slice Whole => new(0, one.Tokens);

    /// <summary>The log of the sum over all paths.</summary>
    public double Score() => Sums().LogTotal();

    /// <summary>The best path's tags, a piece at a time. Each is valid until the next is asked for.</summary>
    public IEnumerable<(Slice Positions, ReadOnlyMemory<int> Tags)> Viterbi()
    {
        SentenceWindow[] windows = [.. SentenceWindow.Cut(Whole, Math.Max(1024, WindowScores / transitions.Tags))];
        var viterbi = new WindowedViterbi(transitions, windows, Scores);
        if (!double.IsFinite(Best = viterbi.Search()))
        {
            throw DeadEnd(viterbi.DeadEnd);
        }

        int[] path = new int[windows.Max(window => window.Tokens.Length)];
        foreach (var (number, (positions, _, _)) in windows.Index())
        {
            viterbi.Path(number, path.AsSpan(0, positions.Length));
            Chains.ToTags(path.AsSpan(0, positions.Length), transitions.Tags / model.Tags.Count);
            yield return (positions, path.AsMemory(0, positions.Length));
        }
    }

    /// <summary>The same for the marginals, as [position, tag].</summary>
    public IEnumerable<(Slice Positions, ReadOnlyMemory<double> Marginals)> Marginals()
    {
        int done = 0;
        foreach (var piece in Sums().Pieces())
        {
            yield return piece;
            done = piece.Positions.End;
        }

        if (done < one.Tokens)
        {
            throw one[0].Error(0, "the model makes this sequence impossible, or all but. Smooth the model.");
        }
    }

    private WindowedMarginals Sums() => new(transitions, model.Tags.Count, one.Tokens, window => (Scores(window), 0));

    private Lattice Lattice(Slice window) => lattices.Fill(one with { Window = window }, query);

    private Matrix Scores(Slice window) =>
        pairs is null ? Lattice(window).Table! : pairs.Scores(Lattice(window).Listed(0).Lattice);

    private HmmException DeadEnd(int position)
    {
        bool emitted = Scores(new Slice(position, 1))[0].ContainsAnyExcept(double.NegativeInfinity);
        string cause = Decoder.Impossible(one[0].Word(position), emitted, held: !query.Constraints.IsEmpty);
        return one[0].Error(position, $"at position {position + 1}, {cause}");
    }
}
