using System.Buffers.Binary;

namespace Hmm.Formats.Parquet;

/// <summary>The values of one page, without its nulls, each as the bytes that the plain encoding gives it.</summary>
internal sealed class PageValues(SchemaNode column)
{
    public const long Plain = 0;
    private const long PlainDictionary = 2, Rle = 3, Delta = 5, DeltaLengths = 6, DeltaPrefixes = 7;
    private const long RleDictionary = 8, ByteStreamSplit = 9;

    /// <summary>The bytes of each value; 0 if they differ.</summary>
    private readonly int width = column.Type switch
    {
        PhysicalType.Boolean => 1,
        PhysicalType.Int32 or PhysicalType.Float => 4,
        PhysicalType.Int64 or PhysicalType.Double => 8,
        PhysicalType.Int96 => 12,
        PhysicalType.ByteArray => 0,
        _ => (int)column.Element[SchemaElement.TypeLength],
    };

    private readonly ArrayBufferWriter<byte> data = new();
    private readonly List<Slice> places = [];
    private int[] indexes = [];
    private PageValues? entries; // the dictionary, if the page holds indexes into it

    public ReadOnlySpan<byte> this[int value] =>
        entries is null ? data.WrittenSpan.At(places[value]) : entries[indexes[value]];

    public void Decode(ReadOnlySpan<byte> bytes, long encoding, int count, PageValues? dictionary)
    {
        data.ResetWrittenCount();
        places.Clear();
        entries = encoding is PlainDictionary or RleDictionary ? dictionary : null;
        switch (count == 0 ? -1 : encoding)
        {
            case PlainDictionary or RleDictionary:
                Buffers.Grow(ref indexes, count);
                BitPacking.Hybrid(bytes[1..], bytes[0], indexes.AsSpan(0, count));
                break;
            case Plain or Rle when column.Type == PhysicalType.Boolean:
                ReadBooleans(bytes, encoding, count);
                break;
            case Plain:
                ReadPlain(bytes, count);
                break;
            case Delta:
                Span<byte> number = stackalloc byte[8];
                foreach (long value in BitPacking.Deltas(ref bytes, count))
                {
                    BinaryPrimitives.WriteInt64LittleEndian(number, value);
                    Add(number[..width]);
                }

                break;
            case DeltaLengths or DeltaPrefixes:
                ReadSuffixes(bytes, encoding == DeltaPrefixes, count);
                break;
            case ByteStreamSplit:
                ReadStreams(bytes[..checked(count * width)], count);
                break;
            case >= 0:
                throw new InvalidDataException();
        }
    }

    private void ReadPlain(ReadOnlySpan<byte> bytes, int count)
    {
        for (int i = 0; i < count; i++)
        {
            int skipped = column.Type == PhysicalType.ByteArray ? 4 : 0;
            var value = bytes.Slice(
                skipped,
                skipped > 0 ? BinaryPrimitives.ReadInt32LittleEndian(bytes) : Math.Max(1, width)
            );
            Add(value);
            bytes = bytes[(skipped + value.Length)..];
        }
    }

    private void ReadBooleans(ReadOnlySpan<byte> bytes, long encoding, int count)
    {
        Buffers.Grow(ref indexes, count);
        BitPacking.Hybrid(encoding == Rle ? bytes[4..] : default, encoding == Rle ? 1 : 0, indexes.AsSpan(0, count));
        for (int i = 0; i < count; i++)
        {
            Add([(byte)(encoding == Rle ? indexes[i] : BitPacking.Bits(bytes, i, 1))]);
        }
    }

    /// <summary>All the lengths and then all the bytes, perhaps without what each shares with the one before.</summary>
    private void ReadSuffixes(ReadOnlySpan<byte> bytes, bool prefixed, int count)
    {
        long[] shared = prefixed ? BitPacking.Deltas(ref bytes, count) : new long[count];
        long[] lengths = BitPacking.Deltas(ref bytes, count);
        Buffers.Require(shared.Sum(), "A page of Parquet", "Write it with smaller pages.");
        for (int i = 0; i < count; i++)
        {
            Add([.. (i > 0 ? this[i - 1] : default)[..(int)shared[i]], .. bytes[..(int)lengths[i]]]);
            bytes = bytes[(int)lengths[i]..];
        }
    }

    /// <summary>Every value's first byte, then every value's second, and so on.</summary>
    private void ReadStreams(ReadOnlySpan<byte> bytes, int count)
    {
        byte[] value = new byte[width];
        for (int i = 0; i < count; i++)
        {
            for (int b = 0; b < width; b++)
            {
                value[b] = bytes[(b * count) + i];
            }

            Add(value);
        }
    }

    private void Add(ReadOnlySpan<byte> value)
    {
        places.Add(new Slice(data.WrittenCount, value.Length));
        data.Write(value);
    }
}
