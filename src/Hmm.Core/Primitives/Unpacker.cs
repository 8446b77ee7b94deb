using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;

namespace Hmm.Primitives;

/// <summary>Reads what <see cref="Packer"/> wrote. It allocates at most four times the bytes it was given.</summary>
internal sealed class Unpacker(ReadOnlyMemory<byte> bytes)
{
    private ReadOnlyMemory<byte> rest = bytes;

    public int Remaining => rest.Length;

    /// <summary>Checks what the code that uses unpacked data relies on, such as an index being in range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require([DoesNotReturnIf(false)] bool holds, string what)
    {
        if (!holds)
        {
            throw Fault(what);
        }
    }

    public static void RequireAmounts(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Require(value is >= 0 and < 1e100, "numbers");
        }
    }

    public T Value<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()).Span);

    public T[] Array<T>()
        where T : unmanaged
    {
        var taken = MemoryMarshal.Cast<byte, T>(Take((long)Value<int>() * Unsafe.SizeOf<T>()).Span);
        var values = HugePages.Uncleared<T>(taken.Length);
        taken.CopyTo(values);
        return values;
    }

    public T[] Array<T>(int length)
        where T : unmanaged
    {
        var values = Array<T>();
        Require(values.Length == length, "table sizes");
        return values;
    }

    public void Fill<T>(Span<T> values)
        where T : unmanaged =>
        Take((long)values.Length * Unsafe.SizeOf<T>()).Span.CopyTo(MemoryMarshal.AsBytes(values));

    /// <summary>Reads probabilities, counts or weights that must be finite and not negative.</summary>
    public double[] Amounts(int length)
    {
        bool narrow = Flag();
        var packed = Bytes().Span;
        Require(packed.Length == (long)length * (narrow ? sizeof(float) : sizeof(double)), "table sizes");
        double[] values = narrow ? new double[length] : MemoryMarshal.Cast<byte, double>(packed).ToArray();
        var floats = narrow ? MemoryMarshal.Cast<byte, float>(packed) : default;
        for (int i = 0; i < floats.Length; i++)
        {
            values[i] = floats[i];
        }

        RequireAmounts(values);
        return values;
    }

    /// <summary>Reads what <see cref="Packer.Numbers"/> wrote.</summary>
    /// <param name="length">How many there must be, if the reader knows.</param>
    public int[] Numbers(int? length = null)
    {
        byte size = Value<byte>();
        var packed = Bytes().Span;
        Require(size is 1 or 2 or 4 && packed.Length % size == 0, "table sizes");
        Require(length is null || packed.Length / size == length, "table sizes");
        int[] numbers = GC.AllocateUninitializedArray<int>(packed.Length / size);
        var shorts = MemoryMarshal.Cast<byte, ushort>(packed);
        var ints = MemoryMarshal.Cast<byte, int>(packed);
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] =
                size == 1 ? packed[i]
                : size == 2 ? shorts[i]
                : ints[i] & int.MaxValue;
        }

        return numbers;
    }

    /// <summary>Reads a byte array without copying it.</summary>
    public ReadOnlyMemory<byte> Bytes() => Take(Value<int>());

    public bool Flag() => Value<byte>() != 0;

    public string Text() => Encoding.UTF8.GetString(Bytes().Span);

    public string[] Texts()
    {
        int count = Value<int>();
        Require(count >= 0 && count <= Remaining / sizeof(int), "lengths");
        string[] texts = new string[count];
        for (int i = 0; i < count; i++)
        {
            texts[i] = Text();
        }

        return texts;
    }

    /// <summary>Reads a number only if it is this one.</summary>
    public bool Skip(int mark) =>
        Remaining >= sizeof(int) && MemoryMarshal.Read<int>(rest.Span) == mark && Value<int>() == mark;

    public T? Optional<T>(Func<Unpacker, T> unpack)
        where T : class => Flag() ? unpack(this) : null;

    private static InvalidDataException Fault(string what) => new($"its {what} cannot be right");

    private ReadOnlyMemory<byte> Take(long length)
    {
        Require(length >= 0 && length <= rest.Length, "lengths");
        var taken = rest[..(int)length];
        rest = rest[(int)length..];
        return taken;
    }
}
