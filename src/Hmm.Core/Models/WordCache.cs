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
    private RaggedArray<T> items = new();
    private int[] ids = [];
    private Slice[] found = [];
    private Func<ReadOnlySpan<byte>, int>? add;

    internal delegate ReadOnlySpan<T> Describe(ReadOnlySpan<byte> word);

    /// <summary>The items of every word met.</summary>
    public T[] Items => items.Items;

    /// <returns>Where each word's <see cref="Items"/> are, until the next call.</returns>
    public ReadOnlySpan<Slice> Find(in SentenceView sentence)
    {
        if (words.Bytes + items.Bytes > Budget)
        {
            (words, items) = (new(), new());
        }

        Buffers.Grow(ref found, sentence.Length);
        Buffers.Grow(ref ids, sentence.Length);
        var own = ids.AsSpan(0, sentence.Length);
        sentence.Number(words, own, add ??= Add);
        items.Locate(own, found);
        return found.AsSpan(0, sentence.Length);
    }

    private int Add(ReadOnlySpan<byte> word)
    {
        items.Add(describe(Spelling.Compose(word)));
        return words.Add(word);
    }
}
