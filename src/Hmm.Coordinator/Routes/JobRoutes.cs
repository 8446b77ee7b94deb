using System.Text.Json;
using Hmm.Contracts;
using Hmm.Corpora;
using Hmm.Hosting;
using Hmm.Persistence;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Models;
using Hmm.Persistence.Schema;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace Hmm.Coordinator.Routes;

/// <summary>/v1/jobs: submit, follow, cancel, retry, and fetch the result.</summary>
internal static class JobRoutes
{
    /// <summary>A tagging shard has no statistics to spread over more tokens, so it is small, and frees its worker soon.</summary>
    private const int LargestTaggingShard = 500_000;

    public static void MapJobs(this IEndpointRouteBuilder api)
    {
        var jobs = api.MapGroup("/jobs").WithTags("Jobs");
        jobs.MapPost("/train", (TrainingRequest<TrainOptions> request, [AsParameters] Desk desk) =>
            Train(JobKind.Train, request, request.Options ?? new(), desk));
        jobs.MapPost("/em", (TrainingRequest<EmOptions> request, [AsParameters] Desk desk) =>
            Train(JobKind.Em, request, request.Options ?? new(), desk));
        jobs.MapPost("/tag", Tag);
        jobs.MapGet("/", (long? before, int? limit, JobStore store, CancellationToken cancellation) =>
            store.List(before ?? long.MaxValue, Math.Clamp(limit ?? 50, 1, 1000), cancellation));
        jobs.MapGet("/{id:long}", Show);
        jobs.MapGet("/{id:long}/result", Result);
        jobs.MapPost("/{id:long}/cancel", async (long id, JobStore store, CancellationToken cancellation) =>
        {
            await store.Cancel(id, cancellation);
            return await store.Show(id, 0, cancellation);
        });
        jobs.MapPost("/{id:long}/retry", async (long id, [AsParameters] Desk desk) =>
        {
            await desk.Jobs.Retry(id, desk.Cancellation);
            return await Accept(id, desk);
        });
    }

    private static async Task<Accepted<JobInfo>> Train<TOptions>(JobKind kind, TrainingRequest<TOptions> request, TOptions options, Desk desk)
        where TOptions : TrainingOptions
    {
        string name = Names.Checked(request.Model);
        var corpus = await desk.Corpora.Find(request.Corpus, desk.Cancellation);
        var job = new JobRow
        {
            Kind = kind,
            Model = name,
            Options = JsonSerializer.Serialize(options, Wire.Options),
            TagColumn = request.Column ?? corpus.TagColumn,
            Publish = request.Publish,
            CorpusId = corpus.Id,
            DevCorpusId = request.Dev is null ? null : (await desk.Corpora.Find(request.Dev, desk.Cancellation)).Id,
            InputVersionId = await VersionId(request.From),
            StatesVersionId = await VersionId(request.States),
            Tokens = corpus.Tokens > 0 ? corpus.Tokens : throw new HmmException("The corpus has no sentences. Check the file."),
            ShardSize = ShardPlan.For(corpus.Tokens, options.ShardSize).Size,
        };
        return await Accept(await desk.Jobs.Submit(job, desk.Cancellation), desk);

        async Task<long?> VersionId(string? model) =>
            model is null ? null : (await desk.Models.Find(ModelReference.Parse(model), desk.Cancellation)).Id;
    }

    private static async Task<Accepted<JobInfo>> Tag(TaggingRequest<TagOptions> request, [AsParameters] Desk desk)
    {
        var version = await desk.Models.Find(ModelReference.Parse(request.Model), desk.Cancellation);
        var corpus = await desk.Corpora.Find(request.Corpus, desk.Cancellation);
        int size = ShardPlan.For(corpus.Tokens, request.ShardSize).Size;
        var job = new JobRow
        {
            Kind = JobKind.Tag,
            Model = version.Model,
            Version = version.Version,
            InputVersionId = version.Id,
            Options = JsonSerializer.Serialize(request.Options ?? new(), Wire.Options),
            TagColumn = request.Column ?? corpus.TagColumn,
            OutputFormat = request.To,
            CorpusId = corpus.Id,
            Tokens = corpus.Tokens,
            ShardSize = request.ShardSize ?? Math.Min(size, LargestTaggingShard),
        };
        return await Accept(await desk.Jobs.Submit(job, desk.Cancellation), desk);
    }

    private static async Task<Accepted<JobInfo>> Accept(long id, Desk desk)
    {
        await desk.Dispatcher.Dispatch(id, CancellationToken.None);
        return TypedResults.Accepted($"/v1/jobs/{id}", await desk.Jobs.Show(id, 0, desk.Cancellation));
    }

    private static async Task<JobInfo> Show(long id, int? afterRound, JobStore store, ServedModels served, CancellationToken cancellation)
    {
        var job = await store.Show(id, afterRound ?? 0, cancellation);
        if (job is { State: JobState.Succeeded, Kind: not JobKind.Tag })
        {
            // Whoever is told that the version exists is served it from then on.
            await served.Refresh(cancellation);
        }

        return job;
    }

    /// <summary>A tagging job's output, or the model file that a training job made.</summary>
    private static async Task<IResult> Result(long id, JobStore store, ModelStore models, CancellationToken cancellation)
    {
        var job = await store.Show(id, int.MaxValue, cancellation);
        if (job.State != JobState.Succeeded)
        {
            throw new ConflictException($"Job {id} has not succeeded, so it has no result. `hmm jobs show {id}` says where it stands.");
        }

        return job.Kind != JobKind.Tag
            ? await ModelRoutes.File($"{job.Model}@{job.Version}", models, cancellation)
            : Results.Stream(Write, "text/plain; charset=utf-8");

        async Task Write(Stream body)
        {
            await foreach (byte[] part in store.Output(id, cancellation))
            {
                await body.WriteAsync(part, cancellation);
            }
        }
    }

    /// <summary>What accepting a job takes.</summary>
    internal sealed record Desk(JobStore Jobs, CorpusStore Corpora, ModelStore Models, Dispatcher Dispatcher, CancellationToken Cancellation);
}
