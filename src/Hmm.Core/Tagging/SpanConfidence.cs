using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Finds the probability that a span is right: its type, its start and its end.</summary>
internal sealed class SpanConfidence(Model model)
{
    private readonly SpanTag[] roles = model.Tags.Roles;

    private double[] marginals = [];

    /// <summary>That of each span of an annotation, among the paths of its sentence in a lattice.</summary>
    public double[] Of(Annotation annotation, Lattice lattice, int sentence)
    {
        if (annotation.Spans() is not [_, ..] spans)
        {
            return [];
        }

        int cells = checked(annotation.Length * model.States.Count);
        Buffers.Grow(ref marginals, cells);
        var posteriors = lattice.Posteriors(sentence, marginals.AsSpan(0, cells));
        return [.. spans.Select(span => Math.Min(1, Probability(posteriors, span)))];
    }

    /// <summary>A span of its type opens at its start, goes on to its end, and goes no further.</summary>
    private double Probability(SparseForwardBackward posteriors, TagSpan span) =>
        posteriors.Probability(Slice.Between(span.Start, span.End + 1), (position, previous, state) =>
        {
            var tag = roles[state / model.StatesPerTag];
            bool goesOn = tag.Continues(roles[previous / model.StatesPerTag]);
            return position == span.Start ? !goesOn && tag.Role != 'O' && tag.Type == span.Type
                : position < span.End ? goesOn
                : !goesOn;
        });
}
