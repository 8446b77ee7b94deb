namespace Hmm.Formats.Inline;

/// <summary>Tells spans in square brackets from the asides of prose.</summary>
internal sealed class BracketsDetector : FormatDetector
{
    public override string Sign => "spans such as [PER Jane Doe]";

    public override string Doubt => "The first words in square brackets are read as words";

    /// <summary>Prose has brackets too, so types must be common, and be in capitals or come again and again.</summary>
    public override bool Claims(Sample sample)
    {
        string[] rows = Array.FindAll(sample.Rows, row =>
            row.IndexOf('[') is >= 0 and int open && row.IndexOf(']', open) > open + 3
        );
        if (rows.Length == 0 || 20 * rows.Length < sample.Rows.Length)
        {
            return false;
        }

        string[] types = Types(rows);
        return types.Length >= rows.Length / 2.0
            && !Array.TrueForAll(types, type => type != "A" && FamiliarNames.OpensAside(type))
            && (
                2 * Sample.Count(types, type => !type.Any(char.IsLower)) > types.Length
                || 2 * types.Distinct().Count() < types.Length
                || 2 * Sample.Count(types, FamiliarNames.IsSpanType) > types.Length
            );
    }

    /// <summary>
    /// Most types must be familiar or come again. Prose repeats one, as in [Footnote 1] and [Footnote 2].
    /// </summary>
    public override bool IsEvident(Sample sample)
    {
        string[] types = Types(sample.Rows);
        string[] repeated =
        [
            .. types
                .Where(type => !FamiliarNames.OpensAside(type) && char.IsLetterOrDigit(type[^1]))
                .GroupBy(type => type)
                .Where(same => same.Count() > 1)
                .Select(same => same.Key),
        ];
        int likely = Sample.Count(types, type =>
            FamiliarNames.IsSpanType(type)
            || ((repeated.Length > 1 || !type.Any(char.IsLower)) && repeated.Contains(type))
        );
        return 2 * likely >= types.Length;
    }

    private static string[] Types(string[] rows) =>
        [
            .. rows.SelectMany(Sample.Words)
                .Where(word => word is ['[', _, ..] && char.IsLetter(word[1]) && !word.Contains(']'))
                .Select(word => word[1..]),
        ];
}
