using Hmm.Formats.Sources;

namespace Hmm.Storage;

/// <summary>A file of a corpus in place.</summary>
/// <param name="File">The file, as it was listed.</param>
/// <param name="Name">Its path below the folder that was named, which is what its output is called.</param>
internal sealed record ListedFile(StoredFile File, string Name)
{
    /// <summary>What goes before the name of a file that was named itself, and not found in a folder.</summary>
    public const string Named = "./";

    public CorpusFile ToCorpusFile(AllowList access) =>
        new(File.Name, () => access.Check(File.Address).Open(File))
        {
            Relative = Name[(IsNamed ? Named.Length : 0)..],
            IsNamed = IsNamed,
        };

    private bool IsNamed => Name.StartsWith(Named, StringComparison.Ordinal);
}
