using Hmm.Formats;
using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Bulk tagging as a map from a block of input to its output, which either runner joins in order.</summary>
internal sealed class BlockTagger
{
    private readonly Model model;
    private readonly Query query;
    private readonly Selection selection;
    private readonly CorpusFormat? to;
    private readonly Pool<ArrayBufferWriter<byte>> outputs = new(() => new ArrayBufferWriter<byte>());

    /// <param name="options">How to tag.</param>
    /// <param name="column">The tag's column as the user named it, if they did.</param>
    /// <param name="to">The format to write, if the user named one.</param>
    public BlockTagger(Model model, TagOptions? options, string? column, string? to)
    {
        this.model = model;
        query = Query.For(model, options, scored: false);
        selection = query.Selection(model, column) with { Writing = model.Tags };
        bool needsJson = query.Options is { Marginals: true } or { Nbest: > 0 };
        this.to =
            to is not null ? CorpusFormat.Named(to)
            : needsJson ? CorpusFormat.Named("jsonl")
            : null;
        OptionException.ThrowIf(needsJson && !this.to!.HoldsScores, "`marginals` and `nbest` need `to` jsonl.");
        OptionException.ThrowIf(this.to?.HoldsTags == false, $"The {to} format holds no tags. Choose another `to`.");
    }

    /// <summary>Tags a whole corpus on threads, and writes each block as soon as those before it are written.</summary>
    public void Tag(CorpusInput corpus, Stream output, int? threads, CancellationToken cancellation)
    {
        bool warned = false;
        bool filters = query.Options.Decoder == Decoding.Filter && to is null;
        var rows = filters ? new RowTagger(model, query, selection) : null;
        corpus = corpus.For(selection);
        corpus = corpus with { Options = corpus.Options with { RowByRow = rows is not null } };
        threads = rows is null ? threads : 1;
        foreach (var tagged in InOrder.Map(corpus.Blocks().Select(Warn), InOrder.Threads(threads), TagWhole))
        {
            using (tagged.Loan)
            {
                cancellation.ThrowIfCancellationRequested();
                if (tagged.Chromosome is { } chromosome)
                {
                    Tag(chromosome, TokenRange.All, tagged.Loan.Item, spill: output);
                }

                output.Write(tagged.Loan.Item.WrittenSpan);
                output.Flush();
            }
        }

        TextBlock Warn(TextBlock block)
        {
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
            if (block.Text.Length > Limits.SentenceBytes && (to ?? block.Format.Tagged).TakesPieces)
            {
                return new Output(loan, block);
            }

            if (rows is not null && block.Format.Reader.HasRows)
            {
                rows.Tag(block, loan.Item);
            }
            else
            {
                Tag(block, TokenRange.All, loan.Item);
            }

            return new Output(loan);
        }
    }

    /// <summary>
    /// Tags the sentences that start within <paramref name="range"/>, which counts from the block's start.
    /// </summary>
    /// <remarks>The text after the block's last sentence goes to the range that has no end.</remarks>
    /// <param name="spill">Takes the output as it grows, if there may be too much to hold.</param>
    public void Tag(TextBlock block, TokenRange range, ArrayBufferWriter<byte> output, Stream? spill = null)
    {
        using var decoder = Decoder.Borrow(model);
        var batch = block.Parse(selection, decoder.Item.Batch);
        var format = to ?? block.Format.Tagged;
        var writer = format.Write(batch, output);
        if (range.From <= 0)
        {
            writer.Begin();
        }

        var asked = query with { Scored = format.HoldsScores, InPieces = format.TakesPieces };
        foreach (var annotation in decoder.Item.Tag(batch.Within(range), asked))
        {
            writer.Write(batch[annotation.Sentence], annotation);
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
        (to ?? block.Format) == block.Format ? block.Format.Reader.Warn(block, selection) : null;

    /// <summary>A class, because tasks whose result is a struct would have to be compiled at start-up.</summary>
    /// <param name="Chromosome">A block that is left to be tagged in its turn, straight into the output.</param>
    private sealed record Output(Pool<ArrayBufferWriter<byte>>.Loan Loan, TextBlock? Chromosome = null);
}
