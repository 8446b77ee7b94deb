using System.Text;
using System.Text.Json;
using Hmm.Api;
using Hmm.Cli.Commands;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Formats;
using Hmm.Models;

namespace Hmm.ClusterTests.Extension;

/// <summary>A family of models and a format that exist only here get all that the built-in ones have.</summary>
public sealed class ExtensionTests : IDisposable
{
    private const string Gold =
        "short<-a long<-elephant\nshort<-to short<-be long<-somewhat long<-remarkable short<-b\n";

    private static readonly TrainOptions Counting = new() { Kind = LengthModel.Lengths, ShardSize = 300 };

    private static readonly EmOptions Learning = new()
    {
        Kind = LengthModel.Lengths,
        States = 2,
        Iterations = 8,
        Tolerance = 0,
        ShardSize = 300,
    };

    private readonly TemporaryFolder folder = new();
    private readonly string corpus;

    static ExtensionTests()
    {
        ModelRegistry.Register(LengthModel.Number, LengthModel.Entry);
        CorpusFormat.Register(ArrowFormat.Entry);
    }

    public ExtensionTests() => corpus = folder.Write("gold", string.Concat(Enumerable.Repeat(Gold, 200)));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_new_family_trains_saves_and_loads()
    {
        Tagger.Train(Corpus.Open(corpus), Counting).Save(folder["model"]);
        var loaded = Tagger.Load(folder["model"]);
        Assert.Equal(LengthModel.Lengths, loaded.Kind);
        Assert.Equal([26 / 3.0, 6 / 4.0], Means(loaded));
        Assert.Equal(1, loaded.Evaluate(Corpus.Open(corpus)).Score);
        Assert.StartsWith("<svg", loaded.Explain(new Sentence(["a", "giraffe"])));
    }

    [Fact]
    public void A_new_family_gives_the_marginals_and_best_paths_of_enumeration()
    {
        var tagger = Tagger.Train(Corpus.Open(corpus), Counting);
        var model = (LengthModel)tagger.Model;
        var emissions = (PoissonLengths)model.Emissions;
        string[] words = ["of", "four", "small", "ants"];
        var paths = (
            from bits in Enumerable.Range(0, 16)
            let tags = words.Select((_, i) => (bits >> i) & 1).ToArray()
            let moves = tags.Prepend(2).Zip(tags.Append(2), (a, b) => model.Chain.After(a)[b])
            let lengths = tags.Select((tag, i) => emissions.LogProbability(words[i].Length, tag))
            let log = moves.Sum(Math.Log) + lengths.Sum()
            orderby log descending
            select (Tags: tags.Select(tag => tagger.Tags[tag]).ToArray(), Log: log)
        ).ToList();

        var found = tagger.Tag(new Sentence(words), new TagOptions { Marginals = true, Nbest = 3 });

        Assert.Equal(paths[0].Tags, found.Tags);
        Assert.Equal(3, found.Nbest.Count);
        Assert.All(found.Nbest, (path, rank) => Assert.Equal(paths[rank].Log, path.LogProbability, 1e-9));
        Assert.All(found.Marginals, (marginal, i) =>
            Assert.Equal(
                paths.Where(path => path.Tags[i] == "long").Sum(path => Math.Exp(path.Log))
                    / paths.Sum(path => Math.Exp(path.Log)),
                marginal.GetValueOrDefault("long"),
                1e-9
            )
        );
    }

    [Fact]
    public void The_one_Baum_Welch_learns_emissions_of_numbers()
    {
        List<double> objectives = [];
        var tagger = Tagger.Learn(
            Corpus.Open(corpus),
            Learning with
            {
                Progress = progress => objectives.AddRange(progress.Report?.Objective is { } value ? [value] : []),
            }
        );
        Assert.Equal(9, objectives.Count);
        Assert.Equal(objectives.Order(), objectives);
        Assert.Equal(6 / 4.0, Means(tagger).Min(), 0.2);
        Assert.Equal(26 / 3.0, Means(tagger).Max(), 0.2);
    }

    [Fact]
    public void A_new_format_is_detected_read_rewritten_and_converted_to()
    {
        var tagger = Tagger.Train(Corpus.Open(corpus), Counting);
        Assert.Equal("short<-a   long<-giraffes\n", Tagged("X<-a   X<-giraffes\n", null));
        Assert.Equal("short<-a long<-giraffes\n", Tagged("a/DT giraffes/NNS\n", "arrows"));
        Assert.Equal("a/short giraffes/long\n", Tagged("X<-a X<-giraffes\n", "slash"));

        string Tagged(string input, string format)
        {
            using var output = new MemoryStream();
            tagger.TagCorpus(Corpus.Open(folder.Write("input", input)), output, format: format);
            return Encoding.UTF8.GetString(output.ToArray());
        }
    }

    [Fact]
    public async Task The_embedded_cluster_trains_the_bytes_that_threads_do_and_serves_them()
    {
        string url = $"http://127.0.0.1:{Host.FreePort()}";
        await using var app = ServeCommand.Start([$"--urls={url}", $"--Hmm:Data={folder["data"]}"]);
        using var server = new Server(url, null);
        string id = server.Post<CorpusInfo>("corpora", new ByteArrayContent(File.ReadAllBytes(corpus))).Id;

        AssertAsOnThreads("jobs/em", Learning);
        AssertAsOnThreads("jobs/train", Counting);
        Assert.Equal(File.ReadAllBytes(corpus), Result("jobs/tag", new TaggingRequest<TagOptions>("m@2", id)));
        Assert.Equal(["lengths", "lengths"], server.Get<ModelInfo>("models/m").Versions.Select(v => v.Kind));
        var answer = server.Post<JsonElement>(
            "models/m@2/tag",
            new { sentences = new[] { new[] { "a", "giraffes" } }, nbest = 2, marginals = true }
        );
        var sentence = answer.GetProperty("sentences")[0];
        Assert.Equal("""["short","long"]""", sentence.GetProperty("tags").GetRawText());
        Assert.Equal(2, sentence.GetProperty("nbest").GetArrayLength());
        Assert.InRange(sentence.GetProperty("marginals")[1].GetProperty("long").GetDouble(), 0.99, 1);
        await app.StopAsync();

        void AssertAsOnThreads<T>(string route, T options)
            where T : TrainingOptions =>
            Assert.Equal(
                ModelFile.ToBytes(options.Run(Corpus.Open(corpus), default)),
                Result(route, new TrainingRequest<T>("m", id) { Options = options })
            );

        byte[] Result(string route, object request)
        {
            long job = server.Post<JobInfo>(route, request).Id;
            var ended = Wait.For(() => server.Get<JobInfo>($"jobs/{job}") is { FinishedAt: not null } j ? j : null);
            Assert.True(ended.State == JobState.Succeeded, ended.Error);
            using var result = new MemoryStream();
            server.Download($"jobs/{job}/result", result);
            return result.ToArray();
        }
    }

    private static double[] Means(Tagger tagger) => ((PoissonLengths)((LengthModel)tagger.Model).Emissions).Means;
}
