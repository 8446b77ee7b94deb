using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using Hmm.Contracts;
using Hmm.Data;
using Hmm.Formats.Sources;
using Hmm.Formats.Splits;
using Hmm.Hosting;
using Hmm.Persistence;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Models;
using Hmm.Persistence.Schema;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Logging;

namespace Hmm.Coordinator.Routes;

/// <summary>
/// One request to start a job: it finds what the request names, writes the job, and sends its first tasks.
/// </summary>
internal sealed record Submission(
    [FromHeader(Name = Wire.IdempotencyKey)] string? Key,
    JobStore Jobs,
    JobStatus Status,
    CorpusStore Corpora,
    ModelStore Models,
    JobWork Work,
    ManifestWriter Manifests,
    Manifests Files,
    OutputPlan Outputs,
    Dispatcher Dispatcher,
    Limits Limits,
    ILogger<Submission> Log,
    CancellationToken Cancellation
)
{
    /// <summary>
    /// A tagging shard has no statistics to spread over more tokens, so it is small, and frees its worker soon.
    /// </summary>
    private const int LargestTaggingShard = 500_000;

    private const int LongestKey = 200;

    /// <summary>About how many bytes a token takes, by which a shard's size becomes a split's.</summary>
    private const int TokenBytes = 8;

    public Task<Accepted<JobInfo>> Train<TOptions>(JobKind kind, TrainingRequest<TOptions> request, TOptions options)
        where TOptions : TrainingOptions => Submit(request, () => TrainingJob(kind, request, options));

    public Task<Accepted<JobInfo>> Tag(TaggingRequest<TagOptions> request) =>
        Submit(request, () => TaggingJob(request));

    public async Task<Accepted<JobInfo>> Retry(long id)
    {
        await RequireRoom();
        await Jobs.Retry(id, Cancellation);
        return await Accept(id);
    }

    private async Task<Accepted<JobInfo>> Submit<TRequest>(TRequest request, Func<Task<JobRow>> describe)
    {
        OptionException.ThrowIf(
            Key is not null && (Key.Length is 0 or > LongestKey || Key.Any(c => c is < ' ' or > '~')),
            $"An {Wire.IdempotencyKey} is from 1 to {LongestKey} characters of printable ASCII."
        );
        string? hash = Key is null
            ? null
            : Convert.ToHexString(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(request, Wire.Options)));
        if (await Jobs.FindRepeat(Key, hash, Cancellation) is { } earlier)
        {
            return await Accept(earlier);
        }

        await RequireRoom();
        var job = await describe();
        OptionException.ThrowIf(
            (job.TagColumn + job.GoldColumn).Any(char.IsControl),
            "A column's name has no control characters."
        );
        long shards = job.Reading is null ? JobWork.Plan(job).Count : job.Bytes!.Value / job.SplitBytes;
        if (shards > Limits.Shards)
        {
            throw new TooLargeException(
                $"That makes more than the limit of {Limits.Shards} shards. Raise `shardSize`."
            );
        }

        (job.IdempotencyKey, job.RequestHash, job.TraceParent) = (Key, hash, Activity.Current?.Id);
        job.Warn(await Warning(job));
        long id = await Jobs.Submit(job, Cancellation);
        Log.Accepted(id, job.Kind, job.Model, job.Tokens);
        return await Accept(id);
    }

    private async Task<JobRow> TrainingJob<TOptions>(JobKind kind, TrainingRequest<TOptions> request, TOptions options)
        where TOptions : TrainingOptions
    {
        string name = Names.Checked(request.Model);
        AccuracyBar.Check(request.MinAccuracy, hasDev: request.Dev is not null);
        TrainOptions.RequireOneText(request.Untagged is not null, request.ModelLabelled is not null);
        string? text = request.Untagged ?? request.ModelLabelled;
        OptionException.ThrowIf(
            kind != JobKind.Train && (text ?? request.Teacher ?? request.Encoder) is not null,
            "`encoder`, `teacher`, `untagged` and `modelLabelled` are for training on tagged sentences."
        );
        var (gold, corpus) = (text is null ? null : await Corpus(request.Corpus), await Corpus(text ?? request.Corpus));
        return new JobRow
        {
            Kind = kind,
            Model = name,
            Options = JsonSerializer.Serialize(options, Wire.Options),
            TagColumn = (gold is null ? request.Column : null) ?? corpus.TagColumn,
            Publish = request.Publish,
            MinAccuracy = request.MinAccuracy,
            CorpusId = corpus.Id,
            DevCorpusId = request.Dev is null ? null : (await Corpus(request.Dev)).Id,
            InputVersionId = await VersionId(request.From),
            StatesVersionId = await VersionId(request.StatesFrom),
            VectorsVersionId = await VersionId(request.Vectors),
            EncoderVersionId = await VersionId(request.Encoder),
            TeacherVersionId = await VersionId(request.Teacher),
            GoldCorpusId = gold?.Id,
            GoldColumn = gold is null ? null : request.Column ?? gold.TagColumn,
            TextIsLabelled = gold is null ? null : request.ModelLabelled is not null,
            Tokens = corpus.Tokens > 0 || corpus.Reading is not null
                ? corpus.Tokens
                : throw new HmmException("The corpus has no sentences. Check the file."),
            ShardSize = corpus.Reading is null
                ? ShardPlan.For(corpus.Tokens, options.ShardSize).Size
                : options.ShardSize ?? 0,
            Reading = corpus.Reading,
            Bytes = corpus.Bytes,
            SplitBytes = SplitBytes(corpus, options.ShardSize),
        };
    }

    private async Task<JobRow> TaggingJob(TaggingRequest<TagOptions> request)
    {
        var version = await Models.Find(ModelReference.Parse(request.Model), Cancellation);
        var corpus = await Corpus(request.Corpus);
        int size = ShardPlan.For(corpus.Tokens, request.ShardSize).Size;
        string? output = request.Output is null ? null : Outputs.Normalise(request.Output);
        return new JobRow
        {
            Kind = JobKind.Tag,
            Model = version.Model,
            Version = version.Version,
            InputVersionId = version.Id,
            Options = JsonSerializer.Serialize(request.Options ?? new(), Wire.Options),
            TagColumn = request.Column ?? corpus.TagColumn,
            OutputFormat = request.To ?? Implied(output),
            Output = output,
            Overwrite = request.Overwrite == true,
            Reading = corpus.Reading,
            Bytes = corpus.Bytes,
            SplitBytes = SplitBytes(corpus, request.ShardSize),
            CorpusId = corpus.Id,
            Tokens = corpus.Tokens,
            ShardSize = request.ShardSize ?? Math.Min(size, LargestTaggingShard),
        };

        string? Implied(string? address) =>
            address is null or [.., '/']
                ? null
                : OutputFiles.Implied(Files.InputOf(corpus.Id, null)?.Files ?? [], address, terminal: false);
    }

    private static long SplitBytes(CorpusRow corpus, int? shardSize) =>
        shardSize is > 0
            ? Math.Clamp((long)shardSize * TokenBytes, 1 << 10, 1 << 30)
            : Splitter.UsualBytes(corpus.Bytes ?? 0);

    /// <summary>Finds a corpus by its name or id, or lists the one at an address.</summary>
    private async Task<CorpusRow> Corpus(string? reference) =>
        await Corpora.Find(
            reference?.Contains("://", StringComparison.Ordinal) == true
                ? (await Manifests.List([reference], new CorpusOptions(), null, Cancellation)).Id
                : reference,
            Cancellation
        );

    /// <summary>What a local run would warn of, judged by the corpus's first block.</summary>
    private async Task<string?> Warning(JobRow job) =>
        job is { Kind: JobKind.Tag, Reading: null }
        && Corpora.Blocks(job.CorpusId, new TokenRange(0, 1)).FirstOrDefault() is { } first
            ? (await Work.Tagger(job)).Warning(first.Block)
            : null;

    private async Task RequireRoom()
    {
        if (await Jobs.CountUnfinished(Cancellation) >= Limits.Jobs)
        {
            throw new BusyException(
                $"The cluster is at its limit of {Limits.Jobs} unfinished jobs. Wait for one to end, or cancel one."
            );
        }
    }

    private async Task<long?> VersionId(string? model) =>
        model is null ? null : (await Models.Find(ModelReference.Parse(model), Cancellation)).Id;

    private async Task<Accepted<JobInfo>> Accept(long id)
    {
        await Dispatcher.Dispatch(id, CancellationToken.None);
        return TypedResults.Accepted($"/v1/jobs/{id}", await Status.Show(id, 0, Cancellation));
    }
}

internal static partial class SubmissionLog
{
    [LoggerMessage(LogLevel.Information, "Job {Job} accepted: {Kind} for {Model}, {Tokens} tokens")]
    public static partial void Accepted(
        this ILogger<Submission> log,
        long job,
        JobKind kind,
        string model,
        long tokens
    );
}
