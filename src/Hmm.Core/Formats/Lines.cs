using System.Numerics;

namespace Hmm.Formats;

/// <summary>Walks text line by line, and splits lines into cells, by offsets.</summary>
internal ref struct Lines(ReadOnlySpan<byte> text)
{
    private readonly ReadOnlySpan<byte> text = text;
    private int start;

    /// <summary>The line, without blanks at either end.</summary>
    public Slice Current { get; private set; }

    /// <summary>Where the line after <see cref="Current"/> starts.</summary>
    public int Next { get; set; }

    /// <summary>The line without only its line break.</summary>
    public readonly Slice Untrimmed
    {
        get
        {
            int end = Next;
            while (end > start && text[end - 1] is (byte)'\r' or (byte)'\n')
            {
                end--;
            }

            return Slice.Between(start, end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsBlank(byte value) => value <= ' ' && value is (byte)' ' or (byte)'\t' or (byte)'\r';

    /// <summary>Text from its first byte that is no blank and no line break.</summary>
    public static ReadOnlySpan<byte> SkipBlanks(ReadOnlySpan<byte> text)
    {
        while (text is [var first, .. var rest] && (IsBlank(first) || first == '\n'))
        {
            text = rest;
        }

        return text;
    }

    /// <summary>How many bytes there are up to and including the last blank line.</summary>
    public static int UpToLastBlank(ReadOnlySpan<byte> text)
    {
        for (int end = text.LastIndexOf((byte)'\n'); end > 0;)
        {
            int before = text[..end].LastIndexOf((byte)'\n');
            if (text.Trim(Slice.Between(before + 1, end)).Length == 0)
            {
                return end + 1;
            }

            end = before;
        }

        return 0;
    }

    /// <summary>Takes what stands before the next blanks, and those blanks, off a line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Slice TakeWord(ReadOnlySpan<byte> text, ref Slice rest)
    {
        int end = rest.Start;
        while (end < rest.End && !IsBlank(text[end]))
        {
            end++;
        }

        var word = Slice.Between(rest.Start, end);
        while (end < rest.End && IsBlank(text[end]))
        {
            end++;
        }

        rest = Slice.Between(end, rest.End);
        return word;
    }

    /// <summary>Splits a line at each tab or, if the separator is a space, at each run of blanks.</summary>
    /// <returns>How many cells the line has, of which as many as fit are kept.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Split(ReadOnlySpan<byte> text, Slice line, char separator, Span<Slice> cells)
    {
        int count = 0;
        if (separator == ' ')
        {
            while (line.Length > 0)
            {
                Keep(cells, count++, TakeWord(text, ref line));
            }

            return count;
        }

        int start = line.Start;
        for (int from = start; from < line.End; from += Bytes.Step)
        {
            for (uint tabs = Bytes.Matches(text[from..], line.End - from, '\t'); tabs != 0; tabs &= tabs - 1)
            {
                int tab = from + BitOperations.TrailingZeroCount(tabs);
                Keep(cells, count++, text.Trim(Slice.Between(start, tab)));
                start = tab + 1;
            }
        }

        Keep(cells, count++, text.Trim(Slice.Between(start, line.End)));
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (Next >= text.Length)
        {
            return false;
        }

        start = Next;
        uint breaks = Bytes.Matches(text[start..], text.Length - start, '\n');
        int found = breaks != 0 ? BitOperations.TrailingZeroCount(breaks) : text[start..].IndexOf((byte)'\n');
        int end = found < 0 ? text.Length : start + found;
        Next = Math.Min(end + 1, text.Length);
        Current = text.Trim(Slice.Between(start, end));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(Span<Slice> cells, int index, Slice cell)
    {
        if (index < cells.Length)
        {
            cells[index] = cell;
        }
    }
}

internal static class Slices
{
    public static ReadOnlySpan<byte> At(this ReadOnlySpan<byte> text, Slice slice) =>
        text.Slice(slice.Start, slice.Length);

    /// <summary>The slice without blanks at either end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Slice Trim(this ReadOnlySpan<byte> text, Slice slice)
    {
        int start = slice.Start;
        int end = slice.End;
        while (start < end && Lines.IsBlank(text[end - 1]))
        {
            end--;
        }

        while (start < end && Lines.IsBlank(text[start]))
        {
            start++;
        }

        return Slice.Between(start, end);
    }

    /// <summary>The tag that a cell gives to work that makes this use of tags.</summary>
    public static Slice Tag(this ReadOnlySpan<byte> text, Slice cell, TagUse use) =>
        use == TagUse.Ignored || (use == TagUse.Optional && text.At(cell) is [(byte)'_']) ? default : cell;
}
