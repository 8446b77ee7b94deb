using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using Hmm.Formats.Sources;

namespace Hmm.Formats.Vectors;

/// <summary>Reads the lines of a <see cref="VectorFile"/>. The first is a header if it is two whole numbers.</summary>
internal sealed class VectorReader(string name, DecodedInput input)
{
    public const string Expected =
        "Give a model of vectors, or a text file of word2vec, GloVe or fastText: a word and its numbers on each line.";

    private const int LongestLine = 1 << 20;

    private readonly Vocabulary words = new();
    private readonly List<Range> cells = [];
    private float[] values = [];
    private int dimensions;
    private long? promised;
    private long rows;
    private long line;

    private bool HasRoom => line <= VectorFile.MaxWords;

    private static ReadOnlySpan<byte> Spaces => " \t\r"u8;

    /// <summary>Whether a text starts with a header, or with a word and at least two numbers.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head)
    {
        var first = head.TrimStart(" \t\r\n"u8);
        first = first.IndexOf((byte)'\n') is >= 0 and int end ? first[..end] : first;
        List<Range> cells = [];
        Split(first, cells);
        return IsHeader(first, cells) || (cells.Count > 2 && FirstNumber(first, cells) == 1);
    }

    public VectorFile Read()
    {
        var pending = new ArrayBufferWriter<byte>();
        while (HasRoom && input.Read().Span is { IsEmpty: false } text)
        {
            for (int end; HasRoom && (end = text.IndexOf((byte)'\n')) >= 0;)
            {
                pending.Write(text[..end]);
                Take(pending.WrittenSpan);
                pending.ResetWrittenCount();
                text = text[(end + 1)..];
            }

            pending.Write(text);
            if (pending.WrittenCount > LongestLine)
            {
                throw new HmmException($"{name}:{line + 1}: this line is over a megabyte long. {Expected}");
            }
        }

        if (HasRoom)
        {
            Take(pending.WrittenSpan);
        }

        if (HasRoom && rows < promised)
        {
            throw new HmmException(
                $"{name}:1: the header promises {promised} rows, and the file ends after {rows}. "
                    + "Copy it again, or remove the header."
            );
        }

        return words.Count > 0
            ? new VectorFile(words, dimensions, values)
            : throw new HmmException($"{name}: there are no vectors. {Expected}");
    }

    private static void Split(ReadOnlySpan<byte> text, List<Range> cells)
    {
        cells.Clear();
        foreach (var cell in text.SplitAny(Spaces))
        {
            if (!text[cell].IsEmpty)
            {
                cells.Add(cell);
            }
        }
    }

    private static bool IsHeader(ReadOnlySpan<byte> text, List<Range> cells) =>
        cells is [var count, var width] && Whole(text[count]) >= 0 && Whole(text[width]) > 0;

    private static int Whole(ReadOnlySpan<byte> cell) =>
        int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1;

    private static float? Number(ReadOnlySpan<byte> cell) =>
        float.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out float number) ? number : null;

    private static bool HasNumber(ReadOnlySpan<byte> text, ReadOnlySpan<Range> cells)
    {
        foreach (var cell in cells)
        {
            if (Number(text[cell]) is not null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first cell after the word from which on all are numbers.</summary>
    private static int FirstNumber(ReadOnlySpan<byte> text, List<Range> cells)
    {
        int first = cells.Count;
        while (first > 1 && Number(text[cells[first - 1]]) is not null)
        {
            first--;
        }

        return first;
    }

    private void Take(ReadOnlySpan<byte> text)
    {
        line++;
        if (text.Contains((byte)0) || !Utf8.IsValid(text))
        {
            throw Fault("this line is not text. If the vectors are in a binary format, save them as text (.vec).");
        }

        Split(text, cells);
        if (cells.Count == 0)
        {
            return;
        }

        if (dimensions == 0)
        {
            promised = IsHeader(text, cells) ? Whole(text[cells[0]]) : null;
            dimensions = promised is null ? cells.Count - FirstNumber(text, cells) : Whole(text[cells[1]]);
            if (dimensions is 0 or > VectorFile.MaxDimensions)
            {
                throw Fault($"expected a word and from 1 to {VectorFile.MaxDimensions} numbers. {Expected}");
            }

            if (promised is not null)
            {
                return;
            }
        }

        Add(text, CollectionsMarshal.AsSpan(cells));
    }

    /// <summary>A word may have spaces, as a few of GloVe's do. Of two rows for a word, the first counts.</summary>
    private void Add(ReadOnlySpan<byte> text, ReadOnlySpan<Range> row)
    {
        int first = row.Length - dimensions;
        if (first < 1 || HasNumber(text, row[1..first]))
        {
            throw Fault(
                $"expected {dimensions} numbers, as {(promised is null ? "the first row has" : "the header says")}, "
                    + $"and found {row.Length - 1} after {Quoting.Quote(text[row[0]])}. Mend the row, or remove it."
            );
        }

        Buffers.Grow(ref values, (words.Count + 1L) * dimensions);
        for (int i = 0; i < dimensions; i++)
        {
            var cell = text[row[first + i]];
            values[(words.Count * dimensions) + i] = Number(cell) is { } value && float.IsFinite(value)
                ? value
                : throw Fault($"{Quoting.Quote(cell)} is not a finite number with a decimal point. Mend the row.");
        }

        words.Add(Spelling.Compose(text[row[0].Start..row[first - 1].End]));
        rows++;
    }

    private HmmException Fault(string cause) => new($"{name}:{line}: {cause}");
}
