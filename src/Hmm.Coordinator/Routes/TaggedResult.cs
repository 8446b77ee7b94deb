using Hmm.Data;
using Hmm.Formats.Containers;
using Hmm.Persistence;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Coordinator.Routes;

/// <summary>A tagging job's output. Workers write text, which is put into any container as it is fetched.</summary>
internal sealed record TaggedResult(
    HttpContext Context,
    Database Database,
    JobStore Jobs,
    JobWork Work,
    CorpusStore Corpora
)
{
    public async Task<IResult> Of(long id)
    {
        var cancellation = Context.RequestAborted;
        await using var db = Database.Open();
        var job = await db.Jobs.AsNoTracking().SingleAsync(row => row.Id == id, cancellation);
        bool stored = await db.Corpora.AnyAsync(corpus => corpus.Id == job.CorpusId, cancellation);
        var blocks = stored ? Corpora.Blocks(job.CorpusId, TokenRange.All).Select(block => block.Block) : [];
        if (StoredOutput.ContainerOf(blocks.FirstOrDefault()?.Layout, job.OutputFormat) is not { } container)
        {
            return Results.Stream(WriteText, "text/plain; charset=utf-8");
        }

        var adding = (await Work.Tagger(job)).Adding;
        Context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        return Results.Stream(
            WriteContainer,
            container == FileText.Json ? "application/json" : "application/vnd.apache.parquet"
        );

        async Task WriteText(Stream body)
        {
            await foreach (byte[] part in Jobs.Output(id, cancellation))
            {
                await body.WriteAsync(part, cancellation);
            }
        }

        Task WriteContainer(Stream body)
        {
            var parts = Jobs.Output(id, cancellation).ToBlockingEnumerable(cancellation);
            return Task.Run(
                () =>
                    CorpusOutput.Write(
                        StoredOutput.Pair(blocks, parts, job.OutputFormat),
                        body,
                        job.OutputFormat,
                        adding
                    ),
                cancellation
            );
        }
    }
}
