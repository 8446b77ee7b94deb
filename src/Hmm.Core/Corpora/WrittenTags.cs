namespace Hmm.Corpora;

/// <summary>The text that each tag has been written as in one block, so that it is checked and quoted once.</summary>
internal sealed class WrittenTags
{
    private byte[] text = new byte[256];
    private int length;
    private Slice[] places = [];

    public byte[] Text => text;

    /// <returns>Where the tag's text is; empty if it has none yet.</returns>
    public Slice Find(int tag) => tag < places.Length ? places[tag] : default;

    public void Keep(int tag, ReadOnlySpan<byte> written)
    {
        Buffers.Grow(ref places, tag + 1);
        Buffers.Grow(ref text, (long)length + written.Length);
        written.CopyTo(text.AsSpan(length));
        places[tag] = new Slice(length, written.Length);
        length += written.Length;
    }

    public void Clear()
    {
        Array.Clear(places);
        length = 0;
    }
}
