namespace Hmm;

/// <summary>How to read a corpus. Whatever is left null is found from the files.</summary>
public sealed record CorpusOptions
{
    /// <summary>The format's name, such as <c>conllu</c> or <c>columns</c>.</summary>
    [Option("NAME", "The input's format, such as conllu, columns, csv or text. Found from the file by default.")]
    public string? Format { get; init; }

    /// <summary>The text encoding's name, such as <c>utf-8</c>.</summary>
    [Option("NAME", "The input's encoding. Found from the file by default.")]
    public string? Encoding { get; init; }

    /// <summary>The tag's column: a number from 1, or a name such as <c>xpos</c>.</summary>
    [Option("COLUMN", "The tag's column: a number from 1, a header or field name, or upos, xpos, feats, upos+feats.")]
    public string? Column { get; init; }

    /// <summary>The words' column or field: a number from 1, or a name.</summary>
    [Option("COLUMN", "The words' column or field, by number or name. Found from the file by default.")]
    public string? WordColumn { get; init; }

    /// <summary>The column or field that holds a document's text: a number from 1, or a name.</summary>
    [Option("COLUMN", "The column or field with a document's text. It is called text by default.")]
    public string? TextColumn { get; init; }

    /// <summary>The column whose change starts a new sentence or sequence: a number from 1, or a name.</summary>
    [Option("COLUMN", "The column whose change starts a new sentence or sequence.")]
    public string? SequenceColumn { get; init; }

    /// <summary>A token that stands for "not observed". Among readings an empty cell, NA and NaN do anyway.</summary>
    [Option("TOKEN", "A token that stands for \"not observed\". Among readings an empty cell, NA and NaN do anyway.")]
    public string? Missing { get; init; }

    /// <summary>Whether the corpus is read for its numbers, so that whatever might be readings is taken so.</summary>
    internal bool Observes { get; init; }

    /// <summary>Whether a table's blocks may end at any row, and not only where a sentence does.</summary>
    internal bool RowByRow { get; init; }

    /// <summary>The most bytes that the files may hold once they are unpacked.</summary>
    internal long? MaxBytes { get; init; }

    /// <summary>Whether a sentence with a broken row is left out, instead of stopping the work.</summary>
    [Option(null, "Leave out and list broken sentences, and pass broken documents through, instead of stopping.")]
    internal bool SkipInvalid { get; init; }

    /// <summary>Whether the corpus is read for its tags, so that a token without one is a broken row.</summary>
    internal bool NeedsTags { get; init; }

    /// <summary>
    /// Whether a pipe's sentences are passed on as they arrive, instead of in blocks of the best size.
    /// </summary>
    internal bool Live { get; init; }

    /// <summary>The columns that a model remembers, which are looked for where no option names others.</summary>
    internal ColumnMemory? Remembered { get; init; }

    /// <summary>Whether a container's rows are to have all their fields, and not only those that are read.</summary>
    internal bool KeepsFields { get; init; }

    /// <summary>Whether a container's own bytes are to be carried before its rows, to be written again.</summary>
    internal bool KeepsContainer { get; init; }

    /// <summary>Takes a line for the user: what was recognised, and what was left out.</summary>
    internal Action<string>? Say { get; init; }
}
