namespace Hmm.Data;

/// <summary>
/// How a corpus writes its span tags: <c>B-PER</c>, <c>B_PER</c>, <c>PER-B</c>, <c>b-per</c>, <c>B</c>.
/// </summary>
/// <param name="Separator">What stands between the role and the type; zero if there are no types.</param>
/// <param name="RoleLast">Whether the type comes first.</param>
/// <param name="Lower">Whether the role is in lower case.</param>
internal readonly record struct SpanSpelling(char Separator, bool RoleLast, bool Lower)
{
    private const string Roles = "BIESLUMbieslum";

    public static SpanSpelling Usual { get; } = new('-', false, false);

    /// <returns>Null for O, which every spelling has, and for a tag that is no span tag.</returns>
    public static SpanSpelling? Of(string tag) =>
        tag switch
        {
            [var role] when Roles.Contains(role) => new('\0', false, char.IsLower(role)),
            [var role, '-' or '_', _, ..] when Roles.Contains(role) => new(tag[1], false, char.IsLower(role)),
            [_, .., '-' or '_', var role] when Roles.Contains(role) => new(tag[^2], true, char.IsLower(role)),
            _ => null,
        };

    /// <summary>The spelling of some span tags: that of the first that is not O.</summary>
    public static SpanSpelling Among(IReadOnlyCollection<string> tags) =>
        tags.Select(Of).FirstOrDefault(spelling => spelling is not null) ?? Usual with { Lower = tags.Contains("o") };

    /// <summary>BILOU's L and U are read as E and S, and BMES's M as I.</summary>
    public SpanTag Read(string tag) =>
        new(
            char.ToUpperInvariant(tag[RoleLast ? ^1 : 0]) switch
            {
                'L' => 'E',
                'U' => 'S',
                'M' => 'I',
                var role => role,
            },
            Separator == '\0' ? ""
                : RoleLast ? tag[..^2]
                : tag[2..]
        );

    public string Write(SpanTag tag)
    {
        char role = Lower ? char.ToLowerInvariant(tag.Role) : tag.Role;
        return tag.Type.Length == 0 ? $"{role}"
            : RoleLast ? $"{tag.Type}{Separator}{role}"
            : $"{role}{Separator}{tag.Type}";
    }
}
