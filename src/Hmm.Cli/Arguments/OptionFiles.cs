using Hmm.Formats;
using Hmm.Formats.Sources;

namespace Hmm.Cli.Arguments;

/// <summary>Reads the options that the library takes as tables and lists, and the command line as files.</summary>
internal static class OptionFiles
{
    public static object Read(Type type, string path) =>
        type == typeof(IReadOnlyDictionary<string, string>) ? TagListFile.ReadMap(FileAt(path))
        : type == typeof(IReadOnlyList<string>) ? Lines(path).Where(line => line[0] != '#').ToArray()
        : TagListFile.ReadLexicon(FileAt(path));

    public static Dictionary<string, IReadOnlyList<string>> WordLists(IEnumerable<string> lists) =>
        lists
            .Select(list =>
                list.Split('=', 2) is [var name, var path]
                    ? (name, path)
                    : throw new OptionException("--word-list takes NAME=FILE.")
            )
            .GroupBy(list => list.name)
            .ToDictionary(
                list => list.Key,
                IReadOnlyList<string> (list) => [.. list.SelectMany(file => Lines(file.path))]
            );

    public static CorpusFile FileAt(string path) => new(path, () => Places.OpenFile(path));

    /// <summary>The lines of a file that are not empty, read as a corpus is, in whatever encoding.</summary>
    private static IEnumerable<string> Lines(string path) =>
        new Corpus([.. CorpusArguments.FilesAt(path)], new CorpusOptions { Format = "lines" })
            .Sentences()
            .Select(line => string.Join(' ', line.Tokens));
}
