namespace Hmm.Corpora;

/// <summary>How one file is laid out: all that is needed to parse any block of it, on any machine.</summary>
/// <remarks>The cluster stores this as JSON beside each block, so a new property needs a default.</remarks>
/// <param name="Format">The name of a <see cref="Formats.CorpusFormat"/>.</param>
internal sealed record Layout(string Format)
{
    /// <summary>What stands between columns (a tab, or a space for any blanks), or between a word and its tag.</summary>
    public char Separator { get; init; } = '\t';

    public int Columns { get; init; }

    /// <summary>The word's column, from 0.</summary>
    public int WordColumn { get; init; }

    /// <summary>The tag's column, from 0, unless the user names another; -1 for none.</summary>
    public int TagColumn { get; init; } = -1;

    /// <summary>Whether a line that starts with # is a comment, and not a token.</summary>
    public bool Comments { get; init; }

    /// <summary>Some values of the tag column, by which tagging tells whether to replace it or add another.</summary>
    public IReadOnlyList<string> SampleTags { get; init; } = [];
}
