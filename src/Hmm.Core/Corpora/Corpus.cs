using System.Text;
using Hmm.Corpora;
using Hmm.Corpora.Formats;
using Hmm.Corpora.Reading;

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

    /// <summary>Whether a sentence with a broken row is left out, instead of stopping the work.</summary>
    internal bool SkipInvalid { get; init; }

    /// <summary>Whether the corpus is read for its tags, so that a token without one is a broken row.</summary>
    internal bool NeedsTags { get; init; }

    /// <summary>
    /// Whether a pipe's sentences are passed on as they arrive, instead of in blocks of the best size.
    /// </summary>
    internal bool Live { get; init; }

    /// <summary>Takes a line for the user: what was recognised, and what was left out.</summary>
    internal Action<string>? Say { get; init; }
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
    /// <remarks>They are copied into memory as text, so write more than a gigabyte of them to a file.</remarks>
    public static Corpus From(IEnumerable<Sentence> sentences) =>
        new([new CorpusFile("sentences", () => JsonlFormat.Stream(sentences))], new CorpusOptions { Format = "jsonl" });

    /// <summary>Reads the sentences one by one, with the tags they have.</summary>
    /// <param name="features">The further columns to read too, as in <see cref="TrainOptions.Features"/>.</param>
    public IEnumerable<Sentence> Sentences(IReadOnlyList<int>? features = null)
    {
        OptionException.ThrowIf(features?.Any(column => column < 1) == true, "Columns are numbered from 1.");
        return Sentences(new Selection(TagUse.Optional) { Features = features ?? [] });
    }

    internal static Corpus OfText(string runningText) =>
        new(
            [new CorpusFile("text", () => new MemoryStream(Encoding.UTF8.GetBytes(runningText)))],
            new CorpusOptions { Format = "text", Encoding = "utf-8" }
        );

    internal IEnumerable<Sentence> Sentences(Selection selection)
    {
        foreach (var batch in Batches(selection))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                yield return batch[i].ToSentence();
            }
        }
    }

    internal IEnumerable<SentenceBatch> Batches(Selection selection)
    {
        selection = selection with { Column = Options.Column };
        return Blocks(selection).Select(block => block.Parse(selection));
    }

    /// <summary>Reads the files once through.</summary>
    /// <param name="needs">What will be read from the blocks, if that is known.</param>
    internal IEnumerable<TextBlock> Blocks(Selection? needs = null)
    {
        foreach (var block in new CorpusReader(Options, needs).Read(files))
        {
            yield return block;
        }
    }

    /// <summary>The error for work that needs sentences and found none.</summary>
    internal HmmException Empty() =>
        new($"{string.Join(", ", files.Take(3).Select(file => file.Name))}: there are no sentences. Check the file.");
}
