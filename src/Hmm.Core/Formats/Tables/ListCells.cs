using System.Text;
using System.Text.Json;
using Hmm.Formats.Documents;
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

/// <summary>A header, then a sentence a row, with lists in its cells.</summary>
internal sealed class ListsReader : FormatReader
{
    public override string Explain(TextBlock block, Selection selection) =>
        $"lists, {ColumnChoice.Explain(block, selection)}";

    public override int WholeSentences(TextBlock block) => CsvRows.Whole(block);

    public override int FirstSentence(TextBlock block) => CsvRows.First(block);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var columns = ColumnChoice.For(block, selection, batch);
        batch.AddedColumn = CsvHeader.NewName(
            block.Layout,
            selection with
            {
                Column = selection.Column ?? JsonlReader.Tags,
            }
        );
        using var rows = new CsvRows(block);
        while (rows.NextRecord(batch) is { } row)
        {
            batch.Documents.Add(new Document(row, default, batch.Count));
            var words = List(columns.Word, null);
            var tags =
                columns.Read < 0 || (selection.Tags == TagUse.Optional && rows.Value(columns.Read).IsEmpty)
                    ? null
                    : List(columns.Read, words.Count);
            var features = Array.ConvertAll(columns.Features, column => List(column, words.Count));
            for (int i = 0; i < words.Count; i++)
            {
                var tag =
                    tags is null || (selection.Tags == TagUse.Optional && batch.Bytes(tags[i]) is [(byte)'_'])
                        ? default
                        : tags[i];
                bool whole = words[i].Length > 0 && (tag.Length > 0 || selection.Tags != TagUse.Required);
                batch.AddToken(
                    whole
                        ? words[i]
                        : throw block.Broken(row.Start, $"token {i + 1} is empty or has no tag. Fill it in."),
                    tag,
                    row
                );
                Array.ForEach(features, values => batch.AddFeature(values[i]));
            }

            batch.EndSentence(row.End);
        }

        List<Slice> List(int column, int? length) =>
            Items(rows.Exact(column), batch) is { } items && items.Count == (length ?? items.Count)
                ? items
                : throw block.Broken(
                    rows.Start,
                    $"{Quoting.Quote(rows.Exact(column))} is not a "
                        + $"list{(length is null ? "" : $" of {length} values, one for each token")}. "
                        + "Write it as ['a', 'b']."
                );
    }

    private static List<Slice>? Items(ReadOnlySpan<byte> cell, SentenceBatch batch)
    {
        try
        {
            List<Slice> items = [];
            var json = new Utf8JsonReader(cell.IsEmpty ? "[]"u8 : PythonLiteral.ToJson(cell));
            JsonRow.Expect(json.Read() && json.TokenType == JsonTokenType.StartArray);
            while (json.Read() && json.TokenType is JsonTokenType.String or JsonTokenType.Number or JsonTokenType.Null)
            {
                items.Add(
                    json.TokenType == JsonTokenType.Null ? default : batch.Keep(JsonSentence.Unescaped(ref json))
                );
            }

            return json.TokenType == JsonTokenType.EndArray && !json.Read() ? items : null;
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            return null;
        }
    }
}

/// <summary>Writes a sentence a row, with its tokens and tags as JSON.</summary>
internal sealed class ListsWriter(Target target) : FormatWriter(target)
{
    protected override ReadOnlySpan<byte> Header => "tokens,tags\n"u8;

    public static byte[] Json(IEnumerable<string> items)
    {
        var strings = items.Select(item => $"\"{JsonEncodedText.Encode(item, AnnotationJson.Options.Encoder)}\"");
        return Encoding.UTF8.GetBytes($"[{string.Join(',', strings)}]");
    }

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        CsvCells.WriteRow(Output, [Json(sentence.ToSentence().Tokens), Json(annotation.Texts(annotation.Path))]);
        Output.Write("\n"u8);
    }
}

/// <summary>Copies a table of lists, and adds a column with the tags.</summary>
internal sealed class AddedListWriter(Target target) : RowWriter(target)
{
    private string[] tags = [];
    private int copied;

    public override void End()
    {
        base.End();
        Output.Write(Block.Text.Span[copied..]);
    }

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation) =>
        tags = annotation.Texts(annotation.Path);

    protected override void WriteRow(Document row)
    {
        Output.Write(Block.Text.Span[copied..(copied = row.Row.End)]);
        CsvCells.WriteAdded(
            Output,
            Layout.Separator,
            row.Kind == DocumentKind.Header ? Encoding.UTF8.GetBytes(Batch.AddedColumn!) : ListsWriter.Json(tags)
        );
        tags = [];
    }
}
