using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>Packs floats of which most are 0: a bit for each, and then those that are not.</summary>
internal static class NonZeros
{
    /// <summary>So many are packed at a time, so that they stay in the cache.</summary>
    private const int Run = 4096;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(ReadOnlySpan<float> values, Packer packer)
    {
        Span<ulong> marks = stackalloc ulong[Run / 64];
        Span<int> kept = stackalloc int[Run];
        for (int start = 0; start < values.Length; start += Run)
        {
            var run = MemoryMarshal.Cast<float, int>(values.Slice(start, Math.Min(Run, values.Length - start)));
            marks.Clear();
            int count = 0;
            for (int first = 0; first < run.Length; first += 64)
            {
                var part = run.Slice(first, Math.Min(64, run.Length - first));
                ulong mark = 0;
                for (int i = 0; i < part.Length; i++)
                {
                    int isKept = part[i] != 0 ? 1 : 0;
                    kept[count] = part[i];
                    (mark, count) = (mark | ((ulong)isKept << i), count + isKept);
                }

                marks[first / 64] = mark;
            }

            packer.Values<ulong>(marks);
            packer.Values<int>(kept[..count]);
        }
    }

    /// <summary>Adds what <see cref="Pack"/> wrote to as many floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(Span<float> sums, Unpacker unpacker)
    {
        Span<ulong> marks = stackalloc ulong[Run / 64];
        Span<float> kept = stackalloc float[Run];
        for (int start = 0; start < sums.Length; start += Run)
        {
            unpacker.Fill(marks);
            unpacker.Fill(kept[..(int)TensorPrimitives.PopCount<ulong>(marks)]);
            for (int word = 0, next = 0; word < marks.Length; word++)
            {
                for (ulong mark = marks[word]; mark != 0; mark &= mark - 1)
                {
                    sums[start + (64 * word) + BitOperations.TrailingZeroCount(mark)] += kept[next++];
                }
            }
        }
    }
}
