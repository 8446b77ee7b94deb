using System.Runtime.InteropServices;
using System.Text;

namespace Hmm.Primitives;

/// <summary>Something that travels as bytes: into a model file, a checkpoint or a task's result.</summary>
internal interface IPackable
{
    void Pack(Packer packer);
}

/// <summary>Writes little-endian values, and arrays behind their lengths, for <see cref="Unpacker"/> to read.</summary>
internal sealed class Packer
{
    private const int LargeArray = 32 << 10;

    private byte[] buffer = [];
    private int length;
    private Action<ReadOnlySpan<byte>>? takePart;

    public ReadOnlySpan<byte> Written => buffer.AsSpan(0, length);

    public static byte[] ToBytes(IPackable value)
    {
        var packer = new Packer();
        value.Pack(packer);
        return packer.ToArray();
    }

    /// <summary>Hands over the same bytes in parts. Each large array is one, and is not copied.</summary>
    public static void InParts(IPackable value, Action<ReadOnlySpan<byte>> take)
    {
        var packer = new Packer { takePart = take };
        value.Pack(packer);
        take(packer.Written);
    }

    public byte[] ToArray()
    {
        byte[] bytes = HugePages.Uncleared<byte>(length);
        Written.CopyTo(bytes);
        return bytes;
    }

    /// <summary>Forgets what was written, and keeps its room.</summary>
    public void Clear() => length = 0;

    public void Value<T>(T value)
        where T : unmanaged => Values(new ReadOnlySpan<T>(in value));

    public void Array<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Value(values.Length);
        Values(values);
    }

    /// <summary>Writes values whose number the reader knows.</summary>
    public void Values<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        if (takePart is not null && bytes.Length >= LargeArray)
        {
            takePart(Written);
            takePart(bytes);
            Clear();
            return;
        }

        bytes.CopyTo(HugePages.Extend(ref buffer, length, bytes.Length));
        length += bytes.Length;
    }

    /// <summary>Writes numbers that are not negative, each in as few bytes as the largest needs.</summary>
    public void Numbers(ReadOnlySpan<int> numbers)
    {
        byte size =
            !numbers.ContainsAnyExceptInRange(0, byte.MaxValue) ? (byte)1
            : !numbers.ContainsAnyExceptInRange(0, ushort.MaxValue) ? (byte)2
            : (byte)4;
        Value(size);
        Value(numbers.Length * size);
        var bytes = HugePages.Extend(ref buffer, length, (numbers.Length * size) + sizeof(int));
        for (int i = 0; i < numbers.Length; i++)
        {
            MemoryMarshal.Write(bytes[(i * size)..], numbers[i]);
        }

        length += numbers.Length * size;
    }

    /// <summary>Writes probabilities or counts, as floats if that loses nothing.</summary>
    public void Amounts(ReadOnlySpan<double> amounts)
    {
        float[] narrow = HugePages.Uncleared<float>(amounts.Length);
        int exact = 0;
        while (exact < narrow.Length && (narrow[exact] = (float)amounts[exact]) == amounts[exact])
        {
            exact++;
        }

        Flag(exact == narrow.Length);
        Array(exact == narrow.Length ? MemoryMarshal.AsBytes(narrow.AsSpan()) : MemoryMarshal.AsBytes(amounts));
    }

    /// <summary>Makes room for a large table at once, and for a little more after it.</summary>
    public void Reserve(long bytes) => HugePages.Extend(ref buffer, length, checked((int)(bytes + 256)));

    public void Flag(bool value) => Value(value ? (byte)1 : (byte)0);

    public void Text(string text) => Array<byte>(Encoding.UTF8.GetBytes(text));

    public void Texts(IReadOnlyCollection<string> texts)
    {
        Value(texts.Count);
        foreach (string text in texts)
        {
            Text(text);
        }
    }

    public void Optional(IPackable? value)
    {
        Flag(value is not null);
        value?.Pack(this);
    }
}
