using System.Text;
using Hmm.Formats.Sources;

namespace Hmm.Formats;

/// <summary>Some files, and how to read them as one corpus.</summary>
internal sealed record CorpusInput(IEnumerable<CorpusFile> Files, CorpusOptions Options)
{
    public static CorpusInput OfText(string runningText) =>
        new(
            [new CorpusFile("text", () => new MemoryStream(Encoding.UTF8.GetBytes(runningText)))],
            new CorpusOptions { Format = "text", Encoding = "utf-8" }
        );

    /// <summary>Running text; or, for a model of readings, a table of them.</summary>
    public static CorpusInput OfText(string text, Selection needs) =>
        needs.Readings is null
            ? OfText(text)
            : (OfText(text) with { Options = new CorpusOptions { Encoding = "utf-8" } }).For(needs);

    public IEnumerable<Sentence> Sentences(Selection selection)
    {
        foreach (var batch in Batches(selection))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                yield return batch[i].ToSentence();
            }
        }
    }

    public IEnumerable<SentenceBatch> Batches(Selection selection)
    {
        selection = selection with { Column = Options.Column };
        return Blocks(selection).Select(block => block.Parse(selection));
    }

    /// <summary>Reads the files once through.</summary>
    /// <param name="needs">What will be read from the blocks, if that is known.</param>
    public IEnumerable<TextBlock> Blocks(Selection? needs = null)
    {
        foreach (var block in new CorpusReader(For(needs).Options, needs).Read(Files))
        {
            yield return block;
        }
    }

    /// <summary>The same files, to be recognised with an eye to what will be read from them.</summary>
    public CorpusInput For(Selection? needs) =>
        needs?.Readings is null ? this : this with { Options = Options with { Observes = true } };

    /// <summary>The error for work that needs sentences and found none.</summary>
    public HmmException Empty() =>
        new($"{string.Join(", ", Files.Take(3).Select(file => file.Name))}: there are no sentences. Check the file.");
}
