namespace Hmm.Data;

/// <summary>Turns tags into spans and back, in any scheme.</summary>
internal static class SpanCoding
{
    /// <summary>Finds the scheme from the tags in use and how often each follows each. Null is the boundary.</summary>
    public static SpanScheme Recognise(
        IReadOnlyCollection<string> tags,
        IEnumerable<(string? Previous, string? Tag, double Count)> steps
    )
    {
        if (tags.Any(tag => SpanTag.Parse(tag) is null) || tags.All(tag => tag == "O"))
        {
            return SpanScheme.None;
        }

        var roles = tags.Select(tag => Parse(tag).Role).ToHashSet();
        if (roles.Contains('E') || roles.Contains('S'))
        {
            return SpanScheme.Bioes;
        }

        // Real corpora break their own scheme now and then, so the commoner way of opening a span decides.
        double lead = steps
            .Select(step => (Previous: Parse(step.Previous), Tag: Parse(step.Tag), step.Count))
            .Where(step => step.Tag.IsOpen && step.Previous.Type != step.Tag.Type)
            .Sum(step => step.Tag.Role == 'B' ? step.Count : -step.Count);
        return !roles.Contains('B') ? SpanScheme.Io
            : lead >= 0 ? SpanScheme.Bio
            : SpanScheme.Iob1;
    }

    /// <summary>
    /// Reads spans as conlleval does: a tag that cannot go on with the span before it opens a new one.
    /// </summary>
    public static List<TagSpan> Decode(IReadOnlyList<string> tags)
    {
        List<TagSpan> spans = [];
        var previous = SpanTag.Outside;
        for (int i = 0; i < tags.Count; i++)
        {
            var tag = Parse(tags[i]);
            if (tag.Continues(previous))
            {
                spans[^1] = spans[^1] with { End = i + 1 };
            }
            else if (tag.Role != 'O')
            {
                spans.Add(new TagSpan(tag.Type, i, i + 1));
            }

            previous = tag;
        }

        return spans;
    }

    /// <summary>Reads only the spans that are written exactly as the scheme says.</summary>
    public static List<TagSpan> DecodeStrictly(IReadOnlyList<string> tags, SpanScheme scheme)
    {
        var spans = Decode(tags);
        string[] proper = Encode(spans, tags.Count, scheme);
        spans.RemoveAll(span =>
            Enumerable.Range(span.Start, span.End - span.Start).Any(i => Parse(tags[i]) != Parse(proper[i]))
        );
        return spans;
    }

    /// <summary>Writes spans, which are in order and do not overlap, as tags.</summary>
    public static string[] Encode(IEnumerable<TagSpan> spans, int length, SpanScheme scheme)
    {
        string[] tags = [.. Enumerable.Repeat("O", length)];
        TagSpan before = default;
        foreach (var span in spans)
        {
            for (int i = span.Start; i < span.End; i++)
            {
                char role = (scheme, First: i == span.Start, Last: i == span.End - 1) switch
                {
                    (SpanScheme.Bioes, true, true) => 'S',
                    (SpanScheme.Bioes, false, true) => 'E',
                    (SpanScheme.Bioes or SpanScheme.Bio, true, _) => 'B',
                    (SpanScheme.Iob1, true, _) when before.End == i && before.Type == span.Type => 'B',
                    _ => 'I',
                };
                tags[i] = new SpanTag(role, span.Type).ToString();
            }

            before = span;
        }

        return tags;
    }

    private static SpanTag Parse(string? tag) => (tag is null ? null : SpanTag.Parse(tag)) ?? SpanTag.Outside;
}
