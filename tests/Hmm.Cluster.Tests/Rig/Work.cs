using Hmm.Contracts;
using Hmm.Models;

namespace Hmm.ClusterTests;

/// <summary>Jobs on the samples, and the bytes that one thread with no cluster makes of each.</summary>
internal static class Work
{
    public const int Shards = 4;
    public const int ShardSize = 500;

    public static string Train { get; } = Repository.Sample("train.conllu");

    public static string Dev { get; } = Repository.Sample("dev.conllu");

    public static EmOptions Em { get; } =
        new()
        {
            States = 8,
            Iterations = 3,
            Tolerance = 0,
            ShardSize = ShardSize,
            Threads = 1,
        };

    public static TrainOptions Count { get; } = new() { ShardSize = ShardSize, Threads = 1 };

    public static byte[] EmModel { get; } = Expected(Em);

    public static byte[] CountModel { get; } = Expected(Count);

    public static byte[] Expected(TrainingOptions options) =>
        ModelFile.ToBytes(options.Run(Corpus.Open(Train), CancellationToken.None));

    /// <summary>A model's name that no other test uses.</summary>
    public static string NewName() => $"m{Guid.NewGuid():N}";

    public static long StartEm(this Cluster cluster, string model, string corpus = null, EmOptions options = null) =>
        cluster
            .Client.Post<JobInfo>(
                "jobs/em",
                new TrainingRequest<EmOptions>(model, corpus ?? cluster.Upload(Train)) { Options = options ?? Em }
            )
            .Id;

    public static long StartCount(this Cluster cluster, string model, TrainOptions options = null) =>
        cluster
            .Client.Post<JobInfo>(
                "jobs/train",
                new TrainingRequest<TrainOptions>(model, cluster.Upload(Train)) { Options = options ?? Count }
            )
            .Id;

    public static long StartTagging(this Cluster cluster, string model) =>
        cluster
            .Client.Post<JobInfo>(
                "jobs/tag",
                new TaggingRequest<TagOptions>(model, cluster.Upload(Train)) { ShardSize = ShardSize }
            )
            .Id;

    /// <summary>Pushes a version that gives every word the one tag.</summary>
    public static int PushConstant(this Cluster cluster, string model, string tag)
    {
        string json =
            $$"""{"start": {"{{tag}}": 1}, "transitions": {"{{tag}}": {"{{tag}}": 1} }, "emissions": {"{{tag}}": {"x": 1} } }""";
        return cluster.Client.Post<VersionInfo>($"models/{model}/versions", new StringContent(json)).Version;
    }

    /// <summary>
    /// Checks that an EM job ends as an undisturbed one does: the same bytes, each shard counted once, one version.
    /// </summary>
    public static JobInfo AssertUndisturbed(this Cluster cluster, long id)
    {
        Assert.Equal(EmModel, cluster.Result(id));
        var job = cluster.Job(id);
        Assert.Equal(Enumerable.Range(1, job.Round), job.Rounds.Select(round => round.Round));
        Assert.Equal(Shards * job.Round, job.Workers.Sum(worker => worker.Shards));
        Assert.Equal(1, cluster.Count($"model_versions WHERE job_id = {id}"));
        Assert.All(["tasks", "results", "checkpoints", "chunks"], table =>
            Assert.Equal(0, cluster.Count($"{table} WHERE job_id = {id}"))
        );
        return job;
    }
}
