namespace Hmm.Formats.Parquet;

/// <summary>
/// Writes Parquet files again with more columns. Their own pages are copied and never decoded, so every type, null and
/// encoding stays as it came. Files with the same schema may follow each other into one output.
/// </summary>
internal sealed class ExtendedFile(Stream output) : IDisposable
{
    private readonly List<Thrift> groups = [];
    private Footer? first;
    private AddedColumns? added;
    private string? source;
    private long position;
    private int complete; // how many of the groups have their new columns
    private long rows; // of the group after those

    /// <summary>Starts a file, whose pages come next and then its rows.</summary>
    public void Begin(string name, Footer footer)
    {
        source = name;
        if (first is null)
        {
            first = footer;
            Copy(Footer.Magic);
        }

        if (!Describe(first).SequenceEqual(Describe(footer)))
        {
            throw new HmmException(
                $"{name}: its columns are not those of the file before, so they cannot share a Parquet file. "
                    + "Give a folder as the `output`, or use `to` jsonl."
            );
        }

        long shift = position - footer.Pages().Start;
        foreach (var group in footer.RowGroups.Where(group => group[RowGroup.NumRows] > 0))
        {
            group.Parts(RowGroup.Columns).ForEach(chunk => Footer.Shift(chunk, shift));
            groups.Add(group);
        }

        static IEnumerable<byte> Describe(Footer file) =>
            file.Schema.All.Skip(1).SelectMany(node => node.Element.ToBytes());
    }

    /// <summary>Says which columns are added, before the first row. Later calls change nothing.</summary>
    public void Declare(Func<ValueShape> columns) => added ??= new AddedColumns(columns());

    public void Copy(ReadOnlySpan<byte> pages)
    {
        output.Write(pages);
        position += pages.Length;
    }

    /// <param name="row">A JSON object with the next row's added fields.</param>
    public void Add(ReadOnlySpan<byte> row)
    {
        if (complete == groups.Count)
        {
            throw new HmmException($"{source}: this Parquet file has more rows than it says. Copy or write it again.");
        }

        added!.Add(row);
        if (groups[complete] is var group && ++rows == group[RowGroup.NumRows])
        {
            List<Thrift> chunks = [.. Kept(group.Parts(RowGroup.Columns)), .. added.Write(output, ref position)];
            group.Set(RowGroup.Columns, chunks);
            group[RowGroup.TotalByteSize] = chunks.Sum(chunk =>
                chunk.Part(ColumnChunk.MetaData)![ColumnMetaData.UncompressedSize]
            );
            group.Remove(RowGroup.FileOffset, RowGroup.TotalCompressedSize, RowGroup.Ordinal, RowGroup.SortingColumns);
            (complete, rows) = (complete + 1, 0);
        }
    }

    public void Finish()
    {
        if (complete < groups.Count)
        {
            throw new HmmException(
                "Rows were left out, and Parquet cannot be written back without them. Use `to` jsonl."
            );
        }

        var (file, root) = (first!.Metadata, first.Schema);
        List<SchemaNode> columns = [.. root.Children.Where(IsKept), .. added!.Schema.Children];
        string? stale = root.Children.TrueForAll(IsKept) ? null : ClassLabels.Key;
        if (first.Note(ArrowSchemaNote.Key) is { } note)
        {
            note.Set(KeyValue.Value, ArrowSchemaNote.Extend(note.Text(KeyValue.Value), added.Shape, stale) ?? "");
        }

        if (file.Has(FileMetaData.KeyValues))
        {
            file.Set(FileMetaData.KeyValues, file.Parts(FileMetaData.KeyValues).Where(Holds));
        }

        if (file.Has(FileMetaData.ColumnOrders))
        {
            var byType = Enumerable.Repeat(new Thrift().Set(1, new Thrift()), added.Schema.Columns.Length);
            file.Set(FileMetaData.ColumnOrders, [.. Kept(file.Parts(FileMetaData.ColumnOrders)), .. byType]);
        }

        root.Element[SchemaElement.NumChildren] = columns.Count;
        file[FileMetaData.NumRows] = groups.Sum(group => group[RowGroup.NumRows]);
        file.Set(
            FileMetaData.Schema,
            columns.SelectMany(column => column.All).Prepend(root).Select(node => node.Element)
        );
        file.Set(FileMetaData.RowGroups, groups);
        first.Write(output);

        bool Holds(Thrift note) =>
            note.Text(KeyValue.Key) is var key
            && key != stale
            && !key.StartsWith("org.apache.spark.sql.parquet.row", StringComparison.Ordinal)
            && key is not ("parquet.avro.schema" or "avro.schema")
            && !(key == ArrowSchemaNote.Key && note.Text(KeyValue.Value) == "");
    }

    public void Dispose() => added?.Dispose();

    /// <summary>Only lists of tokens have columns that tagging replaces.</summary>
    private bool IsKept(SchemaNode column) => !added!.Shape.Fields.ContainsKey(column.Name);

    private IEnumerable<Thrift> Kept(List<Thrift> byColumn) =>
        first!
            .Schema.Children.Where(IsKept)
            .SelectMany(top => byColumn.Skip(top.Columns.Start).Take(top.Columns.Length));
}
