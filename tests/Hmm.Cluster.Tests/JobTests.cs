using System.Net;
using System.Text;
using System.Text.Json;
using Hmm.Contracts;

namespace Hmm.ClusterTests;

public sealed class EmbeddedJobTests(SharedCluster shared) : JobTests
{
    private protected override Cluster Cluster => shared.Get(() => Cluster.Embedded());
}

[Collection(Services.Collection)]
public sealed class DistributedJobTests(SharedCluster shared) : JobTests
{
    private protected override Cluster Cluster => shared.Get(() => Cluster.Distributed(workers: 2));

    [Fact]
    public void Both_workers_do_shards_and_the_job_says_which()
    {
        long id;
        using (var trap = Trap.Storing(Cluster, Model))
        {
            id = Cluster.StartEm(Model);
            trap.Caught(2);
            Assert.Matches(
                @"running +shard \d of pass 1 on \S+, attempt 1",
                Cluster.Hmm("jobs", "show", $"{id}").Succeeded()
            );
        }

        var job = Cluster.AssertUndisturbed(id);
        Assert.All(Cluster.Workers, worker =>
            Assert.Contains(job.Workers, share => worker.IsCalled(share.Worker) && share.Shards > 0)
        );
    }

    [Fact]
    [Trait("Category", "Shared")]
    public void Real_corpora_give_the_same_bytes_as_one_thread()
    {
        string ewt = Repository.Shared("corpora/ewt/train.conllu");
        AssertSameModel(["em", ewt, "--states", "49", "--iterations", "10", "--tolerance", "0"]);
        AssertSameModel(["train", ewt]);
        AssertSameOutput([Repository.Shared("corpora/brown")]);
    }
}

/// <summary>What a user can do with jobs, models and corpora. It must hold on both stacks.</summary>
public abstract class JobTests : IClassFixture<SharedCluster>, IDisposable
{
    private readonly TemporaryFolder folder = new();

    private protected abstract Cluster Cluster { get; }

    private protected string Model { get; } = Work.NewName();

    [Theory]
    [InlineData("train --shard-size 500")]
    [InlineData("train --kind bigram --shard-size 30")]
    [InlineData("train --kind crf --iterations 4 --shard-size 700 --dev DEV")]
    [InlineData("train --kind lstm --hidden 16 --iterations 4 --shard-size 700 --dev DEV")]
    [InlineData("em --states 6 --iterations 2 --shard-size 55")]
    [InlineData("em --states 5 --iterations 2 --restarts 2 --seed 7 --shard-size 700 --dev DEV")]
    [InlineData("em --dictionary DICTIONARY --iterations 2 --shard-size 700")]
    public void Training_gives_the_same_bytes_as_one_thread_and_as_two(string command)
    {
        var entries = Corpus
            .Open(Work.Train)
            .Sentences()
            .SelectMany(sentence => sentence.Tokens.Zip(sentence.Tags))
            .GroupBy(
                pair => pair.First,
                (word, pairs) => $"{word}\t{string.Join(' ', pairs.Select(pair => pair.Second).Distinct())}\n"
            );
        string dictionary = folder.Write("dictionary.txt", string.Concat(entries));

        AssertSameModel([
            .. command
                .Split(' ')
                .Select(word =>
                    word switch
                    {
                        "DEV" => Work.Dev,
                        "DICTIONARY" => dictionary,
                        _ => word,
                    }
                ),
            Work.Train,
        ]);
    }

    [Fact]
    public void Em_from_a_stored_model_gives_the_same_bytes_as_from_its_file()
    {
        File.WriteAllBytes(folder["start.hmm"], Cluster.Result(Cluster.StartCount(Model)));
        string[] em = ["em", Work.Dev, "--iterations", "2", "--shard-size", "100"];

        Assert.Equal($"{Model}@2\n", Cluster.Hmm([.. em, "-m", Model, "--from", $"{Model}@1"]).Succeeded());
        Tool.Run([.. em, "-m", folder["local.hmm"], "--from", folder["start.hmm"]]).Succeeded();
        Assert.Equal(File.ReadAllBytes(folder["local.hmm"]), Pull());
    }

    [Theory]
    [InlineData("--shard-size 50")]
    [InlineData("--shard-size 700 --to jsonl --marginals --nbest 2")]
    public void Bulk_tagging_gives_the_same_output_in_the_same_order(string options)
    {
        File.WriteAllBytes(folder["local.hmm"], Cluster.Result(Cluster.StartCount(Model)));

        AssertSameOutput([Work.Train, Work.Dev, .. options.Split(' ')]);
    }

    [Fact]
    public void Sql_gives_a_transition_with_its_count()
    {
        string text = string.Concat(
            Enumerable.Repeat("the/DT dog/NN\n", 56_509).Concat(Enumerable.Repeat("the/DT old/JJ\n", 116_454 - 56_509))
        );
        Cluster
            .Hmm("train", "-m", Model, folder.Write("counts.txt", text), "--kind", "bigram", "--unsmoothed")
            .Succeeded();

        object[] row = Cluster.Sql(
            $"""
            SELECT probability, count FROM transitions JOIN model_versions v ON v.id = version_id
            WHERE v.model = '{Model}' AND v.version = 1 AND ngram = 2 AND previous = 'DT' AND tag = 'NN'
            """
        );
        Assert.Equal(0.4852, (double)row[0], 4);
        Assert.Equal(56_509, (double)row[1]);
    }

    [Fact]
    public void Seventy_thousand_words_300_tags_and_a_3000_byte_token_are_stored_and_tag_the_same()
    {
        string longest = new Random(1).GetHexString(3000);
        var tokens = Enumerable.Range(0, 70_000).Select(i => $"w{i}/T{i % 300}").Append($"{longest}/T7");
        string corpus = folder.Write(
            "wide.txt",
            string.Concat(tokens.Chunk(10).Select(sentence => string.Join(' ', sentence) + "\n"))
        );

        AssertSameModel(["train", corpus]);
        Assert.Equal(1, Cluster.Count($"emissions WHERE word = '{longest}' AND tag = 'T7'"));
        Assert.Equal("T7", Cluster.Tag(Model, longest).Tags);
        Assert.Equal("T98 T99", Cluster.Tag(Model, "w69998", "w69999").Tags);
    }

    [Fact]
    public void Words_and_tags_stay_text_in_sql()
    {
        string[] words = ["o'clock", "\"quoted\"", "a;b", "back\\slash", "\\.", "100%", "$1", "{0}", "naïve", "--"];
        string corpus = folder.Write(
            "odd.jsonl",
            JsonSerializer.Serialize(new { tokens = words.Append("nul\0"), tags = words.Append("it's") })
        );

        AssertSameModel(["train", corpus]);
        Assert.Equal(string.Join(' ', words), Cluster.Tag(Model, words).Tags);
        Assert.All(words, word =>
            Assert.Equal(
                1,
                Cluster.Count(
                    $"emissions WHERE word = tag AND word = '{word.Replace("'", "''", StringComparison.Ordinal)}'"
                )
            )
        );
    }

    [Fact]
    public void A_second_training_is_served_at_once_and_the_first_stays_pinned()
    {
        Cluster.Hmm("train", "-m", Model, folder.Write("a.txt", "x/A y/A\n")).Succeeded();
        Assert.Equal(new Tagged(1, "A"), Cluster.Tag(Model, "x"));

        Assert.Equal($"{Model}@2\n", Cluster.Hmm("train", "-m", Model, folder.Write("b.txt", "x/B y/B\n")).Succeeded());
        Assert.Equal(new Tagged(2, "B"), Cluster.Tag(Model, "x"));
        Assert.Equal(new Tagged(1, "A"), Cluster.Tag($"{Model}@1", "x"));
        Assert.Equal(
            "x/A\n",
            Cluster.Hmm("tag", "-m", $"{Model}@1", folder.Write("x.txt", "x\n"), "--format", "lines").Succeeded()
        );
    }

    [Fact]
    public void An_unpublished_version_waits_to_be_promoted_and_can_be_rolled_back()
    {
        Cluster.PushConstant(Model, "A");
        Cluster.Hmm("train", "-m", Model, folder.Write("b.txt", "x/B y/B\n"), "--no-publish").Succeeded();
        Assert.Equal(1, Cluster.Tag(Model, "x").Version);

        Cluster.Hmm("models", "promote", $"{Model}@2").Succeeded();
        Assert.Equal(2, Cluster.Tag(Model, "x").Version);

        Cluster.Hmm("models", "rollback", Model).Succeeded();
        Assert.Equal(1, Cluster.Tag(Model, "x").Version);
    }

    [Fact]
    public void Only_a_model_that_reaches_the_least_accuracy_is_published_or_written()
    {
        string[] train = ["train", Work.Train, "--dev", Work.Dev, "--min-accuracy"];

        Cluster.Hmm([.. train, "0.5", "-m", Model]).Succeeded();
        Assert.Contains($"promote {Model}@2", Cluster.Hmm([.. train, "0.999", "-m", Model]).Failed());
        Assert.Equal(1, Cluster.Tag(Model, "x").Version);
        Assert.Contains(
            "below --min-accuracy 0.999",
            Tool.Run([.. train, "0.999", "-m", folder["local.hmm"]]).Failed()
        );
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void Versions_corpora_and_results_can_be_deleted()
    {
        string corpus = Cluster.Upload(folder.Write("own.txt", $"{Model}/A y/B\n"));
        Cluster.Result(Cluster.Client.Post<JobInfo>("jobs/train", new { model = Model, corpus }).Id);
        long tagging = Cluster.Client.Post<JobInfo>("jobs/tag", new { model = Model, corpus }).Id;
        Cluster.Result(tagging);
        Assert.Contains(
            "being served",
            Assert.ThrowsAny<HmmException>(() => Cluster.Client.Delete($"models/{Model}@1")).Message
        );
        Cluster.PushConstant(Model, "A");
        string[] rows =
        [
            $"emissions WHERE word = '{Model}' AND tag = 'A'",
            $"results WHERE job_id = {tagging}",
            $"corpora WHERE hash = '{corpus}'",
        ];
        Assert.All(rows, table => Assert.Equal(1, Cluster.Count(table)));

        Cluster.Hmm("models", "delete", $"{Model}@1").Succeeded();
        Cluster.Hmm("jobs", "delete", $"{tagging}").Succeeded();
        Cluster.Hmm("corpora", "delete", corpus).Succeeded();

        Assert.All(rows, table => Assert.Equal(0, Cluster.Count(table)));
        Assert.Equal(0, Cluster.Count("blocks WHERE corpus_id NOT IN (SELECT id FROM corpora)"));
        Cluster.Post($"/v1/models/{Model}@1/tag", new { text = "x" }).Refused(HttpStatusCode.NotFound);
    }

    [Fact]
    public void A_submission_repeated_with_its_key_makes_one_job()
    {
        var cluster = Cluster;
        string corpus = cluster.Upload(Work.Train);

        var answers = Enumerable
            .Range(0, 6)
            .AsParallel()
            .WithDegreeOfParallelism(6)
            .Select(_ => Submit(Model))
            .ToList();

        Assert.All(answers, answer => Assert.Equal(HttpStatusCode.Accepted, answer.StatusCode));
        Assert.Single(answers.Select(answer => answer.Headers.Location).Distinct());
        Assert.Equal(1, cluster.Count($"jobs WHERE model = '{Model}'"));
        Assert.Contains("different request", Submit("other").Refused(HttpStatusCode.Conflict));

        HttpResponseMessage Submit(string model) =>
            cluster.Http.Send(
                new(HttpMethod.Post, "/v1/jobs/train")
                {
                    Content = new StringContent(
                        JsonSerializer.Serialize(new { model, corpus }),
                        Encoding.UTF8,
                        "application/json"
                    ),
                    Headers = { { "Idempotency-Key", Model } },
                }
            );
    }

    [Fact]
    public void Bad_input_gets_a_reason_and_leaves_nothing()
    {
        string broken = folder.Write("broken.conllu", File.ReadAllText(Work.Dev) + "1\tonly\tthree\n\n");

        Assert.Contains("missing.txt", Cluster.Hmm("train", "-m", Model, folder["missing.txt"]).Failed());
        Assert.Contains("no sentences", Cluster.Hmm("train", "-m", Model, folder.Write("empty.txt", "")).Failed());
        Assert.Contains(
            $"broken.conllu:{File.ReadLines(Work.Dev).Count() + 1}:",
            Cluster.Hmm("train", "-m", Model, broken).Failed()
        );
        Assert.Contains(
            "failed",
            Cluster
                .Hmm("train", "-m", Model, folder.Write("untagged.txt", "no tags here\n"), "--format", "lines")
                .Failed()
        );
        Assert.Contains(
            "There is no model",
            Cluster.Hmm("tag", "-m", Model, Work.Dev, "-o", folder["out.txt"]).Failed()
        );
        Assert.Contains(
            "cut short",
            Cluster
                .Post($"/v1/models/{Model}/versions", new ByteArrayContent(Work.CountModel[..500]))
                .Refused(HttpStatusCode.UnprocessableEntity)
        );

        Assert.False(File.Exists(folder["out.txt"]));
        Assert.Equal(0, Cluster.Count($"model_versions WHERE model = '{Model}'"));
        Assert.Equal(0, Cluster.Count("corpora WHERE hash IS NULL"));
    }

    [Fact]
    public void An_upload_that_is_cut_short_leaves_nothing()
    {
        long before = Cluster.Count("blocks");
        using (var upload = new OpenUpload(Cluster))
        {
            upload.SendUntil(() => Cluster.Count("blocks") > before);
        }

        Wait.Until(() => Cluster.Count("corpora WHERE hash IS NULL") == 0);
        Assert.Equal(before, Cluster.Count("blocks"));
    }

    [Fact]
    public void Everything_is_still_there_after_every_process_is_killed_and_a_job_under_way_goes_on()
    {
        var cluster = Cluster;
        var options = Work.Em with { Iterations = 40, ShardSize = 1000 };
        cluster.Result(cluster.StartCount(Model));
        long tagging = cluster.StartTagging(Model);
        var (output, tags) = (cluster.Result(tagging), cluster.Tag(Model, "the", "book"));
        long em = cluster.StartEm(Work.NewName(), options: options);
        Wait.Until(() => cluster.Job(em).Round > 2);

        cluster.KillAll();
        Assert.Equal(1, cluster.Count($"jobs WHERE id = {em} AND state = 'Running'"));
        cluster.Started();

        Assert.Equal(Work.CountModel, Pull());
        Assert.Equal(output, cluster.Result(tagging));
        Assert.Equal(tags, cluster.Tag(Model, "the", "book"));
        Assert.Equal(Work.Expected(options), cluster.Result(em));
    }

    public void Dispose()
    {
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Trains on the cluster and on one and two threads, and leaves the model in local.hmm.</summary>
    [Fact]
    public void A_stored_dev_corpus_is_read_by_its_own_column()
    {
        string dev = folder.Write("dev", "the\tD\tx\ndog\tN\ty\n\n");
        Cluster.Hmm("corpora", "push", Model, dev, "--column", "2").Succeeded();
        Cluster
            .Hmm("train", "-m", Model, folder.Write("train", "the/D dog/N\n"), "--dev", $"corpus:{Model}")
            .Succeeded();
        Assert.Equal(1, Cluster.Client.Get<ModelInfo>($"models/{Model}").Versions[0].DevScore);
    }

    [Fact]
    public void A_job_whose_corpus_is_deleted_cannot_be_retried()
    {
        Cluster.Hmm("corpora", "push", Model, folder.Write("text", $"a b {Model}\n")).Succeeded();
        string id = Cluster
            .Hmm(
                "em",
                "-m",
                Model,
                $"corpus:{Model}",
                "--states",
                "2",
                "--tolerance",
                "0",
                "--iterations",
                "100000",
                "--detach"
            )
            .Succeeded()
            .Trim();
        Cluster.Hmm("jobs", "cancel", id).Succeeded();
        Cluster.Hmm("corpora", "delete", Model).Succeeded();
        Assert.Contains("has been deleted", Cluster.Hmm("jobs", "retry", id).Failed());
    }

    private protected void AssertSameModel(string[] command)
    {
        Cluster.Hmm([.. command, "-m", Model]).Succeeded();
        byte[] pulled = Pull();
        foreach (string threads in new[] { "1", "2" })
        {
            Tool.Run([.. command, "-m", folder["local.hmm"], "--threads", threads]).Succeeded();
            Assert.Equal(File.ReadAllBytes(folder["local.hmm"]), pulled);
        }
    }

    private protected void AssertSameOutput(string[] arguments)
    {
        string output = Cluster.Hmm(["tag", .. arguments, "-m", Model]).Succeeded();
        Assert.NotEmpty(output);
        Assert.All(["1", "2"], threads =>
            Assert.Equal(
                Tool.Run(["tag", .. arguments, "-m", folder["local.hmm"], "--threads", threads]).Succeeded(),
                output
            )
        );
    }

    private byte[] Pull()
    {
        using var file = new MemoryStream();
        Cluster.Client.Download($"models/{Model}/file", file);
        return file.ToArray();
    }
}
