using System.Runtime.CompilerServices;
using Hmm.Text;

namespace Hmm.Models;

/// <summary>Remembers, for each spelling met, what a model works out from a word alone.</summary>
/// <remarks>
/// It is emptied when it grows large. That changes no result, since its content depends on the word only.
/// </remarks>
/// <param name="describe">Works out the items of a word, which it is given with its accents composed.</param>
internal sealed class WordCache<T>(WordCache<T>.Describe describe)
    where T : unmanaged
{
    private const long Budget = 48 << 20;

    private Vocabulary words = new();
    private int[] starts = [0];
    private T[] items = [];

    internal delegate ReadOnlySpan<T> Describe(ReadOnlySpan<byte> word);

    /// <returns>The word's items, which stay valid until the next <see cref="Trim"/>.</returns>
    public ReadOnlySpan<T> this[ReadOnlySpan<byte> word]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int id = words.Find(word);
            id = id >= 0 ? id : Add(word);
            return items.AsSpan(starts[id]..starts[id + 1]);
        }
    }

    /// <summary>Empties the cache if it is over its budget. Call it between sentences.</summary>
    public void Trim()
    {
        if (words.Bytes + ((long)starts[words.Count] * Unsafe.SizeOf<T>()) > Budget)
        {
            words = new Vocabulary();
        }
    }

    private int Add(ReadOnlySpan<byte> word)
    {
        var made = describe(Spelling.Compose(word));
        int start = starts[words.Count];
        Buffers.Grow(ref starts, words.Count + 2);
        Buffers.Grow(ref items, (long)start + made.Length);
        made.CopyTo(items.AsSpan(start));
        starts[words.Count + 1] = start + made.Length;
        return words.Add(word);
    }
}
