using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Makes annotations of a very long sentence: a piece at a time if the query lets it, or else one.</summary>
internal sealed class LongAnswers(Model model, Lattices lattices, Minibatch one, Query query, Annotation annotation)
{
    private readonly int tags = model.Tags.Count;

    public IEnumerable<Annotation> Find() => query.Options.Decoder == Decoding.Filter ? Filter() : Search();

    private IEnumerable<Annotation> Filter()
    {
        var (filter, options) = (new FilterDecoder(model), query.Options);
        var tagsAlone = query with { Options = options with { Marginals = false, Confidence = false } };
        var whole = new Slice(0, one.Tokens);
        foreach (var piece in SentenceWindow.Cut(whole, query.InPieces ? Limits.SentenceTokens : whole.Length))
        {
            annotation.Reset(piece.Tokens.Length, one.First);
            annotation.Start = piece.Tokens.Start;
            filter.Run(one, tagsAlone, annotation, piece.IsFirst);
            annotation.Show(filter.Marginals(one, query), options.Marginals, options.Confidence);
            yield return annotation;
        }
    }

    private IEnumerable<Annotation> Search()
    {
        var (decoder, options) = (new LongDecoder(model, lattices, one, query), query.Options);
        if (!query.InPieces)
        {
            annotation.Reset(one.Tokens, one.First);
        }

        bool votes = options.Decoder == Decoding.Posterior;
        foreach (var (positions, path) in votes ? [] : decoder.Viterbi())
        {
            path.Span.CopyTo(Room(positions));
            if (query.InPieces)
            {
                yield return annotation;
            }
        }

        foreach (var (positions, marginals) in votes ? decoder.Marginals() : [])
        {
            Vote(marginals.Span, Room(positions));
            if (query.InPieces)
            {
                yield return annotation;
            }
        }

        if (!query.InPieces)
        {
            var rows = decoder.Marginals().SelectMany(piece => annotation.Rows(piece.Marginals));
            annotation.Show(rows, options.Marginals, options.Confidence);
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

    private void Vote(ReadOnlySpan<double> marginals, Span<int> path)
    {
        for (int i = 0; i < path.Length; i++)
        {
            path[i] = Distribution.Mode(marginals.Slice(i * tags, tags));
        }
    }
}
