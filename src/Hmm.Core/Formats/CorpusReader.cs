using Hmm.Formats.Sources;

namespace Hmm.Formats;

/// <summary>
/// One pass over the files of a corpus: says what it finds, and lets through only blocks that are text.
/// </summary>
/// <param name="options">How to read.</param>
/// <param name="needs">
/// What a sentence must give so as not to be skipped, if more is known than the options say.
/// </param>
internal sealed class CorpusReader(CorpusOptions options, Selection? needs = null)
{
    private const int MaxListed = 1000;

    private readonly Selection needs = needs
        ?? new Selection(options.NeedsTags ? TagUse.Required : TagUse.Ignored, options.Column);
    private readonly HashSet<string> described = [];
    private readonly SentenceBatch scratch = new();
    private TextBlock? previous;

    /// <summary>Called with the fault of each sentence that is left out, in place of listing it.</summary>
    public Action<string>? OnSkipped { get; init; }

    /// <summary>The encodings of the files so far.</summary>
    public List<string> EncodingsMet { get; } = [];

    /// <summary>The bytes so far, unpacked and in UTF-8.</summary>
    public long Bytes { get; private set; }

    public long Skipped { get; private set; }

    public IEnumerable<TextBlock> Read(IEnumerable<CorpusFile> files)
    {
        foreach (var file in files)
        {
            foreach (var block in Read(file))
            {
                yield return block;
            }
        }

        Finish();
    }

    public IEnumerable<TextBlock> Read(CorpusFile file)
    {
        using var stream = file.Open();
        bool live = options.Live && !stream.CanSeek;
        using var unpacked = new UnpackedStream(file.Name, stream);
        var input = new DecodedInput(file.Name, unpacked, options.Encoding, live);
        var reading = options with { NeedsTags = options.NeedsTags || needs.Tags == TagUse.Required };
        var reader = new BlockReader(file.Name, input, reading, live);
        string? encoding = null;
        while (reader.Read() is { } block)
        {
            Count(block);
            if (encoding != input.EncodingName)
            {
                encoding = input.EncodingName;
                Describe(block, input, unpacked.Packing);
            }

            if (!options.SkipInvalid)
            {
                RequireText(block, input);
                yield return Place(block);
                continue;
            }

            foreach (var part in WithoutBroken(block, input))
            {
                yield return Place(part);
            }
        }

        if (encoding is not null && !EncodingsMet.Contains(encoding))
        {
            EncodingsMet.Add(encoding);
        }
    }

    /// <summary>
    /// Notes in a block's layout how it joins the blocks before, so that it can be written without them.
    /// </summary>
    public TextBlock Place(TextBlock block)
    {
        bool newFile = previous is not null && (previous.Source != block.Source || block.FirstLine == 1);
        var join =
            previous is null ? Join.First
            : newFile && Lines.UpToLastBlank(previous.Text.Span) < previous.Text.Length ? Join.Abutting
            : Join.Plain;
        return previous = join == block.Layout.Join ? block : block with { Layout = block.Layout with { Join = join } };
    }

    public void Finish()
    {
        if (Skipped > 0 && OnSkipped is null)
        {
            string listed = Skipped > MaxListed ? $" The first {MaxListed} are listed." : "";
            options.Say?.Invoke($"Left out {Skipped} invalid {(Skipped == 1 ? "sentence" : "sentences")}.{listed}");
        }
    }

    private static void RequireText(TextBlock block, DecodedInput input)
    {
        if (Encodings.FirstFault(block.Text.Span) is >= 0 and int fault)
        {
            throw block.Broken(fault, input.Fault);
        }
    }

    private void Count(TextBlock block)
    {
        Bytes += block.Text.Length;
        if (Bytes > options.MaxBytes)
        {
            throw new TooLargeException(
                $"{block.Source}: unpacked, the corpus is over the limit of {options.MaxBytes} bytes. "
                    + "Send it in parts."
            );
        }
    }

    /// <summary>Says what was recognised, unless an earlier file was the same.</summary>
    private void Describe(TextBlock block, DecodedInput input, Packing? packing)
    {
        if (options.Say is null)
        {
            return;
        }

        string encoding = input.EncodingName + (input.Guessed ? " (a guess, which `encoding` overrules)" : "");
        string description =
            $"{block.Format.Reader.Explain(block, needs)}, {encoding}{(packing is null ? "" : $", {packing.Name}")}";
        if (block.Layout.Rival is { } rival)
        {
            description += $". {CorpusFormat.Named(rival).Detector.Doubt}: if they are tags, give `format` {rival}.";
        }

        if (described.Add(description))
        {
            options.Say($"{block.Source}: reading {description}");
        }
    }

    /// <summary>The runs of sound sentences in a block, each with the line that it starts on.</summary>
    private IEnumerable<TextBlock> WithoutBroken(TextBlock block, DecodedInput input)
    {
        if (Fault(block, input) is null)
        {
            yield return block;
            yield break;
        }

        var run = block;
        for (var rest = block; !rest.Text.IsEmpty;)
        {
            var sentence = rest.Head(rest.Format.Reader.FirstSentence(rest));
            var after = rest.After(sentence);
            if (Fault(sentence, input) is { } fault)
            {
                Skip(fault);
                if (run.Text.Length > rest.Text.Length)
                {
                    yield return run.Head(run.Text.Length - rest.Text.Length);
                }

                run = after;
            }

            rest = after;
        }

        if (!run.Text.IsEmpty)
        {
            yield return run;
        }
    }

    private string? Fault(TextBlock block, DecodedInput input)
    {
        try
        {
            RequireText(block, input);
            block.Parse(needs, scratch);
            return null;
        }
        catch (BrokenRowException error)
        {
            return error.Message;
        }
    }

    private void Skip(string fault)
    {
        Skipped++;
        if (OnSkipped is not null)
        {
            OnSkipped(fault);
        }
        else if (Skipped <= MaxListed)
        {
            options.Say?.Invoke($"skipped {fault}");
        }
    }
}
