using static Hmm.Formats.Conllu.ConlluFields;

namespace Hmm.Formats.Conllu;

/// <summary>Finds CoNLL-U, also where spaces have taken the place of its tabs.</summary>
internal sealed class ConlluDetector : FormatDetector
{
    public override string Sign => "numbered rows of ten fields";

    public override bool Claims(Sample sample)
    {
        string[] rows = Array.FindAll(sample.Body, row => row[0] != '#');
        bool tabbed = sample.IsTabbed;
        return rows is [['0' or '1', '\t' or ' ' or '-' or '.', ..], ..]
            && 2 * Sample.Count(rows, row => char.IsAsciiDigit(row[0]) && HasFields(row)) >= rows.Length;

        bool HasFields(string row) =>
            tabbed
                ? row.Split('\t').Length == Fields
                : Sample.Words(row) is { Length: Fields } cells && cells.Contains("_");
    }

    public override Layout Describe(Sample sample, Layout layout)
    {
        bool tabbed = sample.IsTabbed || sample.Body.Length == 0;
        return layout with
        {
            Columns = Fields,
            WordColumn = sample.Find(FieldNames, Fields, sample.Options.WordColumn, "`wordColumn`") ?? 0,
            NamedWords = sample.Options.WordColumn is not null,
            Separator = tabbed ? '\t' : ' ',
            SampleTags =
            [
                .. sample
                    .Body.Select(row => tabbed ? row.Split('\t') : Sample.Words(row))
                    .Where(cells => cells.Length == Fields && cells[Upos] is not ("_" or ""))
                    .Select(cells => cells[Upos])
                    .Distinct()
                    .Take(20),
            ],
        };
    }
}
