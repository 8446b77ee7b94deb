using Hmm.Contracts;
using Hmm.Persistence;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Hmm.Coordinator.Routes;

/// <summary>
/// /v1/jobs: submit, follow, cancel, retry, delete, and fetch the result. /v1/workers: who does them.
/// </summary>
internal static class JobRoutes
{
    private const int UsualPage = 50;

    public static void MapJobs(this IEndpointRouteBuilder api)
    {
        var jobs = api.MapGroup("/jobs").WithTags("Jobs");
        jobs.MapPost("/train", (TrainingRequest<TrainOptions> request, [AsParameters] Submission submission) =>
            submission.Train(JobKind.Train, request, request.Options ?? new())
        );
        jobs.MapPost("/em", (TrainingRequest<EmOptions> request, [AsParameters] Submission submission) =>
            submission.Train(JobKind.Em, request, request.Options ?? new())
        );
        jobs.MapPost("/vectors", (TrainingRequest<VectorOptions> request, [AsParameters] Submission submission) =>
            submission.Train(JobKind.Vectors, request, request.Options ?? new())
        );
        jobs.MapPost("/tag", (TaggingRequest<TagOptions> request, [AsParameters] Submission submission) =>
            submission.Tag(request)
        );
        jobs.MapPost("/{id:long}/retry", (long id, [AsParameters] Submission submission) => submission.Retry(id));
        jobs.MapGet(
            "/",
            (long? before, [AsParameters] ListQuery query, JobStatus status, CancellationToken cancellation) =>
                status.List(before ?? long.MaxValue, query.ToPage(UsualPage), cancellation)
        );
        jobs.MapGet("/{id:long}", Show);
        jobs.MapGet("/{id:long}/result", Result);
        jobs.MapGet("/{id:long}/request", (long id, Database database, CancellationToken cancellation) =>
            JobRequests.Of(database, id, cancellation)
        );
        jobs.MapPost(
            "/{id:long}/cancel",
            async (long id, JobStore store, JobStatus status, CancellationToken cancellation) =>
            {
                await store.Cancel(id, cancellation);
                return await status.Show(id, 0, cancellation);
            }
        );
        jobs.MapDelete("/{id:long}", async (long id, JobStore store, CancellationToken cancellation) =>
        {
            await store.Delete(id, cancellation);
            return TypedResults.NoContent();
        });
        api.MapGet("/workers", (WorkerRoll workers, CancellationToken cancellation) => workers.List(cancellation))
            .WithTags("Jobs");
    }

    private static async Task<JobInfo> Show(
        long id,
        int? afterRound,
        JobStatus status,
        ServedModels served,
        CancellationToken cancellation
    )
    {
        var job = await status.Show(id, afterRound ?? 0, cancellation);
        if (job is { State: JobState.Succeeded, Kind: not JobKind.Tag })
        {
            // Whoever is told that the version exists is served it from then on.
            await served.Refresh(cancellation);
        }

        return job;
    }

    /// <summary>A tagging job's output, or the model file that a training job made.</summary>
    private static async Task<IResult> Result(
        long id,
        [AsParameters] TaggedResult tagged,
        JobStatus status,
        ModelStore models,
        CancellationToken cancellation
    )
    {
        var job = await status.Show(id, int.MaxValue, cancellation);
        if (job.State != JobState.Succeeded)
        {
            throw new ConflictException(
                $"Job {id} has not succeeded, so it has no result. `hmm jobs show {id}` says where it stands."
            );
        }

        return job.Kind != JobKind.Tag
            ? await ModelRoutes.File($"{job.Model}@{job.Version}", models, cancellation)
            : await tagged.Of(id);
    }
}
