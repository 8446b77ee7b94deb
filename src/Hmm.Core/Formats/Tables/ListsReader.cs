using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Tables;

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
