namespace Hmm.Formats.Sources;

/// <summary>One file of a corpus, or a stream that stands for one.</summary>
/// <param name="Open">Opens it. Parquet, archives and sheets are copied to disk unless the stream can seek.</param>
internal sealed record CorpusFile(string Name, Func<Stream> Open)
{
    /// <summary>Its path, with / between the parts, under the folder or archive in which it was found.</summary>
    public string? Relative { get; init; }

    /// <summary>Whether it has that path although the user named the file itself.</summary>
    public bool IsNamed { get; init; }

    /// <summary>The only row groups to read, if it is Parquet.</summary>
    public Range RowGroups { get; init; } = Range.All;

    /// <summary>A file, the corpus in a folder, or a file in an archive, as in <c>corpus.zip/train.txt</c>.</summary>
    /// <param name="say">Is told of the files that are passed over.</param>
    public static IEnumerable<CorpusFile> At(string path, Action<string>? say = null)
    {
        if (Directory.Exists(path))
        {
            return Listing.Choose(path, Under(path, ""), say);
        }

        return File.Exists(path) ? [Standoff.WithText(Local(path), Local)]
            : Archive.EntryAt(path) is { } entry ? [entry]
            : throw new HmmException($"{path}: there is no such file. Check the path.");
    }

    /// <summary>The files at several paths.</summary>
    public static List<CorpusFile> At(IEnumerable<string> paths, Func<string, IEnumerable<CorpusFile>> at)
    {
        List<CorpusFile> files = [];
        foreach (string path in Standoff.WithoutAnnotatedTexts([.. paths]))
        {
            files.AddRange(at(path));
        }

        return files;
    }

    private static CorpusFile Local(string path) => new(path, () => InputFile.Open(path));

    /// <summary>A hidden folder, which may be a large one such as .git, is listed as if it were one file.</summary>
    private static List<CorpusFile> Under(string folder, string relative)
    {
        List<CorpusFile> files = [];
        foreach (
            string path in Directory.GetFileSystemEntries(folder, "*", new EnumerationOptions { AttributesToSkip = 0 })
        )
        {
            string name = relative + Path.GetFileName(path);
            bool descends = Directory.Exists(path) && !Listing.IsHidden(name);
            files.AddRange(descends ? Under(path, name + "/") : [Local(path) with { Relative = name }]);
        }

        return files;
    }
}
