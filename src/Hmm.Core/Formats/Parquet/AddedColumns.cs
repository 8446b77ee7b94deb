namespace Hmm.Formats.Parquet;

/// <summary>
/// The column chunks that tagging adds to one row group after another, kept on disk until the group ends.
/// </summary>
/// <remarks>The library encodes each run of rows as a small file, whose pages are joined into the chunks.</remarks>
internal sealed class AddedColumns : IDisposable
{
    private const int RunBytes = 1 << 20;

    private readonly StructBuilder rows;
    private readonly MemoryStream run = new();
    private readonly FileStream[] pages;
    private readonly Thrift?[] chunks;
    private int held;

    public AddedColumns(ValueShape shape)
    {
        (Shape, rows) = (shape, new StructBuilder("", shape, 0));
        Schema = Encode([]).Schema;
        pages = [.. rows.Leaves.Select(_ => TemporaryFile.Open())];
        chunks = new Thrift?[pages.Length];
    }

    public ValueShape Shape { get; }

    public SchemaNode Schema { get; }

    /// <param name="row">A JSON object.</param>
    public void Add(ReadOnlySpan<byte> row)
    {
        rows.AddRow(row);
        if ((held += row.Length) >= RunBytes)
        {
            EndRun();
        }
    }

    /// <summary>Writes the chunks of the rows since the last call.</summary>
    /// <param name="position">How many bytes the output has, which it adds to.</param>
    public List<Thrift> Write(Stream output, ref long position)
    {
        EndRun();
        List<Thrift> written = [.. chunks.OfType<Thrift>()];
        foreach (var (chunk, file) in written.Zip(pages))
        {
            Footer.Shift(chunk, position - Footer.Extent(chunk).Start);
            position += file.Length;
            file.Position = 0;
            file.CopyTo(output);
            file.SetLength(0);
        }

        Array.Clear(chunks);
        return written;
    }

    public void Dispose()
    {
        Array.ForEach(pages, file => file.Dispose());
        run.Dispose();
    }

    private void EndRun()
    {
        foreach (var (column, chunk) in held == 0 ? [] : Encode([0]).RowGroups[0].Parts(RowGroup.Columns).Index())
        {
            var (start, end) = Footer.Extent(chunk);
            pages[column].Write(run.GetBuffer().AsSpan((int)start..(int)end));
            var (more, whole) = (
                chunk.Part(ColumnChunk.MetaData)!,
                (chunks[column] ??= chunk).Part(ColumnChunk.MetaData)!
            );
            more.Remove(ColumnMetaData.Statistics);
            foreach (
                int sum in (int[])
                    [ColumnMetaData.NumValues, ColumnMetaData.UncompressedSize, ColumnMetaData.CompressedSize]
            )
            {
                whole[sum] += whole == more ? 0 : more[sum];
            }
        }

        held = 0;
    }

    private Footer Encode(int[] groups)
    {
        run.SetLength(0);
        rows.Write(run, groups).GetAwaiter().GetResult();
        return Footer.Read("", run);
    }
}
