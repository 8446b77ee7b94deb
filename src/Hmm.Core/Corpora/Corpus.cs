using Hmm.Corpora;
using Hmm.Corpora.Formats;

namespace Hmm;

/// <summary>How to read a corpus. Whatever is left null is found from the files.</summary>
public sealed record CorpusOptions
{
    /// <summary>The format's name, such as <c>conllu</c> or <c>columns</c>.</summary>
    public string? Format { get; init; }

    /// <summary>The text encoding's name, such as <c>utf-8</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The tag's column: a number from 1, or a name such as <c>xpos</c>.</summary>
    public string? Column { get; init; }

    /// <summary>The most bytes that the files may hold once they are unpacked.</summary>
    internal long? MostBytes { get; init; }
}

/// <summary>Sentences in files or in memory. Files are streamed when they are used, and never held whole.</summary>
public sealed class Corpus
{
    private readonly IEnumerable<CorpusFile> files;

    internal Corpus(IEnumerable<CorpusFile> files, CorpusOptions? options)
    {
        this.files = files;
        Options = options ?? new CorpusOptions();
    }

    internal CorpusOptions Options { get; }

    internal IEnumerable<CorpusFile> Files => files;

    /// <summary>Opens a file, or every file under a folder in the order of their names.</summary>
    public static Corpus Open(string path, CorpusOptions? options = null) => Open([path], options);

    /// <summary>Opens several files or folders as one corpus.</summary>
    public static Corpus Open(IEnumerable<string> paths, CorpusOptions? options = null) =>
        new([.. paths.SelectMany(CorpusFile.At)], options);

    /// <summary>Takes sentences that a program has made.</summary>
    public static Corpus From(IEnumerable<Sentence> sentences) =>
        new([new CorpusFile("sentences", () => JsonlFormat.Stream(sentences))], new CorpusOptions { Format = "jsonl" });

    /// <summary>Reads the sentences one by one, with the tags they have.</summary>
    public IEnumerable<Sentence> Sentences()
    {
        foreach (var batch in Batches(new Selection(TagUse.Optional)))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                yield return batch[i].ToSentence();
            }
        }
    }

    internal IEnumerable<SentenceBatch> Batches(Selection selection) =>
        Blocks().Select(block => block.Parse(selection with { Column = Options.Column }));

    internal IEnumerable<TextBlock> Blocks()
    {
        long bytes = 0;
        foreach (var file in files)
        {
            using var stream = file.Open();
            var reader = new BlockReader(file.Name, stream, Options);
            while (reader.Read() is { } block)
            {
                bytes += block.Text.Length;
                yield return bytes > Options.MostBytes
                    ? throw new TooLargeException($"{file.Name}: unpacked, the corpus is over the limit of {Options.MostBytes} bytes. Send it in parts.")
                    : block;
            }
        }
    }

    /// <summary>The error for work that needs sentences and found none.</summary>
    internal HmmException Empty() =>
        new($"{string.Join(", ", files.Take(3).Select(file => file.Name))}: there are no sentences. Check the file.");
}
