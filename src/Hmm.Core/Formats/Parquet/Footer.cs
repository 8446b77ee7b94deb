using System.Buffers.Binary;

namespace Hmm.Formats.Parquet;

/// <summary>What a Parquet file says of itself, at its end.</summary>
internal sealed class Footer(Thrift metadata)
{
    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public Thrift Metadata => metadata;

    public List<Thrift> RowGroups => metadata.Parts(FileMetaData.RowGroups);

    public SchemaNode Schema => field ??= SchemaNode.Root(metadata.Parts(FileMetaData.Schema));

    /// <param name="file">A stream that can seek.</param>
    public static Footer Read(string name, Stream file)
    {
        Span<byte> tail = stackalloc byte[8];
        file.Position = Math.Max(0, file.Length - tail.Length);
        file.ReadExactly(tail);
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        if (!tail.EndsWith(Magic) || length < 0 || length > file.Length - tail.Length)
        {
            throw new InvalidDataException();
        }

        Buffers.Require(40.0 * length, $"{name}: this file's footer", "Write it in fewer row groups.");
        byte[] bytes = new byte[length];
        file.Position = file.Length - tail.Length - length;
        file.ReadExactly(bytes);
        return From(bytes);
    }

    public static Footer From(byte[] bytes) => new(Thrift.Read(new MemoryStream(bytes)));

    /// <summary>Where a column chunk's pages lie.</summary>
    public static (long Start, long End) Extent(Thrift chunk)
    {
        var column =
            chunk.Has(ColumnChunk.FilePath) && chunk.Text(ColumnChunk.FilePath) != ""
                ? null
                : chunk.Part(ColumnChunk.MetaData);
        long data = column?[ColumnMetaData.DataPageOffset] ?? throw new InvalidDataException();
        long start =
            column[ColumnMetaData.DictionaryPageOffset] is > 0 and long first && (first < data || data == 0)
                ? first
                : data;
        return (start, start + column[ColumnMetaData.CompressedSize]);
    }

    /// <summary>
    /// Says that a chunk's pages have been moved. Its indexes and filters, which lie elsewhere, are lost.
    /// </summary>
    public static void Shift(Thrift chunk, long by)
    {
        var column = chunk.Part(ColumnChunk.MetaData)!;
        foreach (int offset in (int[])[ColumnMetaData.DataPageOffset, ColumnMetaData.DictionaryPageOffset])
        {
            if (column[offset] > 0)
            {
                column[offset] += by;
            }
        }

        chunk[ColumnChunk.FileOffset] = 0;
        chunk.Remove(ColumnChunk.PageIndexes);
        column.Remove(
            ColumnMetaData.IndexPageOffset,
            ColumnMetaData.BloomFilterOffset,
            ColumnMetaData.BloomFilterLength
        );
    }

    /// <summary>Where the pages of all its row groups lie.</summary>
    public (long Start, long End) Pages() =>
        RowGroups
            .SelectMany(group => group.Parts(RowGroup.Columns))
            .Select(Extent)
            .Where(pages => pages.Start > 0)
            .ToList()
            is [_, ..] all
            ? (all.Min(pages => pages.Start), all.Max(pages => pages.End))
            : (0, 0);

    /// <summary>What the writer noted under a key, if anything.</summary>
    public Thrift? Note(string key) =>
        metadata.Parts(FileMetaData.KeyValues).Find(note => note.Text(KeyValue.Key) == key);

    public void Write(Stream output)
    {
        byte[] bytes = metadata.ToBytes();
        Span<byte> length = stackalloc byte[4];
        BinaryPrimitives.WriteInt32LittleEndian(length, bytes.Length);
        output.Write([.. bytes, .. length, .. Magic]);
    }
}
