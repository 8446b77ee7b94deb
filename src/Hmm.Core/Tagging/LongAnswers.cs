using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Makes annotations of a very long sentence: a piece at a time if the query lets it, or else one.</summary>
internal sealed class LongAnswers(Model model, Lattices lattices, Minibatch one, Query query, Annotation annotation)
{
    private readonly int tags = model.Tags.Count;

    public IEnumerable<Annotation> Find()
    {
        var (decoder, options) = (new LongDecoder(model, lattices, one, query), query.Options);
        if (!query.InPieces)
        {
            annotation.Reset(one.Tokens, one.First);
        }

        foreach (var (positions, path) in options.Decoder == Decoding.Viterbi ? decoder.Viterbi() : [])
        {
            path.Span.CopyTo(Room(positions));
            if (query.InPieces)
            {
                yield return annotation;
            }
        }

        bool votes = options.Decoder == Decoding.Posterior;
        foreach (var (positions, marginals) in votes || options.NeedsMarginals ? decoder.Marginals() : [])
        {
            Keep(positions, marginals.Span, votes);
            if (query.InPieces)
            {
                yield return annotation;
            }
        }

        if (!query.InPieces)
        {
            annotation.LogProbability = query.Scored && !votes ? decoder.Best : null;
            yield return annotation;
        }
    }

    private Span<int> Room(Slice positions)
    {
        if (query.InPieces)
        {
            annotation.Reset(positions.Length, one.First);
            annotation.Start = positions.Start;
        }

        return annotation.Path.Slice(positions.Start - annotation.Start, positions.Length);
    }

    private void Keep(Slice positions, ReadOnlySpan<double> marginals, bool votes)
    {
        var path = Room(positions);
        for (int i = 0; i < path.Length && votes; i++)
        {
            path[i] = Distribution.Mode(marginals.Slice(i * tags, tags));
        }

        if (query.Options.Confidence)
        {
            annotation.SetConfidence(positions, marginals);
        }

        if (query.Options.Marginals)
        {
            marginals.CopyTo(annotation.ReserveMarginals(shown: true)[(positions.Start * tags)..]);
        }
    }
}
