using Hmm.Formats.Sources;
using Hmm.Primitives;

namespace Hmm.Cli.Output;

/// <summary>Lets a bar follow the reading of files.</summary>
internal static class ReadProgress
{
    /// <summary>The bytes in some files, or null if a pipe is among them.</summary>
    public static long? Size(IEnumerable<CorpusFile> files)
    {
        long? total = 0;
        foreach (var file in files)
        {
            total += InputFile.Length(file.Name);
        }

        return total;
    }

    /// <summary>The same corpus, with a bar that follows the reading of its files.</summary>
    public static Corpus Follow(Corpus corpus, string what, ProgressDisplay progress) =>
        new(Follow(corpus.Input.Files, what, progress), corpus.Input.Options);

    public static IEnumerable<CorpusFile> Follow(IEnumerable<CorpusFile> files, string what, ProgressDisplay progress)
    {
        long total = Size(files) ?? 0;
        long done = 0;
        return files.Select(file =>
            file with
            {
                Open = () => new CountedStream(file.Open(), bytes => progress.Show(what, done += bytes, total)),
            }
        );
    }
}
