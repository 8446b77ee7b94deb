using Hmm.Formats.Containers;
using Hmm.Formats.Sources;

namespace Hmm.Formats;

/// <summary>
/// One pass over the files of a corpus: says what it finds, and lets through only blocks that are text.
/// </summary>
internal sealed class CorpusReader
{
    private readonly CorpusOptions options;
    private readonly Selection needs;
    private readonly Plausibility net;
    private readonly BrokenRows broken;
    private readonly HashSet<string> described = [];
    private TextBlock? previous;
    private int files;

    /// <param name="needs">What will be read from the blocks, if more is known than the options say.</param>
    /// <param name="onSkipped">
    /// Is called with the fault of each sentence that is left out, in place of listing it.
    /// </param>
    public CorpusReader(CorpusOptions options, Selection? needs = null, Action<string>? onSkipped = null)
    {
        this.needs = needs
            ?? new(options.NeedsTags ? TagUse.Required : TagUse.Ignored, options.Column)
            {
                Memory = options.Remembered,
            };
        this.options = options with
        {
            NeedsTags = options.NeedsTags || this.needs.Tags == TagUse.Required,
            Remembered = options.Remembered ?? this.needs.Memory,
            Format = CorpusOutput.IsContainer(options.Format) ? null : options.Format,
        };
        (net, broken) = (new Plausibility(this.needs), new BrokenRows(this.needs, options.Say, onSkipped));
    }

    /// <summary>The encodings of the files so far.</summary>
    public List<string> EncodingsMet { get; } = [];

    /// <summary>What the detectors made of the first file in each format.</summary>
    public List<Verdict> Verdicts { get; } = [];

    /// <summary>The signs of a misreading, once the corpus has been read.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The bytes so far, unpacked and in UTF-8.</summary>
    public long Bytes { get; private set; }

    /// <summary>The line breaks so far in the present file.</summary>
    public long LineCount { get; private set; }

    public long Skipped => broken.Count;

    public IEnumerable<TextBlock> Read(IEnumerable<CorpusFile> corpus)
    {
        Listing.RequireOneSplit(options.NeedsTags ? corpus : []);
        foreach (var block in corpus.SelectMany(Read))
        {
            yield return block;
        }

        Finish();
    }

    public IEnumerable<TextBlock> Read(CorpusFile file) => Read(file, inArchive: false);

    /// <summary>
    /// Notes in a block's layout how it joins the blocks before, so that it can be written without them.
    /// </summary>
    public TextBlock Place(TextBlock block)
    {
        if (block.Layout.Carried is not null)
        {
            return block;
        }

        bool newFile = previous is not null && (previous.Source != block.Source || block.FirstLine == 1);
        var join =
            previous is null ? Join.First
            : !newFile ? Join.Plain
            : block.Format.Reader.HasDocuments
                ? (IsSameTable(previous.Layout, block.Layout) ? Join.Continuing : Join.Abutting)
            : Lines.UpToLastBlank(previous.Text.Span) < previous.Text.Length ? Join.Abutting
            : Join.Plain;
        files += newFile ? 1 : 0;
        bool same = join == block.Layout.Join && files == block.Layout.File;
        return previous = same ? block : block with { Layout = block.Layout with { Join = join, File = files } };
    }

    public void Finish()
    {
        broken.Report();
        Warnings.AddRange(net.Warnings());
        Warnings.ForEach(warning => options.Say?.Invoke(warning));
    }

    private static bool IsSameTable(Layout a, Layout b) =>
        a.Format == b.Format && a.Separator == b.Separator && a.Names.SequenceEqual(b.Names);

    private IEnumerable<TextBlock> Read(CorpusFile file, bool inArchive)
    {
        using var opened = new OpenedFile(file, options);
        var entries =
            opened.Kind is FileKind.Zip or FileKind.Tar && !inArchive
                ? Listing.Choose(file.Name, Archive.Entries(opened), options.Say)
                : null;
        Listing.RequireOneSplit(options.NeedsTags ? entries ?? [] : []);
        foreach (var block in entries?.SelectMany(entry => Read(entry, inArchive: true)) ?? Read(opened, inArchive))
        {
            yield return block;
        }
    }

    private IEnumerable<TextBlock> Read(OpenedFile file, bool inArchive)
    {
        string name = file.File.Name;

        // Beside other files, Parquet may have to be written as text.
        using var text = new FileText(file, inArchive ? options with { KeepsFields = true } : options);
        var reader = new BlockReader(name, text, options, file.IsLive);
        var block = reader.Read();
        foreach (var carried in text.Carried(name, block?.Layout))
        {
            yield return carried;
        }

        string? encoding = null;
        for (; block is not null; block = reader.Read())
        {
            (Bytes, LineCount) = (Bytes + block.Text.Length, reader.Line - 1);
            if (Bytes > options.MaxBytes)
            {
                throw OpenedFile.TooLarge(name, file.Limit);
            }

            if (encoding != (text.Decoded?.EncodingName ?? text.Container))
            {
                encoding = text.Decoded?.EncodingName ?? text.Container;
                Describe(block, text, file.Packing);
                Verdicts.AddRange(
                    Verdicts.Exists(verdict => verdict.Chosen && verdict.Format == block.Layout.Format)
                        ? []
                        : reader.Verdicts
                );
            }

            foreach (var part in options.SkipInvalid ? broken.Without(block, RequireText) : [block])
            {
                RequireText(options.SkipInvalid ? part.Head(0) : part);
                net.Observe(part);
                yield return Place(part);
            }
        }

        if (encoding is not null && !EncodingsMet.Contains(encoding))
        {
            EncodingsMet.Add(encoding);
        }

        void RequireText(TextBlock part)
        {
            if (Encodings.FirstFault(part.Text.Span) is >= 0 and int fault)
            {
                throw part.Broken(fault, text.Decoded?.Fault ?? "this row holds a zero byte. Mend it.");
            }
        }
    }

    /// <summary>Says what was recognised, unless an earlier file was the same.</summary>
    private void Describe(TextBlock block, FileText text, Packing? packing)
    {
        if (options.Say is null)
        {
            return;
        }

        string? encoding =
            text.Decoded?.EncodingName
            + (text.Decoded is { Guessed: true } ? " (a guess, which `encoding` overrules)" : "");
        string?[] facts = [block.Format.Reader.Explain(block, needs), text.Container, encoding, packing?.Name];
        string description = string.Join(", ", facts.Where(fact => !string.IsNullOrEmpty(fact)));
        if (block.Layout.Rival is { } rival)
        {
            description += $". {CorpusFormat.Named(rival).Detector.Doubt}: if they are tags, give `format` {rival}.";
        }

        if (described.Add(description))
        {
            options.Say($"{block.Source}: reading {description}");
        }
    }
}
