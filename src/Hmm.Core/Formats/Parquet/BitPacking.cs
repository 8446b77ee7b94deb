namespace Hmm.Formats.Parquet;

/// <summary>The two ways in which Parquet packs integers, as its Encodings.md defines them.</summary>
internal static class BitPacking
{
    /// <summary>Runs of one value and groups of eight packed values, for levels and a dictionary's indexes.</summary>
    public static void Hybrid(ReadOnlySpan<byte> bytes, int width, Span<int> values)
    {
        if (width == 0)
        {
            values.Clear();
            return;
        }

        while (!values.IsEmpty)
        {
            long header = width <= 32 ? Unsigned(ref bytes) : throw new InvalidDataException();
            bool packed = (header & 1) == 1;
            int count = (int)Math.Min(values.Length, (header >>> 1) * (packed ? 8 : 1));
            for (int i = 0; packed && i < count; i++)
            {
                values[i] = (int)Bits(bytes, (long)i * width, width);
            }

            if (!packed)
            {
                values[..count].Fill((int)Bits(bytes, 0, width));
            }

            bytes = bytes[(int)Math.Min(bytes.Length, packed ? (header >>> 1) * width : (width + 7) / 8)..];
            values = values[count..];
        }
    }

    /// <summary>DELTA_BINARY_PACKED: blocks of differences, each less its block's least.</summary>
    /// <param name="bytes">Is left at what follows them.</param>
    public static long[] Deltas(scoped ref ReadOnlySpan<byte> bytes, int count)
    {
        var (block, parts) = (Unsigned(ref bytes), Unsigned(ref bytes));
        long[] values =
            Unsigned(ref bytes) == count && parts > 0 && block >= parts
                ? new long[count]
                : throw new InvalidDataException();
        long last = Signed(ref bytes);
        values.AsSpan(0, Math.Min(1, count)).Fill(last);
        for (int i = 1; i < count;)
        {
            long least = Signed(ref bytes);
            var widths = bytes[..checked((int)parts)];
            bytes = bytes[widths.Length..];
            for (int part = 0; part < widths.Length && i < count; part++)
            {
                for (long k = 0; k < block / parts && i < count; k++)
                {
                    values[i++] = last += least + Bits(bytes, k * widths[part], widths[part]);
                }

                bytes = bytes[(int)Math.Min(bytes.Length, block / parts * widths[part] / 8)..];
            }
        }

        return values;
    }

    /// <summary>The number in some bits, of which the lowest come first.</summary>
    public static long Bits(ReadOnlySpan<byte> bytes, long first, int width)
    {
        long value = 0;
        for (int done = 0; done < width; done += 8 - (int)((first + done) & 7))
        {
            value |= (long)(bytes[(int)((first + done) >> 3)] >> (int)((first + done) & 7)) << done;
        }

        return width < 64 ? value & ((1L << width) - 1) : value;
    }

    private static long Unsigned(scoped ref ReadOnlySpan<byte> bytes)
    {
        int length = bytes.IndexOfAnyInRange((byte)0, (byte)0x7F) + 1;
        long value = length is > 0 and <= 10 ? 0 : throw new InvalidDataException();
        for (int i = 0; i < length; i++)
        {
            value |= (long)(bytes[i] & 0x7F) << (7 * i);
        }

        bytes = bytes[length..];
        return value;
    }

    private static long Signed(scoped ref ReadOnlySpan<byte> bytes)
    {
        long folded = Unsigned(ref bytes);
        return (folded >>> 1) ^ -(folded & 1);
    }
}
