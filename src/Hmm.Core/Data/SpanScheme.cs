namespace Hmm;

/// <summary>A way of marking spans, such as chunks or named entities, with a tag on each token.</summary>
public enum SpanScheme
{
    /// <summary>The tags do not mark spans.</summary>
    None,

    /// <summary>I-X on every token of a span, so that two adjacent spans of one type become one.</summary>
    Io,

    /// <summary>As IO, with B-X on the first token of a span that directly follows another of its type.</summary>
    Iob1,

    /// <summary>B-X on a span's first token and I-X on the rest.</summary>
    Bio,

    /// <summary>As BIO, with E-X on a span's last token, and S-X on a span of one token.</summary>
    Bioes,
}
