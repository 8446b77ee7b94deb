namespace Hmm.Formats.Tables;

/// <summary>Finds CoNLL-U Plus, whose first line names its columns.</summary>
internal sealed class ConlluPlusDetector : FormatDetector
{
    public const string Header = "# global.columns";

    public override string Sign => "a first line that names other columns than CoNLL-U's, as global.columns";

    public override bool Claims(Sample sample) =>
        Names(sample) is [_, ..] names
        && !names.SequenceEqual(Conllu.ConlluFields.FieldNames, StringComparer.OrdinalIgnoreCase);

    /// <summary>The tags are in the last column that CoNLL-U does not have, or else in UPOS.</summary>
    public override Layout Describe(Sample sample, Layout layout)
    {
        string[] names = Names(sample);
        int tag = Array.FindLastIndex(names, name => !Conllu.ConlluFields.FieldNames.Contains(name.ToLowerInvariant()));
        return new ColumnSample(sample, row => row[0] != '#').Describe(
            layout with
            {
                Names = names,
                Comment = "#",
                WordColumn = Math.Max(0, Array.IndexOf(names, "FORM")),
                TagColumn = tag >= 0 ? tag : Array.IndexOf(names, "UPOS"),
            }
        ) with
        { SentenceColumn = -1, EndTag = null };
    }

    private static string[] Names(Sample sample) =>
        sample.Rows is [var first, ..] && first.StartsWith(Header, StringComparison.Ordinal)
            ? Sample.Words(first[(first.IndexOf('=') + 1)..])
            : [];
}
