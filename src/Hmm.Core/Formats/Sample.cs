using System.Text;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Tables;

namespace Hmm.Formats;

/// <summary>The first lines of a file, from which its format and layout are recognised.</summary>
internal sealed class Sample
{
    private const int MaxRows = 300;
    private const int MaxBytes = 1 << 20;

    private readonly byte[] bytes;

    /// <param name="name">The file's name.</param>
    /// <param name="head">Its first whole lines.</param>
    public Sample(string name, ReadOnlySpan<byte> head, CorpusOptions options)
    {
        (Name, Options) = (name, options);
        head = head[..Math.Min(head.Length, MaxBytes)];
        bytes = head.ToArray();
        List<string> lines = [];
        int rows = 0;
        for (var walk = new Lines(head); rows < MaxRows && walk.MoveNext();)
        {
            lines.Add(Encoding.UTF8.GetString(head.At(walk.Untrimmed)));
            rows += head.At(walk.Current) is [not (byte)'#', ..] ? 1 : 0;
        }

        Untrimmed = [.. lines];
        Lines = [.. lines.ConvertAll(line => line.Trim(' ', '\t'))];
        Rows = Array.FindAll(Lines, line => line.Length > 0);
        Body = Array.FindAll(Rows, row => row is not ['#', ' ', ..] && !IsDocumentStart(row));
    }

    public string Name { get; }

    /// <summary>What the user said of the file.</summary>
    public CorpusOptions Options { get; }

    /// <summary>The tag's column as the user named it, if they did.</summary>
    public string? Column => Options.Column;

    /// <summary>Whether the file is read for its tags, so that whatever might be tags is taken for them.</summary>
    public bool NeedsTags => Options.NeedsTags;

    /// <summary>The lines as they stand.</summary>
    public string[] Untrimmed { get; }

    /// <summary>The lines, without blanks at either end.</summary>
    public string[] Lines { get; }

    /// <summary>The lines that are not blank.</summary>
    public string[] Rows { get; }

    /// <summary>The rows that are neither comments nor marks between documents.</summary>
    public string[] Body { get; }

    /// <summary>Whether the first row has ended within the sample.</summary>
    public bool IsWhole => bytes.AsSpan().TrimStart("\r\n"u8).Contains((byte)'\n');

    /// <summary>The fields of the rows, if they are JSON objects.</summary>
    public JsonShape Json => field ??= new JsonShape(bytes, Options);

    /// <summary>Whether most rows have a tab inside them.</summary>
    public bool IsTabbed => 2 * Count(Body, row => row.Contains('\t')) > Body.Length;

    public static bool IsDocumentStart(string row) => row.StartsWith("-DOCSTART", StringComparison.OrdinalIgnoreCase);

    public static string[] Words(string row) => row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    public static int Count<T>(T[] items, Predicate<T> match) => Array.FindAll(items, match).Length;

    /// <returns>The column that an option names, from 0, or null if it was not given.</returns>
    public int? Find(string[] names, int width, string? value, string option) =>
        value is null ? null
        : HeaderNames.Find(names, width, value) is >= 0 and int column ? column
        : throw new HmmException($"{Name}:1: {HeaderNames.Lacks(names, width, value, option)}");

    /// <returns>A column that the model remembers, if the file has it.</returns>
    public int? Recall(string[] names, int width, Func<ColumnMemory, string?> which) =>
        Options.Remembered is { } memory && which(memory) is { } name
        && HeaderNames.Find(names, memory.Width == width ? width : 0, name) is >= 0 and int column
            ? column
            : null;

    /// <summary>Whether a row has the name that the user or the model gives to the words' column.</summary>
    public bool NamesWords(string[] cells) =>
        (Options.WordColumn ?? Options.Remembered?.Word) is { } name && !name.All(char.IsAsciiDigit)
        && Array.Exists(cells, cell => cell.Trim(' ', '"').Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The first few hundred stretches between blanks.</summary>
    public string[] Words()
    {
        const int Enough = 400;
        List<string> words = [];
        for (int i = 0; i < Rows.Length && words.Count < Enough; i++)
        {
            words.AddRange(Words(Rows[i]));
        }

        return [.. words];
    }
}
