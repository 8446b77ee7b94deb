namespace Hmm.Data;

/// <summary>Turns tags into spans and back, in any scheme.</summary>
internal static class SpanCoding
{
    /// <summary>Whether some tags are all O or span tags of one spelling.</summary>
    /// <remarks>States such as E and I, or words such as e-mail, parse too. So rarer spellings need a B.</remarks>
    public static bool AreSpanTags(IReadOnlyCollection<string> tags)
    {
        if (tags.All(SpanTag.IsUsual))
        {
            return true;
        }

        var spelling = SpanSpelling.Among(tags);
        var roles = tags.Select(tag => Parse(tag).Role).ToHashSet();
        return tags.All(tag => tag is "O" or "o" || SpanSpelling.Of(tag) == spelling)
            && (
                spelling.Separator == '\0'
                    ? roles.Contains('B') && (roles.Contains('I') || roles.Contains('E'))
                    : roles.Contains('B') || (roles.Contains('O') && roles.Count > 1)
            );
    }

    /// <summary>Finds the scheme from the tags in use and how often each follows each. Null is the boundary.</summary>
    public static SpanScheme Recognise(
        IReadOnlyCollection<string> tags,
        IEnumerable<(string? Previous, string? Tag, double Count)> steps
    )
    {
        if (!AreSpanTags(tags) || tags.All(tag => tag == "O"))
        {
            return SpanScheme.None;
        }

        // Real corpora break their own scheme now and then, so the commoner way of opening a span decides.
        var moves = steps.Select(step => (Previous: Parse(step.Previous), Tag: Parse(step.Tag), step.Count)).ToList();
        double lead = moves
            .Where(step => step.Tag.IsOpen && (step.Previous.Role == 'O' || step.Previous.Type != step.Tag.Type))
            .Sum(step => step.Tag.Role == 'B' ? step.Count : -step.Count);
        var roles = tags.Select(tag => Parse(tag).Role).ToHashSet();
        var scheme =
            roles.Contains('E') || roles.Contains('S') ? SpanScheme.Bioes
            : !roles.Contains('B') ? SpanScheme.Io
            : lead >= 0 ? SpanScheme.Bio
            : SpanScheme.Iob1;

        // Bare letters may be states of another kind, unless they keep to the scheme.
        double illegal = moves.Where(step => !step.Tag.MayFollow(step.Previous, scheme)).Sum(step => step.Count);
        bool bare = SpanSpelling.Among(tags).Separator == '\0';
        return bare && illegal > 0.02 * moves.Sum(step => step.Count) ? SpanScheme.None : scheme;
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
            Extend(spans, previous, previous = Parse(tags[i]), i);
        }

        return spans;
    }

    /// <summary>Adds the token at <paramref name="position"/> to the spans so far.</summary>
    public static void Extend(List<TagSpan> spans, SpanTag previous, SpanTag tag, int position)
    {
        if (tag.Continues(previous))
        {
            spans[^1] = spans[^1] with { End = position + 1 };
        }
        else if (tag.Role != 'O')
        {
            spans.Add(new TagSpan(tag.Type, position, position + 1));
        }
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
    public static string[] Encode(
        IEnumerable<TagSpan> spans,
        int length,
        SpanScheme scheme,
        SpanSpelling? spelling = null
    )
    {
        var spelt = spelling ?? SpanSpelling.Usual;
        string[] tags = [.. Enumerable.Repeat(spelt.Write(SpanTag.Outside), length)];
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
                    (SpanScheme.Iob1, true, _) when i > 0 && before.End == i && before.Type == span.Type => 'B',
                    _ => 'I',
                };
                tags[i] = spelt.Write(new SpanTag(role, span.Type));
            }

            before = span;
        }

        return tags;
    }

    private static SpanTag Parse(string? tag) => (tag is null ? null : SpanTag.Parse(tag)) ?? SpanTag.Outside;
}
