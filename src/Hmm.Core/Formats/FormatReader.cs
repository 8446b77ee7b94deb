namespace Hmm.Formats;

/// <summary>Cuts and parses the text of one format. It holds no state, so one instance serves every thread.</summary>
internal abstract class FormatReader
{
    /// <summary>What to do about a file that was to have tags, and seems to have none.</summary>
    public const string NameTheFormat = "If it has tags, name its `format`.";

    /// <summary>Whether a sentence takes several lines, and a blank line ends it.</summary>
    public virtual bool HasRows => false;

    /// <summary>Whether each row has a text of its own, which tagging gives back in the row's place.</summary>
    public virtual bool HasDocuments => false;

    /// <summary>How a block will be read, in a few words for the user.</summary>
    public virtual string Explain(TextBlock block, Selection selection) => block.Layout.Format;

    /// <summary>The layout of the block that follows this one.</summary>
    public virtual Layout Following(TextBlock block) => block.Layout;

    /// <summary>How many bytes are whole sentences, at the start of a block whose end has yet to be read.</summary>
    public virtual int WholeSentences(TextBlock block) =>
        HasRows ? Lines.UpToLastBlank(block.Text.Span) : block.Text.Span.LastIndexOf((byte)'\n') + 1;

    /// <summary>How many bytes, at least one, are lost if a block's first sentence is broken.</summary>
    public virtual int FirstSentence(TextBlock block)
    {
        var lines = new Lines(block.Text.Span);
        while (lines.MoveNext() && HasRows && lines.Current.Length > 0) { }

        return lines.Next;
    }

    public abstract void Parse(TextBlock block, Selection selection, SentenceBatch batch);

    /// <summary>What would be lost if a selection's tags were written back into a block, or null.</summary>
    public virtual string? Warn(TextBlock block, Selection selection) => null;

    /// <summary>Refuses to read further columns from a format that has none.</summary>
    protected static void RefuseFeatures(TextBlock block, Selection selection)
    {
        if (selection.Features.Count > 0)
        {
            string cause = $"further columns are to be read, and {block.Layout.Format} has none.";
            throw block.Error(0, $"{cause} Use columns, conllu, csv or jsonl.");
        }
    }

    /// <summary>Refuses to read tags from a format that has none.</summary>
    protected static void RefuseTags(TextBlock block, Selection selection)
    {
        if (selection.Tags == TagUse.Required && block.Text.Span.IndexOfAnyExcept(" \t\r\n"u8) is >= 0 and int first)
        {
            string cause = $"this reads as {block.Layout.Format}, which has no tags.";
            throw block.Error(first, $"{cause} {NameTheFormat}");
        }
    }
}
