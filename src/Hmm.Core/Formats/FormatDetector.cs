namespace Hmm.Formats;

/// <summary>What a detector made of a file.</summary>
/// <param name="Chosen">Whether the file is read in this format.</param>
internal sealed record Verdict(string Format, bool Chosen, string Reason);

/// <summary>Tells from a file's first lines whether it is in one format, and how it is laid out.</summary>
internal abstract class FormatDetector
{
    /// <summary>What it looks for, to follow "it has" and "it lacks" in a verdict.</summary>
    public virtual string Sign => "this format's shape";

    /// <summary>Tells the user what was read as words because this format was not evident.</summary>
    public virtual string Doubt => "All cells are read as words";

    /// <summary>Whether a file that starts like this has this format's shape.</summary>
    public abstract bool Claims(Sample sample);

    /// <summary>
    /// Whether a file that this format claims is more than plain words that have its shape by chance.
    /// </summary>
    public virtual bool IsEvident(Sample sample) => true;

    /// <summary>Fills in the layout of a file in this format that starts like this.</summary>
    public virtual Layout Describe(Sample sample, Layout layout) => layout;
}
