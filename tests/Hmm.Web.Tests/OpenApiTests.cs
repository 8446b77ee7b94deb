using System.Text.Json.Nodes;
using Hmm.ClusterTests;

namespace Hmm.WebTests;

public sealed class OpenApiTests(Site site)
{
    /// <summary>After a change to the API that is meant, run this test once with HMM_RECORD=1.</summary>
    [Fact]
    public async Task The_document_is_the_recorded_one()
    {
        string path = Path.Join(Repository.Root, "docs", "openapi.json");
        string served = await site.Http.GetStringAsync("openapi/v1.json") + "\n";
        if (Environment.GetEnvironmentVariable("HMM_RECORD") == "1")
        {
            await File.WriteAllTextAsync(path, served);
        }

        Assert.Equal(await File.ReadAllTextAsync(path), served, ignoreLineEndingDifferences: true);
    }

    [Fact]
    public async Task Every_operation_describes_its_parameters_and_its_answers()
    {
        var document = JsonNode.Parse(await site.Http.GetStringAsync("openapi/v1.json"));
        JsonNode[] operations =
        [
            .. document["paths"].AsObject().SelectMany(path => path.Value.AsObject()).Select(method => method.Value),
        ];

        Assert.NotEmpty(operations);
        Assert.All(operations.SelectMany(operation => operation["parameters"]?.AsArray() ?? []), parameter =>
            Assert.NotNull(parameter["description"])
        );
        Assert.All(operations.SelectMany(operation => operation["responses"].AsObject()), answer =>
            Assert.True(answer.Key == "204" || answer.Value["content"] is not null)
        );
    }

    [Fact]
    public async Task A_generated_client_runs_a_job_and_tags_with_its_model()
    {
        var client = new Generated.HmmClient(site.Http);
        var corpus = await client.UploadCorpusAsync(File.OpenRead(Repository.Sample("entities-dev.txt")));
        var job = await client.StartTrainingAsync(
            new()
            {
                Model = "generated",
                Corpus = corpus.Id,
                Options = new() { Kind = Generated.ModelKind.Bigram },
            }
        );
        job = Wait.For(() => client.GetJobAsync(job.Id).Result is { FinishedAt: not null } ended ? ended : null);
        Assert.Equal(Generated.JobState.Succeeded, job.State);

        var answer = await client.TagAsync(
            "generated",
            new()
            {
                Text = "Maria Okafor left.",
                Marginals = true,
                Nbest = 2,
            }
        );
        using var file = await client.GetJobResultAsync(job.Id);
        var (sentence, model) = (Assert.Single(answer.Sentences), Tagger.Load(file.Stream));
        Assert.Equal(ModelKind.Bigram, model.Kind);
        Assert.Equal(model.Tag(["Maria", "Okafor", "left", "."]), sentence.Tags);
        Assert.Equal((4, 2), (sentence.Marginals.Count, sentence.Nbest.Count));

        // This is where the client keeps whatever fields the document does not name.
        Assert.Empty(sentence.AdditionalProperties);

        var refusal = await Assert.ThrowsAsync<Generated.ApiException<Generated.ProblemDetails>>(() =>
            client.CancelJobAsync(long.MaxValue)
        );
        Assert.Equal(404, refusal.Result.Status);
    }
}
