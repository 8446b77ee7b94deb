namespace Hmm.Formats.Tables;

/// <summary>
/// Finds the columns of the CoNLL-2012 task, of which each sentence has one more for each of its verbs.
/// </summary>
internal sealed class OntoNotesDetector : FormatDetector
{
    private const int Word = 3,
        Parse = 5,
        Entities = 10,
        Fixed = 12;

    public override string Sign => "the columns of OntoNotes, with brackets around stars";

    public override bool Claims(Sample sample) =>
        Array.Find(sample.Rows, row => row[0] != '#') is { } first && first.Contains('*')
        && Sample.Words(first) is { Length: >= Fixed } cells && cells[2] == "0" && cells[Entities] is ['*' or '(', ..];

    public override Layout Describe(Sample sample, Layout layout) =>
        layout with
        {
            Separator = ' ',
            Columns = Fixed,
            WordColumn = sample.Find([], Fixed, sample.Options.WordColumn, "`wordColumn`") ?? Word,
            NamedWords = sample.Options.WordColumn is not null,
            TagColumn = Entities,
            SpanColumns = [Parse, Entities],
            Comment = "#",
        };
}
