using Hmm.Formats;

namespace Hmm.Data;

/// <summary>What a piece of work makes of the tags in its input.</summary>
internal enum TagUse
{
    /// <summary>Tags are not read.</summary>
    Ignored,

    /// <summary>Tags are read where they stand; <c>_</c> or null marks a token without one.</summary>
    Optional,

    /// <summary>A token without a tag is an error.</summary>
    Required,
}

/// <summary>Which parts of a corpus one piece of work reads. A <see cref="Layout"/> says where they can be.</summary>
/// <param name="Tags">Whether tags are read.</param>
/// <param name="Column">The tag's column as the user named it, if they did.</param>
internal sealed record Selection(TagUse Tags, string? Column = null)
{
    /// <summary>The further columns to read, numbered from 1.</summary>
    public IReadOnlyList<int> Features { get; init; } = [];

    /// <summary>The CoNLL-U field to use where <see cref="Column"/> names none.</summary>
    public string? Field { get; init; }

    /// <summary>The columns of numbers to read, if any.</summary>
    public ReadingSchema? Readings { get; init; }

    /// <summary>The token that stands for "not observed", unless the corpus has one of its own.</summary>
    public string? Missing { get; init; }

    /// <summary>The columns that a model was told to read.</summary>
    public ColumnMemory? Memory { get; init; }

    /// <summary>The fields that are about to be added to rows, if any are.</summary>
    public AddedFields? Adding { get; init; }

    /// <summary>The tags that are about to be written into the text, if any are.</summary>
    public TagSet? Writing { get; init; }

    /// <summary>Whether tags are about to be written over those that are read, whatever they are.</summary>
    public bool Replacing { get; init; }

    /// <summary>The words that a model was trained on, which show how running text is to be split for it.</summary>
    public Vocabulary? Words { get; init; }

    /// <summary>Whether the tag's column is read or written.</summary>
    public bool UsesTags => Tags != TagUse.Ignored || Writing is not null;

    /// <summary>Reads the same field, further columns and readings that a model was trained on.</summary>
    public Selection For(InputSchema schema) =>
        this with
        {
            Field = schema.Field,
            Features = schema.Features,
            Readings = schema.Readings,
            Missing = schema.Missing,
            Memory = schema.Columns,
        };
}
