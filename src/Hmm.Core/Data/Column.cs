namespace Hmm.Data;

/// <summary>
/// A column of a shard: its distinct values in the order they first come, and each token's among them.
/// </summary>
/// <remarks>A genome has no room for four bytes a letter, so its ids stay bytes for all who can read those.</remarks>
internal sealed class Column
{
    private readonly int tokens;
    private int[]? ids;

    public Column(Vocabulary values, int[] ids) => (Values, this.ids, tokens) = (values, ids, ids.Length);

    private Column(Vocabulary values, ReadOnlyMemory<byte> narrow, int tokens) =>
        (Values, Narrow, this.tokens) = (values, narrow, tokens);

    public Vocabulary Values { get; }

    /// <summary>For each token an id in <see cref="Values"/>, or -1 where it has no value.</summary>
    public int[] Ids => ids ?? Widen();

    /// <summary>The ids as bytes, if the values are letters; otherwise empty.</summary>
    public ReadOnlyMemory<byte> Narrow { get; }

    public long Bytes => Values.Bytes + Narrow.Length + (4L * (ids?.Length ?? 0));

    public int this[int token] => ids?[token] ?? (Narrow.IsEmpty ? -1 : Narrow.Span[token]);

    /// <summary>A column in which no token has a value.</summary>
    public static Column Blank(int tokens) => new(new Vocabulary(), default, tokens);

    /// <summary>A column of letters, each of which it replaces by its id.</summary>
    public static Column OfLetters(Memory<byte> letters)
    {
        var values = new Vocabulary();
        Span<int> known = stackalloc int[byte.MaxValue + 1];
        known.Fill(-1);
        foreach (ref byte letter in letters.Span)
        {
            letter = (byte)(known[letter] >= 0 ? known[letter] : known[letter] = values.Add([letter]));
        }

        return new Column(values, letters, letters.Length);
    }

    private int[] Widen()
    {
        Buffers.Require(4.0 * tokens, "This sequence, for this kind of model,", "Use a bigram model from `states`.");
        int[] wide = new int[tokens];
        for (int token = 0; token < tokens; token++)
        {
            wide[token] = this[token];
        }

        return ids = wide;
    }
}
