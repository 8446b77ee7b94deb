using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Gives each token its likeliest tag from the past alone. It is one thread's.</summary>
internal sealed class FilterDecoder(Model model)
{
    private const int WindowTokens = 1 << 14;

    private readonly Lattices lattices = new(model);
    private readonly Filter filter = new();
    private readonly double[] states = new double[model.States.Count];
    private readonly double[] tags = new double[model.Tags.Count];

    /// <summary>Fills an annotation's path, and its marginals if they are wanted.</summary>
    /// <param name="one">The sentence, of which the annotation may be a piece.</param>
    /// <param name="starts">Whether a sentence starts here. If not, it goes on from the call before.</param>
    public Annotation Run(Minibatch one, Query query, Annotation annotation, bool starts)
    {
        if (starts)
        {
            filter.Reset();
        }

        var marginals = query.Options.NeedsMarginals ? annotation.ReserveMarginals() : default;
        foreach (var (window, _, _) in SentenceWindow.Cut(new Slice(annotation.Start, annotation.Length), WindowTokens))
        {
            var lattice = lattices.Fill(one with { Window = window }, query);
            for (int i = 0, at = window.Start - annotation.Start; i < window.Length; i++, at++)
            {
                var (listed, position) = lattice.Listed(i);
                if (!filter.Step(listed, position, states))
                {
                    bool emitted = listed[position].ToArray().Any(candidate => double.IsFinite(candidate.Score));
                    var word = one[0].Word(window.Start + i);
                    throw one[0].Error(window.Start + i, Decoder.Impossible(word, emitted, !query.Constraints.IsEmpty));
                }

                var row = marginals.IsEmpty ? tags : marginals.Slice(at * tags.Length, tags.Length);
                Chains.ToTags(states, row);
                annotation.Path[at] = Distribution.Mode(row);
            }
        }

        if (query.Options.NeedsMarginals)
        {
            annotation.Show(annotation.Reserved(), query.Options.Marginals, query.Options.Confidence);
        }

        return annotation;
    }

    /// <summary>A very long sentence's marginals, a row for each token, of which it holds only a window.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Marginals(Minibatch one, Query query)
    {
        var piece = Annotation.For(model.Tags, model.Schema);
        query = query with { Options = query.Options with { Marginals = true, Confidence = false } };
        return SentenceWindow
            .Cut(new Slice(0, one.Tokens), WindowTokens)
            .SelectMany(window =>
            {
                piece.Reset(window.Tokens.Length, one.First);
                piece.Start = window.Tokens.Start;
                return Run(one, query, piece, window.IsFirst).Marginals!;
            });
    }
}
