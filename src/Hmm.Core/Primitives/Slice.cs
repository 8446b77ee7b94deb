namespace Hmm.Primitives;

/// <summary>A stretch of an array or a text.</summary>
internal readonly record struct Slice(int Start, int Length)
{
    public int End => Start + Length;

    public static Slice Between(int start, int end) => new(start, end - start);
}
