namespace Hmm.Formats.Sources;

/// <summary>One file of a corpus, or a stream that stands for one.</summary>
internal sealed record CorpusFile(string Name, Func<Stream> Open)
{
    public static IEnumerable<CorpusFile> At(string path)
    {
        if (!Directory.Exists(path))
        {
            return File.Exists(path)
                ? [new CorpusFile(path, () => InputFile.Open(path))]
                : throw new HmmException($"{path}: there is no such file. Check the path.");
        }

        string[] found = Directory.GetFiles(path, "*", new EnumerationOptions { RecurseSubdirectories = true });
        return found.Length > 0
            ? found.Order(StringComparer.Ordinal).SelectMany(At)
            : throw new HmmException($"{path}: this folder holds no files. Check the path.");
    }
}
