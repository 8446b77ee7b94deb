using Hmm.Formats.Containers;
using Hmm.Persistence;
using Hmm.Persistence.InPlace;
using Hmm.Primitives;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Coordinator.Routes;

/// <summary>A tagging job's output. Workers write text, which is put into any container as it is fetched.</summary>
internal sealed record TaggedResult(HttpContext Context, Database Database, TaggedText Text)
{
    public async Task<IResult> Of(long id)
    {
        await using var db = Database.Open();
        var job = await db.Jobs.AsNoTracking().SingleAsync(row => row.Id == id, Context.RequestAborted);
        if (job.Output is not null)
        {
            throw new ConflictException($"Job {id} wrote to {Quoting.Printable(job.Output)}. Read its output there.");
        }

        var write = await Text.WriterOf(job, input: 0);
        Context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        return Results.Stream(
            body => Task.Factory.StartNew(() => write(body), TaskCreationOptions.LongRunning),
            Text.ContainerOf(job) switch
            {
                null => "text/plain; charset=utf-8",
                FileText.Json => "application/json",
                _ => "application/vnd.apache.parquet",
            }
        );
    }
}
