namespace Hmm.Inference;

/// <summary>The tags to which some tokens of a sentence are held, by tags already known or by a lexicon.</summary>
internal sealed class TagMask
{
    private int[]?[] allowed = [];

    /// <summary>A mask to be read only, which holds nothing.</summary>
    public static TagMask Free { get; } = new();

    /// <summary>Whether no token is held.</summary>
    public bool IsFree { get; private set; } = true;

    /// <summary>The tags that a token may take, or null if it may take any.</summary>
    public int[]? this[int position]
    {
        get => IsFree ? null : allowed[position];
        set
        {
            allowed[position] = value;
            IsFree &= value is null;
        }
    }

    public void Reset(int length)
    {
        if (!IsFree)
        {
            Array.Clear(allowed);
        }

        Buffers.Grow(ref allowed, length);
        IsFree = true;
    }

    /// <summary>Sets the value of every tag that a token may not take to <paramref name="impossible"/>.</summary>
    public void Apply(int position, Span<double> values, double impossible)
    {
        if (this[position] is not { } tags)
        {
            return;
        }

        for (int tag = 0; tag < values.Length; tag++)
        {
            values[tag] = tags.AsSpan().Contains(tag) ? values[tag] : impossible;
        }
    }
}
