using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Numerics;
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
    private Slice[] found = [];

    internal delegate ReadOnlySpan<T> Describe(ReadOnlySpan<byte> word);

    /// <summary>The items of every word met.</summary>
    public T[] Items => items;

    /// <returns>Where each word's <see cref="Items"/> are, until the next call.</returns>
    public ReadOnlySpan<Slice> Find(in SentenceView sentence)
    {
        if (words.Bytes + ((long)starts[words.Count] * Unsafe.SizeOf<T>()) > Budget)
        {
            words = new Vocabulary();
        }

        Buffers.Grow(ref found, sentence.Length);
        for (int i = 0; i < sentence.Length; i++)
        {
            int id = words.Find(sentence.Word(i));
            id = id >= 0 ? id : Add(sentence.Word(i));
            found[i] = Slice.Between(starts[id], starts[id + 1]);
            Cache.Fetch(items, found[i].Start);
        }

        return found.AsSpan(0, sentence.Length);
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
