namespace Hmm;

/// <summary>A chunk or a named entity.</summary>
/// <param name="Type">Its type, such as <c>PER</c>.</param>
/// <param name="Start">Its first token, from 0.</param>
/// <param name="End">The token after its last.</param>
public readonly record struct TagSpan(string Type, int Start, int End)
{
    /// <summary>Reads the spans from tags in any scheme, as conlleval does.</summary>
    public static IReadOnlyList<TagSpan> FromTags(IReadOnlyList<string> tags) =>
        SpanCoding.Decode(
            SpanCoding.AreSpanTags(tags)
                ? tags
                : [.. tags.Select(tag => tag is not null && SpanTag.IsUsual(tag) ? tag : "O")]
        );

    /// <summary>Writes spans, which are in order and do not overlap, as the tags of a sentence.</summary>
    public static IReadOnlyList<string> ToTags(IEnumerable<TagSpan> spans, int tokens, SpanScheme scheme)
    {
        OptionException.ThrowIf(scheme == SpanScheme.None, "Spans need a scheme other than None.");
        OptionException.ThrowIf(tokens < 0, "A sentence cannot have fewer than 0 tokens.");
        TagSpan[] all = [.. spans];
        int free = 0;
        foreach (var span in all)
        {
            if (span.Start < free || span.End <= span.Start || span.End > tokens)
            {
                throw new HmmException(
                    $"The span from {span.Start} to {span.End} does not fit. Give spans in order, none empty and "
                        + $"none overlapping, within the {tokens} tokens."
                );
            }

            free = span.End;
        }

        return SpanCoding.Encode(all, tokens, scheme);
    }
}
