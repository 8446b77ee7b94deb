using System.Buffers;
using Hmm.Contracts;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Sources;
using Hmm.Formats.Splits;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Tagging;
using MassTransit;

namespace Hmm.Worker;

/// <summary>Does the tasks of bulk tagging: each cuts an input, tags a part of one, or writes an output.</summary>
internal sealed class TaggingConsumer(
    TaskRunner runner,
    JobWork work,
    CorpusStore corpora,
    TaskResults results,
    BlobStore store,
    SplitSource splits,
    Cutter cutter,
    Outputs outputs,
    OutputWriter writer
) : IConsumer<TaggingTask>
{
    private static readonly Pool<ArrayBufferWriter<byte>> Buffers = new(() => new ArrayBufferWriter<byte>());

    public Task Consume(ConsumeContext<TaggingTask> context) => runner.Run(context.Message.TaskId, Do);

    private async Task<long?> Do(Claim claim, CancellationToken cancellation)
    {
        if (claim.Task.Kind is TaskKind.Join or TaskKind.Seal)
        {
            await writer.Write(claim, cancellation);
            return null;
        }

        var tagger = await work.Tagger(claim.Job);
        if (claim.Task.Kind == TaskKind.Cut)
        {
            await cutter.Cut(claim, tagger.Prepare, needs: null, cancellation);
            return null;
        }

        var result = await TaskRunner.Compute(() => Tag(claim, tagger, cancellation), cancellation);
        return await results.Store(claim, result with { Warning = tagger.Afterword }, cancellation);
    }

    private TaskResult Tag(Claim claim, BlockTagger tagger, CancellationToken cancellation)
    {
        using var text = new BlobWriter(store, claim.Task, compresses: true);
        using var buffer = Buffers.Borrow();
        if (claim.Job.Reading is null)
        {
            var range = JobWork.Plan(claim.Job)[claim.Task.Shard];
            foreach (var (block, first, tokens) in corpora.Blocks(claim.Job.CorpusId, range))
            {
                long end = range.To >= first + tokens ? long.MaxValue : range.To - first;
                text.Write(Tagged(block, new TokenRange(range.From - first, end)));
            }

            return new TaskResult(text.Finish());
        }

        var (split, frames) = (splits.Open(claim, tagger.Prepare), new BlockFrames(text));
        bool isWritten = split.Split.Kind == SplitKind.File && TagWhole(claim, tagger, split, text, cancellation);
        if (split.Split.Kind != SplitKind.File)
        {
            split.Read(needs: null, block =>
            {
                split.Report.Notes.AddRange(Warning(block) is { } warning ? [warning] : []);
                frames.Write(block, block.Layout.Carried is null ? Tagged(block, TokenRange.All) : block.Text.Span);
            });
        }

        claim.Tokens = split.Report.Tokens = tagger.Tokens;
        return new TaskResult(isWritten ? [] : text.Finish(), split.Report);

        string? Warning(TextBlock block) => block.Layout.Join == Join.First ? tagger.Warning(block) : null;

        ReadOnlySpan<byte> Tagged(TextBlock block, TokenRange range)
        {
            cancellation.ThrowIfCancellationRequested();
            buffer.Item.ResetWrittenCount();
            tagger.Tag(block, range, buffer.Item);
            return buffer.Item.WrittenSpan;
        }
    }

    /// <summary>Tags a whole input as the local command does.</summary>
    /// <returns>Whether that went straight to the job's output, and not to <paramref name="text"/>.</returns>
    private bool TagWhole(Claim claim, BlockTagger tagger, OpenSplit split, Stream text, CancellationToken cancellation)
    {
        var (job, input) = (claim.Job, split.Input);
        if (job.Output is null)
        {
            Checked(text);
            return false;
        }

        outputs.Write(claim, split.Files[0].Output, Checked, cancellation);
        return true;

        void Checked(Stream output) => OpenSplit.WhileUnchanged(split.Files, () => Write(output));

        void Write(Stream output)
        {
            if (job.WritesFolder())
            {
                tagger.TagFile(input.Files.Single(), input.Options, output, threads: 1, cancellation);
                return;
            }

            var packing = Packing.Named(job.Output ?? "");
            Packing.Write(packing, output, packed => tagger.Tag(input, packed, threads: 1, cancellation));
        }
    }
}
