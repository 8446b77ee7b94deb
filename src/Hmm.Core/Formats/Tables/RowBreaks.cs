using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>What a line among columns means for its sentence.</summary>
internal enum RowBreak
{
    /// <summary>A token that goes on with it.</summary>
    None,

    /// <summary>A token that starts another.</summary>
    Before,

    /// <summary>A token that ends it.</summary>
    After,

    /// <summary>No token, such as a comment or markup.</summary>
    Aside,

    /// <summary>No token, and the end of the sentence.</summary>
    Boundary,
}

/// <summary>Follows the lines of a block in which more than blank lines parts sentences, or is no token.</summary>
internal sealed class RowBreaks(Layout layout)
{
    private readonly Slice[] cells = new Slice[layout.Columns];
    private readonly Slice[] above = new Slice[layout.Columns];
    private readonly int[] parting =
    [
        .. layout.DocumentColumns.Append(layout.SentenceColumn).Where(column => column >= 0),
    ];
    private readonly byte[] comment = Encoding.UTF8.GetBytes(layout.Comment ?? "");
    private readonly byte[] endTag = Encoding.UTF8.GetBytes(layout.EndTag ?? "");
    private readonly bool vertical = layout.Format == "vertical";

    /// <summary>
    /// In the ids of rows that are no words: CoNLL-U's ranges and empty nodes, and WebAnno's parts of tokens.
    /// </summary>
    private readonly byte[] notWords = layout.Format switch
    {
        "conllup" when layout.Names is ["ID", ..] => [.. "-."u8],
        "webanno" => [.. "."u8],
        _ => [],
    };

    /// <returns>Null for plain columns, which are read the faster without.</returns>
    public static RowBreaks? For(Layout layout) =>
        layout is { Format: not "vertical", SentenceColumn: < 0, EndTag: null, Comment: null }
            ? null
            : new RowBreaks(layout);

    /// <summary>Whether a line is an element's start or end, such as <c>&lt;s id="1"&gt;</c>.</summary>
    public static bool IsMarkup(ReadOnlySpan<byte> line) =>
        line is [(byte)'<', var second, .., (byte)'>']
        && (char.IsAsciiLetter((char)second) || second is (byte)'/' or (byte)'?' or (byte)'!')
        && !line.Contains((byte)'\t');

    public static ReadOnlySpan<byte> ElementOf(ReadOnlySpan<byte> markup) =>
        markup.TrimStart("</"u8) is var rest ? rest[..rest.IndexOfAny(" />"u8)] : default;

    /// <summary>
    /// Where the first sentence of a block ends, or the last that is known to be whole; 0 if none is.
    /// </summary>
    public int End(ReadOnlySpan<byte> text, bool first)
    {
        var (end, open) = (0, false);
        var lines = new Lines(text[..(text.LastIndexOf((byte)'\n') + 1)]);
        while (lines.MoveNext() && !(first && end > 0))
        {
            var kind = Of(text, lines.Current, !open);
            end =
                kind == RowBreak.Before && open ? lines.Untrimmed.Start
                : kind is RowBreak.After or RowBreak.Boundary ? lines.Next
                : end;
            open = kind is RowBreak.None or RowBreak.Before || (open && kind == RowBreak.Aside);
        }

        return end;
    }

    /// <param name="between">Whether no sentence is open.</param>
    public RowBreak Of(ReadOnlySpan<byte> text, Slice line, bool between)
    {
        var bytes = text.At(line);
        if (bytes.IsEmpty || ColumnsReader.IsDocumentStart(bytes))
        {
            return RowBreak.Boundary;
        }

        if (vertical && IsMarkup(bytes))
        {
            return EndsSentence(ElementOf(bytes)) ? RowBreak.Boundary : RowBreak.Aside;
        }

        if (comment.Length > 0 && bytes.StartsWith(comment) && (between || comment.Length == 1))
        {
            return RowBreak.Aside;
        }

        bool whole = Lines.Split(text, line, layout.Separator, cells) >= cells.Length;
        bool changes = false;
        foreach (int column in whole ? parting : [])
        {
            changes |= cells[column].Length > 0 && !text.At(cells[column]).SequenceEqual(text.At(above[column]));
            above[column] = cells[column].Length > 0 ? cells[column] : above[column];
        }

        return text.At(cells[0]).ContainsAny(notWords) ? RowBreak.Aside
            : changes ? RowBreak.Before
            : whole && endTag.Length > 0 && text.At(cells[layout.TagColumn]).SequenceEqual(endTag) ? RowBreak.After
            : RowBreak.None;
    }

    private static bool EndsSentence(ReadOnlySpan<byte> element) =>
        Encoding.UTF8.GetString(element).ToLowerInvariant()
            is "s"
                or "sentence"
                or "p"
                or "paragraph"
                or "text"
                or "doc";
}
