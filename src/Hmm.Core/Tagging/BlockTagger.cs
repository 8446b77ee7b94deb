using Hmm.Formats;
using Hmm.Formats.Containers;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Sources;
using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Bulk tagging as a map from a block of input to its output, which either runner joins in order.</summary>
internal sealed class BlockTagger
{
    private const string NeedsJsonl = "`marginals`, `confidence` and `nbest` need `to` jsonl.";

    private const string BeatsPruning =
        "`nbest` prunes less than plain tagging, so some sentences got other tags, which are as likely or more so.";

    /// <summary>Only a very long sentence makes so large a block. Its marginals are a hundred times larger.</summary>
    private const int LongBlockBytes = 4 * DecodedInput.Stretch;

    private readonly Model model;
    private readonly Query query;
    private readonly Selection selection;
    private readonly string? target;
    private readonly CorpusFormat? to;
    private readonly Pool<ArrayBufferWriter<byte>> outputs = new(() => new ArrayBufferWriter<byte>());
    private long tokens;
    private bool beatPruning;

    /// <param name="options">How to tag.</param>
    /// <param name="column">The tag's column as the user named it, if they did.</param>
    /// <param name="to">The format or container to write, if the user named one.</param>
    public BlockTagger(Model model, TagOptions? options, string? column, string? to)
    {
        this.model = model;
        query = Query.For(model, options, scored: false);
        var asked = query.Options;
        Adding = new AddedFields(
            asked.Prefix ?? "",
            model.Tags.Scheme != SpanScheme.None,
            asked.Marginals,
            asked.Nbest > 0
        )
        {
            Confidence = asked.Confidence,
            Column = column,
            Memory = model.Schema.Columns,
            Integers = Array.TrueForAll(model.Tags.All, tag => JsonRow.IsInteger(model.Tags[tag])),
        };
        selection = query.Selection(model, column) with { Writing = model.Tags, Adding = Adding };
        (target, this.to) = (to, to is null ? null : CorpusFormat.Named(CorpusOutput.IsContainer(to) ? "jsonl" : to));
        OptionException.ThrowIf(NeedsJson && this.to?.HoldsScores == false, NeedsJsonl);
        OptionException.ThrowIf(this.to?.HoldsTags == false, $"The {to} format holds no tags. Choose another `to`.");
        OptionException.ThrowIf(Adding.Prefix.Any(char.IsControl), "A `prefix` has no control characters.");
    }

    /// <summary>The fields that it adds to rows.</summary>
    public AddedFields Adding { get; }

    /// <summary>How many tokens the blocks so far have held.</summary>
    public long Tokens => Interlocked.Read(ref tokens);

    /// <summary>What the user should know of the blocks so far, or null.</summary>
    public string? Afterword => beatPruning ? BeatsPruning : null;

    private bool NeedsJson => query.Options is { NeedsMarginals: true } or { Nbest: > 0 };

    /// <summary>Sets what must be read from a corpus, and kept of it, for the output that was asked for.</summary>
    public CorpusInput Prepare(CorpusInput corpus)
    {
        bool keeps = target is null or FileText.Parquet;
        var options = corpus.Options with
        {
            Remembered = selection.Memory,
            KeepsContainer = keeps,
            KeepsFields = !keeps || corpus.Files.Skip(1).Any(),
        };
        return (corpus with { Options = options }).For(selection);
    }

    /// <summary>Tags a whole corpus on threads, and writes each block as soon as those before it are written.</summary>
    public void Tag(CorpusInput corpus, Stream output, int? threads, CancellationToken cancellation) =>
        CorpusOutput.Write(Tagged(Prepare(corpus), output, threads, cancellation), output, target, Adding);

    /// <summary>Tags one input into an output of its own, which is packed as the input is.</summary>
    public void TagFile(
        CorpusFile input,
        CorpusOptions options,
        Stream output,
        int? threads,
        CancellationToken cancellation
    ) =>
        OutputFiles.Write(input, options, target, output, (file, stream) =>
            Tag(new([file], options with { Live = false }), stream, threads, cancellation)
        );

    private IEnumerable<(TextBlock, ReadOnlyMemory<byte>)> Tagged(
        CorpusInput corpus,
        Stream output,
        int? threads,
        CancellationToken cancellation
    )
    {
        var (warned, contained) = (false, CorpusOutput.IsContainer(target));
        bool filters = query.Options.Decoder == Decoding.Filter && to is null && !NeedsJson;
        var rows = filters ? new RowTagger(model, query, selection) : null;
        corpus = corpus with { Options = corpus.Options with { RowByRow = rows is not null } };
        threads = rows is null ? threads : 1;
        foreach (var tagged in InOrder.Map(corpus.Blocks().Select(Warn), InOrder.Threads(threads), TagWhole))
        {
            using (tagged.Loan)
            {
                cancellation.ThrowIfCancellationRequested();
                if (tagged.Spills)
                {
                    Tag(tagged.Block, TokenRange.All, tagged.Loan.Item, spill: output);
                }

                yield return (tagged.Block, tagged.Loan.Item.WrittenMemory);
            }
        }

        if (Afterword is { } afterword)
        {
            corpus.Options.Say?.Invoke(afterword);
        }

        TextBlock Warn(TextBlock block)
        {
            contained |= block.Layout.Container is not null;
            if (!warned && Warning(block) is { } warning)
            {
                warned = true;
                corpus.Options.Say?.Invoke(warning);
            }

            return block;
        }

        Output TagWhole(TextBlock block)
        {
            var loan = outputs.Borrow();
            loan.Item.ResetWrittenCount();
            bool isChromosome = block.Text.Length > Limits.SentenceBytes && (to ?? block.Format.Tagged).TakesPieces;
            bool hasLongMarginals = block.Text.Length > LongBlockBytes && query.Options.NeedsMarginals;
            if (!contained && (isChromosome || hasLongMarginals))
            {
                return new Output(block, loan, Spills: true);
            }

            if (rows is not null && block.Format.Reader.HasRows && block.Layout.Carried is null)
            {
                rows.Tag(block, loan.Item);
            }
            else
            {
                Tag(block, TokenRange.All, loan.Item);
            }

            return new Output(block, loan);
        }
    }

    /// <summary>
    /// Tags the sentences that start within <paramref name="range"/>, which counts from the block's start.
    /// </summary>
    /// <remarks>
    /// The text after the block's last sentence goes to the range that has no end. Rows that hold several sentences, or
    /// none, all go to the range in which their block starts.
    /// </remarks>
    /// <param name="spill">Takes the output as it grows, if there may be too much to hold.</param>
    public void Tag(TextBlock block, TokenRange range, ArrayBufferWriter<byte> output, Stream? spill = null)
    {
        bool rows = block.Format.Reader.HasDocuments || block.Layout.Format == "lists";
        if (block.Layout.Carried is not null || (rows && range.From > 0))
        {
            return;
        }

        range = rows ? TokenRange.All : range;
        using var decoder = Decoder.Borrow(model);
        var batch = block.Parse(selection, decoder.Item.Batch);
        Interlocked.Add(ref tokens, batch.TokenCount);
        var format = FormatFor(block);
        var writer = format.Write(batch, output);
        writer.Spill = spill;
        bool scored = format.HoldsScores && (!block.Format.Reader.HasDocuments || query.Options.Nbest > 0);
        if (range.From <= 0)
        {
            writer.Begin();
        }

        var asked = query with { Scored = scored, InPieces = format.TakesPieces };
        foreach (var annotation in decoder.Item.Tag(batch.Within(range), asked))
        {
            writer.Write(batch[annotation.Sentence], annotation);
            if (annotation.BeatsPruning)
            {
                beatPruning = true;
            }

            if (spill is not null)
            {
                spill.Write(output.WrittenSpan);
                output.ResetWrittenCount();
            }
        }

        if (range.To == long.MaxValue)
        {
            writer.End();
        }
    }

    /// <summary>What tagging a block would overwrite that the user may want to keep, or null.</summary>
    public string? Warning(TextBlock block) =>
        FormatFor(block) == block.Format ? block.Format.Reader.Warn(block, selection) : null;

    private CorpusFormat FormatFor(TextBlock block)
    {
        var own = block.Format.Tagged;
        bool extends = CorpusOutput.Extends(block.Layout, target);
        OptionException.ThrowIf(extends && NeedsJson && !own.HoldsScores, NeedsJsonl);
        var named = !extends && selection.Readings is { WithWords: false } ? to?.ForReadings(block.Layout) : to;
        return extends ? own : named ?? (NeedsJson && !own.HoldsScores ? CorpusFormat.Named("jsonl") : own);
    }

    /// <summary>A class, because tasks whose result is a struct would have to be compiled at start-up.</summary>
    /// <param name="Spills">Whether the block is left to be tagged in its turn, straight into the output.</param>
    private sealed record Output(TextBlock Block, Pool<ArrayBufferWriter<byte>>.Loan Loan, bool Spills = false);
}
