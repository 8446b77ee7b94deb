namespace Hmm.Formats;

/// <summary>How a block stands to the blocks before it in its corpus.</summary>
internal enum Join
{
    Plain,

    /// <summary>It is the first, so a header goes before its output.</summary>
    First,

    /// <summary>It starts a file, and no blank line ended the file before.</summary>
    Abutting,

    /// <summary>
    /// It starts a table of documents with the header of the file before, which is not written again.
    /// </summary>
    Continuing,
}

/// <summary>What a block holds in place of text, so that its container can be written again.</summary>
internal enum Carrying
{
    /// <summary>What the container says of itself.</summary>
    Footer,

    /// <summary>A piece of its data.</summary>
    Pages,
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

    /// <summary>The column that says which sentence a row belongs to; -1 if blank rows do.</summary>
    public int SentenceColumn { get; init; } = -1;

    /// <summary>The columns that name a document or a paragraph, within which sentences may be numbered.</summary>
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

    /// <summary>How many files of its corpus come before the block's.</summary>
    public int File { get; init; }

    /// <summary>What held the rows, if they were not the file's own lines: json, parquet or sheet.</summary>
    public string? Container { get; init; }

    /// <summary>Set for a block that has no sentences, and only carries its container's bytes.</summary>
    public Carrying? Carried { get; init; }

    /// <summary>Whether the user named the column of the words or the text, which a model then remembers.</summary>
    public bool NamedWords { get; init; }

    /// <summary>Whether the user named <see cref="SentenceColumn"/>.</summary>
    public bool NamedSequence { get; init; }

    /// <summary>The first token's cells, which show whether another column holds a model's own tags.</summary>
    public IReadOnlyList<string>? FirstRow { get; init; }

    /// <summary>Columns: how a comment starts, where its shape alone does not show it.</summary>
    public string? Comment { get; init; }

    /// <summary>Columns: the tag that ends a sentence.</summary>
    public string? EndTag { get; init; }

    /// <summary>Columns: what stands before every word, and is no part of it.</summary>
    public string? WordPrefix { get; init; }

    /// <summary>Columns: those that mark spans in a notation of their own.</summary>
    public IReadOnlyList<int>? SpanColumns { get; init; }

    /// <summary>JSON Lines: all the fields of the first rows.</summary>
    public IReadOnlyList<string>? Fields { get; init; }

    /// <summary>JSON Lines: those that hold lists of numbers.</summary>
    public IReadOnlyList<string>? NumberFields { get; init; }

    /// <summary>Documents: the text's column, from 0; -1 if they are no table.</summary>
    public int TextColumn { get; init; } = -1;

    /// <summary>Documents: the text's field or header. Dots lead into objects.</summary>
    public string? TextField { get; init; }

    /// <summary>Documents: the field or column that holds spans, if one does.</summary>
    public string? Labels { get; init; }

    /// <summary>Documents: whether they were read for their spans, so that rows without any are left out.</summary>
    public bool NeedsTags { get; init; }

    /// <summary>Documents: whether the block is one broken row, which is passed through.</summary>
    public bool Invalid { get; init; }
}
