using System.Numerics;
using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>Expected counts, rounded so that most of them pack into a byte and still come back unchanged.</summary>
/// <remarks>
/// Nine in ten are below 1/128, and together those are under a thousandth of the total. They keep four significant
/// bits, and the rest keep a float's.
/// </remarks>
internal static class CoarseCounts
{
    private const double Small = 1.0 / 128;

    /// <summary>A small count drops this many of a double's bits, and any other as many as a float does.</summary>
    private const int Dropped = 49;
    private const int DroppedByFloat = 29;

    /// <summary>The code of a count that is listed apart. Code 0 is 0, and those between go up to Small.</summary>
    private const byte Listed = byte.MaxValue;

    /// <summary>The least float that has all its bits. Counts below it become 0.</summary>
    private const double Least = 1.1754943508222875e-38;

    /// <summary>The kept bits of the count that code 0 would stand for.</summary>
    private static readonly long Lowest = (BitConverter.DoubleToInt64Bits(Small) >> Dropped) - (Listed - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Round(Matrix counts)
    {
        foreach (ref var count in MemoryMarshal.Cast<double, Vector<double>>(counts.All))
        {
            var unit = Vector.ConditionalSelect(
                Vector.LessThan(count, Vector.Create(Small)),
                Vector.Create(1L << Dropped),
                Vector.Create(1L << DroppedByFloat)
            );
            var rounded = (Vector.AsVectorInt64(count) + (unit >> 1)) & -unit;
            count = Vector.AsVectorDouble(rounded & Vector.GreaterThanOrEqual(count, Vector.Create(Least)));
        }
    }

    /// <summary>Writes counts that have been rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(Matrix counts, Packer packer)
    {
        packer.Reserve(2L * counts.Rows * counts.Columns);
        packer.Value(counts.Rows);
        packer.Value(counts.Columns);
        byte[] codes = new byte[counts.Columns];
        float[] listed = new float[counts.Columns];
        for (int row = 0; row < counts.Rows; row++)
        {
            var values = counts[row];
            int found = 0;
            for (int i = 0; i < codes.Length; i++)
            {
                long code = (BitConverter.DoubleToInt64Bits(values[i]) >> Dropped) - Lowest;
                int apart = (code <= 0 | values[i] > Small) & values[i] != 0 ? 1 : 0;
                codes[i] = (byte)(Math.Max(0, code) | (long)-apart);
                listed[found] = (float)values[i];
                found += apart;
            }

            packer.Values<byte>(codes);
            packer.Values<float>(listed.AsSpan(0, found));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Unpack(Unpacker unpacker)
    {
        var (rows, columns) = (unpacker.Value<int>(), unpacker.Value<int>());
        Unpacker.Require(rows >= 0 && columns > 0 && (long)rows * columns <= unpacker.Remaining, "table sizes");
        var counts = new Matrix(rows, columns);
        double[] coded = [0, .. Enumerable.Range(1, Listed).Select(Decode)];
        byte[] codes = new byte[columns];
        float[] listed = new float[columns];
        for (int row = 0; row < rows; row++)
        {
            unpacker.Fill<byte>(codes);
            unpacker.Fill(listed.AsSpan(0, codes.AsSpan().Count(Listed)));
            var values = counts[row];
            for (int i = 0, next = 0; i < codes.Length; i++)
            {
                values[i] = codes[i] == Listed ? listed[next++] : coded[codes[i]];
            }
        }

        return counts;
    }

    private static double Decode(int code) => BitConverter.Int64BitsToDouble((Lowest + code) << Dropped);
}
