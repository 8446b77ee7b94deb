using System.Text.Json;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Sources;

namespace Hmm.Formats.Parquet;

/// <summary>
/// Reads the rows of a Parquet file as JSON Lines, a row group at a time and within it a page at a time.
/// </summary>
/// <remarks>
/// Parquet.Net, which writes our files, holds a whole row group to read it, and cannot read lists in pages of version
/// 2.
/// </remarks>
internal sealed class ParquetRows
{
    private readonly string name;
    private readonly ColumnCursor[] cursors;
    private readonly ValueWriter[] writers;
    private readonly Footer footer;
    private readonly Predicate<SchemaNode> wanted;

    /// <param name="wanted">Whether a field of the rows is to be read. The others are written as null.</param>
    /// <param name="namesLabels">Whether a field's integers are written as the names that Hugging Face noted.</param>
    public ParquetRows(
        string name,
        Stream file,
        Footer footer,
        Predicate<SchemaNode> wanted,
        Predicate<SchemaNode> namesLabels
    )
    {
        (this.name, this.footer, this.wanted) = (name, footer, wanted);
        var columns = (
            from top in footer.Schema.Children
            from node in top.All
            where node.Children.Count == 0
            select (Node: node, Labels: namesLabels(top) ? ClassLabels.Of(footer, top.PathTo(node)) : null)
        ).ToList();
        cursors = [.. columns.Select(column => new ColumnCursor(name, file, column.Node))];
        writers = [.. columns.Select(column => LogicalValues.For(column.Node, column.Labels))];
    }

    /// <returns>Stretches of whole rows, each valid until the next is asked for.</returns>
    public IEnumerable<ReadOnlyMemory<byte>> Read()
    {
        var output = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(output, AnnotationJson.Options with { SkipValidation = true });
        var fields = footer.Schema.Children.ConvertAll(top => (Node: top, Wanted: wanted(top)));
        foreach (var group in footer.RowGroups)
        {
            var chunks = group.Parts(RowGroup.Columns);
            foreach (var (node, _) in fields.Where(top => top.Wanted))
            {
                for (int column = node.Columns.Start; column < node.Columns.End; column++)
                {
                    cursors[column]
                        .Start(chunks.Count == cursors.Length ? chunks[column] : throw new InvalidDataException());
                }
            }

            for (long row = group[RowGroup.NumRows]; row > 0; row--)
            {
                WriteRow(json, fields);
                output.Write("\n"u8);
                if (output.WrittenCount >= DecodedInput.Stretch || row == 1)
                {
                    yield return output.WrittenMemory;
                    output.ResetWrittenCount();
                }
            }
        }
    }

    private void WriteRow(Utf8JsonWriter json, List<(SchemaNode Node, bool Wanted)> fields)
    {
        json.WriteStartObject();
        foreach (var (node, read) in fields)
        {
            json.WritePropertyName(node.Name);
            if (read)
            {
                WriteField(json, node);
                continue;
            }

            json.WriteNullValue();
        }

        json.WriteEndObject();
        json.Flush();
        json.Reset();
    }

    /// <summary>Puts a field together from its columns' levels, as in the Dremel paper.</summary>
    /// <param name="list">The list or map whose repeated field it is, if it is one.</param>
    private void WriteField(Utf8JsonWriter json, SchemaNode node, SchemaNode? list = null)
    {
        var first = cursors[node.Columns.Start];
        bool present = first.Definition >= node.Definition;
        for (int column = node.Columns.Start; !present && column < node.Columns.End; column++)
        {
            cursors[column].Advance();
        }

        if (!node.IsRepeated)
        {
            WriteValue(json, present ? node : null);
            return;
        }

        // In the standard list, the repeated group only wraps the item. Older writers repeat the item itself.
        bool wraps =
            list is { IsList: true }
            && node.Children is [_]
            && node.Name != "array"
            && node.Name != $"{list.Name}_tuple";
        bool keyed = list is { IsMap: true } && node.Children[0] is { Type: PhysicalType.ByteArray, Children: [] };
        (keyed ? json.WriteStartObject : (Action)json.WriteStartArray)();
        for (; present; present = first.Repetition == node.Repetition)
        {
            if (keyed)
            {
                json.WritePropertyName(first.Value);
                first.Advance();
            }

            if (keyed || wraps)
            {
                WriteField(json, node.Children[^1]);
                continue;
            }

            WriteValue(json, node);
        }

        (keyed ? json.WriteEndObject : (Action)json.WriteEndArray)();
    }

    private void WriteValue(Utf8JsonWriter json, SchemaNode? node)
    {
        if (json.BytesCommitted + json.BytesPending > Limits.SentenceBytes)
        {
            throw new HmmException($"{name}: a row is over the limit of {Limits.RowBytes >> 20} MB. Leave it out.");
        }

        if (node is null)
        {
            json.WriteNullValue();
        }
        else if (node.Children.Count == 0)
        {
            writers[node.Columns.Start](json, cursors[node.Columns.Start].Value);
            cursors[node.Columns.Start].Advance();
        }
        else if (node.IsList || node.IsMap)
        {
            WriteField(json, node.Children[0], node);
        }
        else
        {
            json.WriteStartObject();
            foreach (var child in node.Children)
            {
                json.WritePropertyName(child.Name);
                WriteField(json, child);
            }

            json.WriteEndObject();
        }
    }
}
