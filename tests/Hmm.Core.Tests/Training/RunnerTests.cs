using Hmm.Data;
using Hmm.Models;
using Hmm.Primitives;
using Hmm.Training;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

/// <summary>The same model, however it ran.</summary>
public class RunnerTests
{
    public static TheoryData<string> Trainers { get; } =
    [.. Kinds.Select(kind => $"{kind}"), .. BaumWelchTests.Starts.Select(row => row.Data)];

    [Theory]
    [MemberData(nameof(Trainers))]
    public void Threads_and_a_run_that_keeps_nothing_but_bytes_write_the_same_model(string name)
    {
        bool supervised = Enum.TryParse(name, out ModelKind kind);
        var corpus = supervised ? Samples : BaumWelchTests.PartlyTagged();
        TrainingOptions options = supervised
            ? new TrainOptions { Kind = kind }
            : BaumWelchTests.Start(name) with
            {
                Restarts = name == "states" ? 2 : null,
            };
        options = options with
        {
            ShardSize = kind is ModelKind.Crf or ModelKind.Memm or ModelKind.Lstm ? 700 : 50,
            Iterations = 3,
            Dev = options is EmOptions { Plain: true } ? null : HeldOut,
        };
        AssertSameModel(corpus, options);
    }

    [Fact]
    public void Counting_does_not_depend_on_the_shards() =>
        Assert.Equal(Tagger.Train(Samples).Bytes(), Tagger.Train(Samples, new TrainOptions { ShardSize = 3 }).Bytes());

    [Fact]
    public void Cancelling_stops_training()
    {
        using var cancellation = new CancellationTokenSource();
        var options = new EmOptions
        {
            States = 3,
            Tolerance = 0,
            Iterations = int.MaxValue,
            Progress = _ => cancellation.Cancel(),
        };
        Assert.ThrowsAny<OperationCanceledException>(() => Tagger.Learn(Samples, options, cancellation.Token));
    }

    /// <summary>The token is cancelled once the pass is mapped, so only its update can notice.</summary>
    [Theory]
    [InlineData("factorisation", 2)]
    [InlineData("exchange clustering", 2)]
    [InlineData("k-means", 2)]
    [InlineData("dev scoring", 1)]
    public void Cancelling_stops_a_long_update(string work, int pass)
    {
        using var cancellation = new CancellationTokenSource();
        var corpus = work == "k-means" ? CorpusOf(Times(20, "a a a a a b a a b b b b a b b b")) : Samples;
        TrainingOptions options = work switch
        {
            "factorisation" => new VectorOptions(),
            "dev scoring" => new TrainOptions { Dev = HeldOut },
            _ => new EmOptions { States = 2 },
        };
        int updates = 0;
        options = options with { Progress = Watch };
        Assert.ThrowsAny<OperationCanceledException>(() => options.Run(corpus, cancellation.Token));
        Assert.Equal(pass - 1, updates);

        void Watch(TrainingProgress progress)
        {
            updates += progress.Report is null ? 0 : 1;
            if (progress.Report is null && updates == pass - 1)
            {
                cancellation.Cancel();
            }
        }
    }

    internal static void AssertSameModel(Corpus corpus, TrainingOptions options)
    {
        byte[] one = ModelFile.ToBytes((options with { Threads = 1 }).Run(corpus, default));
        Assert.Equal(one, ModelFile.ToBytes((options with { Threads = 3 }).Run(corpus, default)));
        Assert.Equal(one, ModelFile.ToBytes(RunOnBytes(corpus, options)));
    }

    /// <summary>As a cluster does at its worst: a new trainer for each step, with all that it knows unpacked.</summary>
    internal static Model RunOnBytes(Corpus corpus, TrainingOptions options)
    {
        var inputs = new TrainingInputs(
            options.From?.Reloaded().Model,
            options.Dev is null ? null : options.Dev.Input.Batches
        )
        {
            Vectors = options.Vectors?.Reloaded().Model.Vectors,
        };
        (corpus, inputs) = options.Arrange(corpus, inputs);
        var trainer = options.CreateTrainer(inputs);
        using var blocks = BlockSpool.Encode(corpus.Input, trainer.Selection, 1, default);
        var plan = ShardPlan.For(blocks.Tokens, options.ShardSize);
        for (var round = trainer.Start(); ;)
        {
            var (state, parameters) = (Reread(trainer), Reread(round));
            trainer = options.CreateTrainer(inputs);
            trainer.Resume(state);
            round = trainer.ReadRound(parameters);
            var parts = Enumerable
                .Range(0, plan.Count)
                .Select(shard => round.ReadStatistics(Reread(round.Map(blocks.Join(plan[shard]), default))));
            var total = round.ReadStatistics(Reread(SumTree.Sum(parts, plan.Count)));
            (_, round, var model) = trainer.Update(round, total, default);
            if (model is not null)
            {
                return model;
            }
        }

        static Unpacker Reread(IPackable value) => new(Packer.ToBytes(value));
    }
}
