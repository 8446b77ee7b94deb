namespace Hmm.Formats;

/// <summary>How a block stands to the blocks before it in its corpus.</summary>
internal enum Join
{
    Plain,

    /// <summary>It is the first, so a header goes before its output.</summary>
    First,

    /// <summary>It starts a file, and no blank line ended the file before.</summary>
    Abutting,
}

/// <summary>How one file is laid out: all that is needed to parse a block of it, on any machine.</summary>
/// <remarks>The cluster stores this as JSON beside each block, so a new property needs a default.</remarks>
/// <param name="Format">The name of a <see cref="CorpusFormat"/>.</param>
internal sealed record Layout(string Format)
{
    /// <summary>What stands between columns (a space for any blanks), or between a word and its tag.</summary>
    public char Separator { get; init; } = '\t';

    public int Columns { get; init; }

    /// <summary>The columns' headers, or the fields of a JSON object that hold lists.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>The word's column, from 0.</summary>
    public int WordColumn { get; init; }

    /// <summary>The tag's column, from 0, unless the user names another; -1 for none.</summary>
    public int TagColumn { get; init; } = -1;

    /// <summary>Some values of the tag column, by which tagging tells whether to replace it or add another.</summary>
    public IReadOnlyList<string> SampleTags { get; init; } = [];

    /// <summary>CSV: the column that says which sentence a row belongs to; -1 if blank rows do.</summary>
    public int SentenceColumn { get; init; } = -1;

    /// <summary>CSV: the columns that name a document or a paragraph, within which sentences may be numbered.</summary>
    public IReadOnlyList<int> DocumentColumns { get; init; } = [];

    /// <summary>A format whose shape the file has too, but with too little sign that its tags are not words.</summary>
    public string? Rival { get; init; }

    /// <summary>CSV: the line of the header. Those above it are a title.</summary>
    public int HeaderLine { get; init; }

    /// <summary>CSV: whether a quotation mark is a character like any other.</summary>
    public bool Unquoted { get; init; }

    /// <summary>Readings: whether each row starts with a name that has no header. Null until a row shows it.</summary>
    public bool? RowNames { get; init; }

    /// <summary>Readings: the decimal mark, if the numbers show it.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The token that stands for "not observed", if one does.</summary>
    public string? Missing { get; init; }

    /// <summary>Text: whether sentences run on over the ends of lines.</summary>
    public bool Wrapped { get; init; }

    /// <summary>Text: how many characters of the file come before the block.</summary>
    public long Offset { get; init; }

    public Join Join { get; init; }
}
