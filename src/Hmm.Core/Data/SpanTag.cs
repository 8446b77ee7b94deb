namespace Hmm.Data;

/// <summary>A span tag taken apart: <c>B-PER</c> has the role B and the type PER.</summary>
internal readonly record struct SpanTag(char Role, string Type)
{
    /// <summary>The tag O, which also stands for the boundary of the sentence.</summary>
    public static SpanTag Outside { get; } = new('O', "");

    /// <summary>Whether the next token can belong to this one's span.</summary>
    public bool IsOpen => Role is 'B' or 'I';

    /// <returns>Null for a tag that is no span tag. BILOU's L and U are read as E and S.</returns>
    public static SpanTag? Parse(string tag) =>
        tag switch
        {
            "O" => Outside,
            [('B' or 'I' or 'E' or 'S' or 'L' or 'U') and var role, '-', _, ..] => new SpanTag(
                role switch
                {
                    'L' => 'E',
                    'U' => 'S',
                    _ => role,
                },
                tag[2..]
            ),
            _ => null,
        };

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

    public override string ToString() => Role == 'O' ? "O" : $"{Role}-{Type}";
}
