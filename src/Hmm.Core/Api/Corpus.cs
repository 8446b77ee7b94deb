using System.Text.Json;
using Hmm.Formats;
using Hmm.Formats.Sources;

namespace Hmm;

/// <summary>Sentences in files or in memory. Files are streamed when they are used, and never held whole.</summary>
public sealed class Corpus
{
    internal Corpus(IEnumerable<CorpusFile> files, CorpusOptions? options) => Input = new(files, options ?? new());

    internal CorpusInput Input { get; }

    /// <summary>Opens a file, or every file under a folder in the order of their names.</summary>
    public static Corpus Open(string path, CorpusOptions? options = null) => Open([path], options);

    /// <summary>Opens several files or folders as one corpus.</summary>
    public static Corpus Open(IEnumerable<string> paths, CorpusOptions? options = null) =>
        new(CorpusFile.At(paths, path => CorpusFile.At(path, options?.Say)), options);

    /// <summary>Takes sentences that a program has made.</summary>
    /// <remarks>They are copied into memory as text, so write more than a gigabyte of them to a file.</remarks>
    public static Corpus From(IEnumerable<Sentence> sentences) =>
        new([new CorpusFile("sentences", () => AsJsonLines(sentences))], new CorpusOptions { Format = "jsonl" });

    /// <summary>Reads the sentences one by one, with the tags they have.</summary>
    /// <param name="features">The further columns to read too, as in <see cref="TrainOptions.Features"/>.</param>
    public IEnumerable<Sentence> Sentences(IReadOnlyList<int>? features = null)
    {
        OptionException.ThrowIf(features?.Any(column => column < 1) == true, "Columns are numbered from 1.");
        return Input.Sentences(new Selection(TagUse.Optional) { Features = features ?? [] });
    }

    /// <summary>Reads a table's sequences of readings one by one, with the tags they have.</summary>
    /// <param name="observe">The columns, as in <see cref="TrainingOptions.Observe"/>.</param>
    public IEnumerable<Sentence> Readings(IReadOnlyList<string> observe)
    {
        var columns = ReadingSchema.Requested(observe, withWords: true);
        return Input.Sentences(new Selection(TagUse.Optional) { Readings = columns });
    }

    private static MemoryStream AsJsonLines(IEnumerable<Sentence> sentences)
    {
        var stream = new MemoryStream();
        foreach (var sentence in sentences)
        {
            sentence.Validate(sentence.Features?.Count ?? 0);
            JsonSerializer.Serialize(stream, sentence, JsonSerializerOptions.Web);
            stream.WriteByte((byte)'\n');
        }

        stream.Position = 0;
        return stream;
    }
}
