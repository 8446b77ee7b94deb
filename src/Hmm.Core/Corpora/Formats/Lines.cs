using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace Hmm.Corpora.Formats;

/// <summary>Walks text line by line, and splits lines into cells, by offsets.</summary>
internal ref struct Lines(ReadOnlySpan<byte> text)
{
    public static readonly SearchValues<byte> Blanks = SearchValues.Create(" \t\r\n"u8);
    public static readonly SearchValues<byte> TabsAndBreaks = SearchValues.Create("\t\r\n"u8);

    private readonly ReadOnlySpan<byte> text = text;

    /// <summary>The line, without blanks at either end.</summary>
    public Slice Current { get; private set; }

    /// <summary>Where the line after <see cref="Current"/> starts.</summary>
    public int Next { get; private set; }

    public static bool IsBlank(byte value) => value is (byte)' ' or (byte)'\t' or (byte)'\r';

    /// <summary>The whole lines at the start of a file, trimmed, for recognising it.</summary>
    public static string[] Sample(ReadOnlySpan<byte> head)
    {
        int whole = head.LastIndexOf((byte)'\n');
        string text = Encoding.UTF8.GetString(whole < 0 ? head : head[..whole]);
        return [.. text.Split('\n').Select(line => line.Trim(' ', '\t', '\r'))];
    }

    /// <summary>How many bytes there are up to and including the last blank line.</summary>
    public static int UpToLastBlank(ReadOnlySpan<byte> text)
    {
        for (int end = text.LastIndexOf((byte)'\n'); end > 0;)
        {
            int before = text[..end].LastIndexOf((byte)'\n');
            if (!text[(before + 1)..end].ContainsAnyExcept(Blanks))
            {
                return end + 1;
            }

            end = before;
        }

        return 0;
    }

    /// <summary>Takes the next cell, which ends at a tab or, if the separator is a space, at any run of blanks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Slice TakeCell(ReadOnlySpan<byte> text, ref Slice rest, char separator)
    {
        int end = rest.Start;
        byte other = (byte)separator;
        while (end < rest.End && text[end] != '\t' && text[end] != other)
        {
            end++;
        }

        var cell = Slice.Between(rest.Start, end);
        end = Math.Min(end + 1, rest.End);
        while (separator == ' ' && end < rest.End && IsBlank(text[end]))
        {
            end++;
        }

        rest = Slice.Between(end, rest.End);
        return cell;
    }

    /// <summary>Splits a line into as many cells as fit.</summary>
    /// <returns>How many cells the line has.</returns>
    public static int Split(ReadOnlySpan<byte> text, Slice line, char separator, Span<Slice> cells)
    {
        int count = 0;
        for (; line.Length > 0; count++)
        {
            var cell = TakeCell(text, ref line, separator);
            if (count < cells.Length)
            {
                cells[count] = cell;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (Next >= text.Length)
        {
            return false;
        }

        int start = Next;
        int found = text[start..].IndexOf((byte)'\n');
        int end = found < 0 ? text.Length : start + found;
        Next = Math.Min(end + 1, text.Length);
        while (start < end && IsBlank(text[end - 1]))
        {
            end--;
        }

        while (start < end && IsBlank(text[start]))
        {
            start++;
        }

        Current = Slice.Between(start, end);
        return true;
    }
}

internal static class Slices
{
    public static ReadOnlySpan<byte> At(this ReadOnlySpan<byte> text, Slice slice) => text.Slice(slice.Start, slice.Length);

    /// <summary>The tag that a cell gives to work that makes this use of tags.</summary>
    public static Slice Tag(this ReadOnlySpan<byte> text, Slice cell, TagUse use) =>
        use == TagUse.Ignored || (use == TagUse.Optional && text.At(cell) is [(byte)'_']) ? default : cell;
}
