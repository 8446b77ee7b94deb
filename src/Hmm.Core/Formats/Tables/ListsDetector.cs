using Hmm.Formats.Jsonl;
using static Hmm.Formats.Tables.HeaderNames;

namespace Hmm.Formats.Tables;

/// <summary>Finds a table whose cells hold lists of tokens, as pandas saves them.</summary>
internal sealed class ListsDetector : FormatDetector
{
    public override string Sign => "a header, and cells that hold lists of tokens";

    public override bool Claims(Sample sample) => sample.Options.TextColumn is null && Find(sample) is not null;

    public override Layout Describe(Sample sample, Layout layout) =>
        Find(sample)
        ?? throw new HmmException($"{sample.Name}:1: no column holds lists of tokens. Name it as the `wordColumn`.");

    private static Layout? Find(Sample sample)
    {
        int line = Array.FindIndex(sample.Lines, row => row.Length > 0);
        foreach (
            char separator in sample.Rows is [_, var second, ..] && second.Contains('[') ? CsvHeader.Separators : ""
        )
        {
            var bare = CsvHeader.Bare(sample, line, separator);
            string[][] rows = CsvRows.Cells(string.Join('\n', sample.Untrimmed[line..]), bare);
            string[] names = CsvHeader.NamesIn(rows[0]);
            string[] keys = [.. names.Select((name, column) => IsList(rows, column) ? Key(name) : "")];
            string? wanted = sample.Options.WordColumn ?? sample.Options.Remembered?.Word;
            int word =
                wanted is not null && HeaderNames.Find(names, names.Length, wanted) is >= 0 and int named
                    ? named
                    : IndexOfAny(keys, [.. WordNames, "sentence"]);
            if (word >= 0 && keys[word].Length > 0)
            {
                int[] likely =
                [
                    .. Enumerable
                        .Range(0, keys.Length)
                        .Where(column =>
                            column != word && (TagNames.Contains(keys[column]) || JsonlReader.IsTagName(keys[column]))
                        ),
                ];
                int tag =
                    Array.IndexOf(keys, "tags") is >= 0 and int plain ? plain
                    : likely is [var only] ? only
                    : -1;
                return bare with
                {
                    Format = "lists",
                    Names = names,
                    Columns = names.Length,
                    WordColumn = word,
                    TagColumn = tag,
                    NamedWords = sample.Options.WordColumn is not null,
                };
            }
        }

        return null;
    }

    private static bool IsList(string[][] rows, int column) =>
        2
            * rows.Skip(1)
                .Count(row =>
                    row.ElementAtOrDefault(column) is ['[', '\'' or '"' or ']' or ' ' or (>= '0' and <= '9'), ..] cell
                    && cell[^1] == ']'
                )
        > rows.Length - 1;
}
