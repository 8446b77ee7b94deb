using System.Diagnostics;
using Hmm.Formats.Conllu;
using Hmm.Formats.Documents;
using Hmm.Formats.Fasta;
using Hmm.Formats.Inline;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Plain;
using Hmm.Formats.Readings;
using Hmm.Formats.Tables;

namespace Hmm.Formats;

/// <summary>One way of writing sentences down: how it is detected, read and written.</summary>
internal sealed record CorpusFormat(
    string Name,
    FormatDetector Detector,
    FormatReader Reader,
    Func<Target, FormatWriter> Writer
)
{
    /// <summary>Every format, in the order in which they get to claim a file: the most distinctive first.</summary>
    private static CorpusFormat[] all =
    [
        new("lists", new ListsDetector(), new ListsReader(), to => new ListsWriter(to)) { Rewrites = false },
        new("documents", new DocumentsDetector(), new DocumentsReader(), to => new DocumentsWriter(to))
        {
            HoldsScores = true,
            Rewrites = false,
        },
        new("fasta", new FastaDetector(), new FastaReader(), to => new FastaWriter(to))
        {
            HoldsTags = false,
            TaggedAs = "segments",
            MaxSentenceBytes = Limits.SequenceBytes,
        },
        new("segments", new SegmentsDetector(), new SegmentsReader(), to => new SegmentsWriter(to))
        {
            TakesPieces = true,
        },
        new(SequenceLinesReader.Name, new SequenceLinesDetector(), new SequenceLinesReader(), to => new JsonlWriter(to))
        {
            HoldsScores = true,
        },
        new(ReadingsReader.Name, new ReadingsDetector(), new ReadingsReader(), to => new ReadingsWriter(to))
        {
            MaxSentenceBytes = Limits.SequenceBytes,
        },
        new("jsonl", new JsonlDetector(), new JsonlReader(), to => new JsonlWriter(to)) { HoldsScores = true },
        Dialect("webanno", new WebAnnoDetector()),
        Dialect("conllup", new ConlluPlusDetector()),
        Dialect("ontonotes", new OntoNotesDetector()),
        new("vertical", new VerticalDetector(), new ColumnsReader(), to => new VerticalWriter(to)),
        new("conllu", new ConlluDetector(), new ConlluReader(), to => new ConlluWriter(to)),
        new("opennlp", new OpenNlpDetector(), new OpenNlpReader(), to => new OpenNlpWriter(to)),
        new("csv", new CsvDetector(), new CsvTableReader(), to => new CsvTableWriter(to)),
        new("pipes", new PipesDetector(), new PipesReader(), to => new PipesWriter(to)),
        new("slash", new SlashDetector(), new SlashReader(), to => new SlashWriter(to)),
        new("brackets", new BracketsDetector(), new BracketsReader(), to => new BracketsWriter(to)),
        new("columns", new ColumnsDetector(), new ColumnsReader(), to => new ColumnsWriter(to)),
        new("text", new RunningTextDetector(), new RunningTextReader(), to => new LinesWriter(to))
        {
            HoldsTags = false,
        },
        new("records", new RecordsDetector(), new RecordsReader(), to => new LinesWriter(to))
        {
            HoldsTags = false,
            TaggedAs = "documents",
        },
        new("lines", new LinesDetector(), new LinesReader(), to => new LinesWriter(to)) { HoldsTags = false },
    ];

    public static IEnumerable<string> Names => all.Select(format => format.Name);

    public bool HoldsTags { get; init; } = true;

    /// <summary>Whether it has room for probabilities, marginals and further paths beside the tags.</summary>
    public bool HoldsScores { get; init; }

    /// <summary>Whether its writer puts tags into the text that it read, instead of writing sentences anew.</summary>
    public bool Rewrites { get; init; } = true;

    /// <summary>Whether its writer can take a very long sentence a piece at a time.</summary>
    public bool TakesPieces { get; init; }

    public int MaxSentenceBytes { get; init; } = Limits.SentenceBytes;

    /// <summary>The format that tagging writes for this one unless told otherwise.</summary>
    public CorpusFormat Tagged => HoldsTags ? this : Named(TaggedAs);

    private string TaggedAs { get; init; } = "slash";

    /// <summary>Adds a format, which gets to claim files before the others.</summary>
    public static void Register(CorpusFormat format) => all = [format, .. all];

    public static CorpusFormat Named(string name) =>
        Array.Find(all, format => format.Name == name)
        ?? throw new OptionException(
            $"There is no format {Quoting.Quote(name)}. Choose from {string.Join(", ", Names)}."
        );

    /// <summary>Finds a file's layout, in the format that the user named if they did.</summary>
    /// <remarks>What might be tags or words is read as words, so that none is lost, unless tags are needed.</remarks>
    public static Layout Detect(Sample sample, string? name, List<Verdict> verdicts)
    {
        string? rival = null;
        foreach (var (format, detector, _, _) in name is null ? all : [Named(name)])
        {
            bool claims = name is not null || detector.Claims(sample);
            bool chosen = claims && (name is not null || sample.NeedsTags || detector.IsEvident(sample));
            string reason =
                name is not null ? "it was named"
                : chosen ? $"it has {detector.Sign}"
                : claims ? $"it has {detector.Sign}, but its tags may as well be words"
                : $"it lacks {detector.Sign}";
            verdicts.Add(new Verdict(format, chosen, reason));
            if (chosen)
            {
                return detector.Describe(sample, new Layout(format) { Rival = rival });
            }

            rival ??= claims ? format : null;
        }

        throw new UnreachableException("The last format claims every file.");
    }

    /// <summary>Tagging keeps the rows of documents, where this format has room for them.</summary>
    public FormatWriter Write(SentenceBatch batch, ArrayBufferWriter<byte> output) =>
        new Target(this, batch, output) is var target && batch.Adding is not null && RowWriter.For(target) is { } rows
            ? rows
            : Writer(target);

    /// <summary>
    /// Columns with a frame of their own, into which tags can be written, but which is not written anew.
    /// </summary>
    private static CorpusFormat Dialect(string name, FormatDetector detector) =>
        new(name, detector, new ColumnsReader(), to =>
            (to.Batch.Block as TextBlock)?.Layout.Format == name && to.Batch.Adding is not null
                ? new ColumnsWriter(to)
                : throw new OptionException($"Only tagging writes {name}, and only from {name}. Choose another `to`.")
        );

    /// <summary>The format that stands for this one where there are readings and no words.</summary>
    /// <param name="input">How they were laid out, if they were read from a file.</param>
    public CorpusFormat ForReadings(Layout? input) =>
        Name == "csv" && input is { Format: "csv" or ReadingsReader.Name, Separator: ',' } ? Named(input.Format)
        : Name == "csv" ? Named(ReadingsReader.Name) with { Name = Name }
        : HoldsScores || TakesPieces || Name == ReadingsReader.Name ? this
        : throw new OptionException($"The {Name} format holds words, not readings. Use `to` csv, jsonl or segments.");
}
