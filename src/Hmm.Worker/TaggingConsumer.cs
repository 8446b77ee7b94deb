using System.Buffers;
using Hmm.Contracts;
using Hmm.Data;
using Hmm.Persistence;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Hmm.Primitives;
using Hmm.Tagging;
using MassTransit;

namespace Hmm.Worker;

/// <summary>Tags one shard of a bulk job.</summary>
internal sealed class TaggingConsumer(TaskRunner runner, JobWork work, CorpusStore corpora, TaskResults results)
    : IConsumer<TaggingTask>
{
    /// <summary>Output is compressed in parts of about this size, so that nobody has to hold a shard's whole.</summary>
    private const int PartBytes = 4 << 20;

    private static readonly Pool<ArrayBufferWriter<byte>> Outputs = new(() => new ArrayBufferWriter<byte>());

    public Task Consume(ConsumeContext<TaggingTask> context) =>
        runner.Run(context.Message.TaskId, async (claim, cancellation) =>
        {
            var tagger = await work.Tagger(claim.Job);
            return await results.Store(
                claim,
                await TaskRunner.Compute(() => Tag(claim, tagger, cancellation), cancellation),
                cancellation
            );
        });

    private List<byte[]> Tag(Claim claim, BlockTagger tagger, CancellationToken cancellation)
    {
        var range = JobWork.Plan(claim.Job)[claim.Task.Shard];
        using var loan = Outputs.Borrow();
        var output = loan.Item;
        output.ResetWrittenCount();
        List<byte[]> parts = [];
        foreach (var (block, first, tokens) in corpora.Blocks(claim.Job.CorpusId, range))
        {
            cancellation.ThrowIfCancellationRequested();
            tagger.Tag(
                block,
                new TokenRange(range.From - first, range.To >= first + tokens ? long.MaxValue : range.To - first),
                output
            );
            if (output.WrittenCount >= PartBytes)
            {
                parts.Add(Compression.Compress(output.WrittenSpan));
                output.ResetWrittenCount();
            }
        }

        return [.. parts, Compression.Compress(output.WrittenSpan)];
    }
}
