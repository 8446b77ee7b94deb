using System.Text;

namespace Hmm.Formats.Documents;

/// <summary>Puts an annotator's spans onto Hmm's own tokens.</summary>
/// <remarks>
/// A span takes every token that it touches. Of spans that then share a token the longest stays, and of equally long
/// ones the first. No sentence ends inside a span.
/// </remarks>
internal static class SpanPlacement
{
    public const string Widened = "spans that cut a token, and were widened to hold it whole";
    public const string Overlapping = "spans that overlap a longer one, and were left out";
    public const string Empty = "spans that hold no token, and were left out";

    /// <returns>Each token's tag, in BIO; null for O.</returns>
    /// <param name="remark">Is told of each span that was changed.</param>
    /// <param name="broken">Makes the error for offsets that cannot be right.</param>
    public static string?[] Tags(
        ReadOnlySpan<byte> text,
        List<LabelledSpan> spans,
        DocumentSplitter split,
        Action<string> remark,
        Func<string, Exception> broken
    )
    {
        var tokens = split.Tokens.ToArray();
        string?[] tags = new string?[tokens.Length];
        int[] ends = Array.ConvertAll(tokens, token => token.End);
        foreach (
            var span in InBytes(text, spans, broken).OrderBy(span => span.Start - span.End).ThenBy(span => span.Start)
        )
        {
            int first = Array.BinarySearch(ends, span.Start) is var found && found < 0 ? ~found : found + 1;
            int end = first;
            while (end < tokens.Length && tokens[end].Start < span.End && span.End > span.Start && tags[end] is null)
            {
                end++;
            }

            bool overlaps = end < tokens.Length && tokens[end].Start < span.End && tags[end] is not null;
            if (overlaps || end == first)
            {
                remark(overlaps ? Overlapping : Empty);
                continue;
            }

            if (tokens[first].Start < span.Start || tokens[end - 1].End > span.End)
            {
                remark(Widened);
            }

            tags.AsSpan(first..end).Fill($"I-{span.Label}");
            tags[first] = $"B-{span.Label}";
            split.Starts[(first + 1)..end].Clear();
        }

        return tags;
    }

    /// <summary>
    /// Offsets count code points, unless they fit only as a browser counts: in UTF-16 units, or with CRLF as one.
    /// </summary>
    private static List<LabelledSpan> InBytes(
        ReadOnlySpan<byte> text,
        List<LabelledSpan> spans,
        Func<string, Exception> broken
    )
    {
        var byPoint = Positions(text, units: false, joined: false);
        if (Misfit(text, spans, byPoint) is not { } span)
        {
            return Convert(byPoint);
        }

        foreach (var (units, joined) in new[] { (true, false), (false, true), (true, true) })
        {
            if (Positions(text, units, joined) is var other && Misfit(text, spans, other) is null)
            {
                return Convert(other);
            }
        }

        string found = Fits(span, byPoint)
            ? $"is {Quoting.Quote(text[byPoint[span.Start]..byPoint[span.End]])}, and not {Quoting.Quote(span.Text!)}"
            : $"does not fit a text of {byPoint.Count - 1} characters";
        throw broken($"the span from {span.Start} to {span.End} {found}. Count offsets in characters, from 0.");

        List<LabelledSpan> Convert(List<int> at) =>
            spans.ConvertAll(one => one with { Start = at[one.Start], End = at[one.End] });
    }

    private static bool Fits(LabelledSpan span, List<int> at) =>
        span.Start >= 0 && span.End >= span.Start && span.End < at.Count;

    private static LabelledSpan? Misfit(ReadOnlySpan<byte> text, List<LabelledSpan> spans, List<int> at)
    {
        foreach (var span in spans)
        {
            if (
                !Fits(span, at)
                || (
                    span.Text is not null
                    && Bare(span.Text) != Bare(Encoding.UTF8.GetString(text[at[span.Start]..at[span.End]]))
                )
            )
            {
                return span;
            }
        }

        return null;

        // Exports respell the line breaks within a span.
        static string Bare(string quoted) => string.Concat(quoted.Replace("\\n", "").Where(c => !char.IsWhiteSpace(c)));
    }

    /// <summary>Where each character starts, and where the text ends.</summary>
    /// <param name="joined">Whether CRLF is one character.</param>
    private static List<int> Positions(ReadOnlySpan<byte> text, bool units, bool joined)
    {
        List<int> positions = [];
        for (int at = 0; at < text.Length; at = Characters.After(text, at))
        {
            positions.AddRange(units && text[at] >= 0xF0 ? [at, at] : [at]);
            at += joined && text[at..].StartsWith("\r\n"u8) ? 1 : 0;
        }

        positions.Add(text.Length);
        return positions;
    }
}
