using System.Buffers.Binary;

namespace Hmm.Formats.Parquet;

/// <summary>
/// Walks the values of a column chunk with their levels. It holds one page, however long the chunk is.
/// </summary>
internal sealed class ColumnCursor(string name, Stream file, SchemaNode column)
{
    /// <summary>Room for a page's header, which may quote its least and greatest value.</summary>
    private const int HeaderBytes = 1 << 16;

    private readonly PageValues dictionary = new(column);
    private readonly PageValues values = new(column);
    private byte[] packed = [];
    private byte[] page = [];
    private int[] definitions = [];
    private int[] repetitions = [];
    private long position;
    private long end;
    private long left; // values of the chunk that are not in a page read so far
    private long codec;
    private int count;
    private int at;
    private int value;

    /// <summary>The definition level of the current value.</summary>
    public int Definition => at < count ? definitions[at] : throw new InvalidDataException();

    /// <summary>The repetition level of the current value; 0 after the last.</summary>
    public int Repetition => at < count ? repetitions[at] : 0;

    /// <summary>The current value, as the plain encoding has it.</summary>
    public ReadOnlySpan<byte> Value => values[value];

    public void Start(Thrift chunk)
    {
        var metadata = chunk.Part(ColumnChunk.MetaData)!;
        (position, end) = Footer.Extent(chunk);
        (left, codec, count, at) = (metadata[ColumnMetaData.NumValues], metadata[ColumnMetaData.Codec], 0, 0);
        Refill();
    }

    public void Advance()
    {
        value += Definition == column.Definition ? 1 : 0;
        at++;
        Refill();
    }

    private void Refill()
    {
        while (at == count && left > 0)
        {
            ReadPage();
        }
    }

    private void ReadPage()
    {
        var (header, length) = ReadHeader();
        int stored = Size(header[PageHeader.CompressedSize]);
        int size = Size(header[PageHeader.UncompressedSize]);
        var bytes = Read(position + length, stored);
        position += length + stored;
        if (header.Part(PageHeader.Dictionary) is { } words)
        {
            dictionary.Decode(Unpack(bytes, size), PageValues.Plain, Size(words[PageHeader.NumValues]), null);
        }
        else if (header.Part(PageHeader.Data) is { } first)
        {
            var rest = Unpack(bytes, size);
            Begin(first);
            Levels(Prefixed(ref rest, column.Repetition), column.Repetition, repetitions);
            Levels(Prefixed(ref rest, column.Definition), column.Definition, definitions);
            Decode(rest, first[PageHeader.Encoding]);
        }
        else if (header.Part(PageHeader.DataV2) is { } second)
        {
            int middle = Size(second[PageHeader.RepetitionBytes]);
            int levels = middle + Size(second[PageHeader.DefinitionBytes]);
            Begin(second);
            Levels(bytes[..middle], column.Repetition, repetitions);
            Levels(bytes[middle..levels], column.Definition, definitions);
            bool plain = second.Flag(PageHeader.IsCompressed) == false || size == levels;
            Decode(plain ? bytes[levels..] : Unpack(bytes[levels..], size - levels), second[PageHeader.EncodingV2]);
        }
    }

    private (Thrift Header, int Length) ReadHeader()
    {
        for (long room = HeaderBytes / 64; ; room *= 8)
        {
            int length = Read(position, Size(Math.Min(room, file.Length - position))).Length;
            using var bytes = new MemoryStream(packed, 0, position < end ? length : throw new InvalidDataException());
            try
            {
                return (Thrift.Read(bytes), (int)bytes.Position);
            }
            catch (Exception error)
                when (error is EndOfStreamException or InvalidDataException && length == room && room < Limits.RowBytes)
            {
                // The header is longer than what was read of it.
            }
        }
    }

    private static ReadOnlySpan<byte> Prefixed(scoped ref ReadOnlySpan<byte> bytes, int level)
    {
        var taken = level == 0 ? default : bytes.Slice(4, BinaryPrimitives.ReadInt32LittleEndian(bytes));
        bytes = level == 0 ? bytes : bytes[(4 + taken.Length)..];
        return taken;
    }

    private void Begin(Thrift header)
    {
        (count, at, value) = (Size(header[PageHeader.NumValues] is var n && n <= left ? n : -1), 0, 0);
        left -= count;
        Buffers.Require(24.0 * count, $"{name}: a page of this file", "Write it with smaller pages.");
        Buffers.Grow(ref definitions, count);
        Buffers.Grow(ref repetitions, count);
    }

    private void Levels(ReadOnlySpan<byte> bytes, int most, int[] levels) =>
        BitPacking.Hybrid(bytes, 32 - int.LeadingZeroCount(most), levels.AsSpan(0, count));

    private void Decode(ReadOnlySpan<byte> bytes, long encoding) =>
        values.Decode(bytes, encoding, definitions.AsSpan(0, count).Count(column.Definition), dictionary);

    private int Size(long bytes)
    {
        Buffers.Require(3.0 * bytes, $"{name}: a page of this file", "Write it with smaller pages.");
        return bytes is >= 0 and <= int.MaxValue ? (int)bytes : throw new InvalidDataException();
    }

    private ReadOnlySpan<byte> Read(long offset, int length)
    {
        file.Position = offset >= 0 && offset + length <= file.Length ? offset : throw new EndOfStreamException();
        Buffers.Grow(ref packed, length);
        file.ReadExactly(packed, 0, length);
        return packed.AsSpan(0, length);
    }

    private ReadOnlySpan<byte> Unpack(ReadOnlySpan<byte> bytes, int size)
    {
        // A column of nulls has an empty dictionary, and LZ4 tells of an empty result as it does of damage.
        if (codec == 0 || size == 0)
        {
            return codec == 0 ? bytes : default;
        }

        Buffers.Grow(ref page, size);
        return PageCodecs.Unpack(name, codec, bytes, page.AsSpan(0, size)) == size
            ? page.AsSpan(0, size)
            : throw new InvalidDataException();
    }
}
