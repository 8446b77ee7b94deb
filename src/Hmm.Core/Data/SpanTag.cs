namespace Hmm.Data;

/// <summary>A span tag taken apart: <c>B-PER</c> has the role B and the type PER.</summary>
internal readonly record struct SpanTag(char Role, string Type)
{
    /// <summary>The tag O, which also stands for the boundary of the sentence.</summary>
    public static SpanTag Outside { get; } = new('O', "");

    /// <summary>Whether the next token can belong to this one's span.</summary>
    public bool IsOpen => Role is 'B' or 'I';

    /// <returns>Null for a tag that is no span tag in any <see cref="SpanSpelling"/>.</returns>
    public static SpanTag? Parse(string tag) => tag is "O" or "o" ? Outside : SpanSpelling.Of(tag)?.Read(tag);

    /// <summary>Whether a tag is O or like B-PER, which shows without its fellows that it is a span tag.</summary>
    public static bool IsUsual(string tag) => tag is "O" or ['B' or 'I' or 'E' or 'S' or 'L' or 'U', '-', _, ..];

    /// <summary>Whether this tag goes on with the span of <paramref name="previous"/>.</summary>
    public bool Continues(SpanTag previous) => previous.IsOpen && Role is 'I' or 'E' && previous.Type == Type;

    /// <summary>Whether a scheme lets this tag follow <paramref name="previous"/>.</summary>
    public bool MayFollow(SpanTag previous, SpanScheme scheme) =>
        scheme switch
        {
            SpanScheme.Iob1 => Role != 'B' || (previous.IsOpen && previous.Type == Type),
            SpanScheme.Bio => Role != 'I' || Continues(previous),
            SpanScheme.Bioes => previous.IsOpen ? Continues(previous) : Role is not ('I' or 'E'),
            _ => true,
        };

    public override string ToString() => SpanSpelling.Usual.Write(this);
}
