using Hmm.Coordinator.Routes;
using Hmm.Persistence;

namespace Hmm.Coordinator.Description;

/// <summary>The words of the OpenAPI document, for each route under /v1. A new route needs an entry here.</summary>
internal static class Operations
{
    private const string Bytes = "application/octet-stream";
    private const string Name = "The model's name.";
    private const string NameOrVersion = "A model, as pos for the version being served or as pos@3.";

    private static readonly Dictionary<string, string> OfModel = new() { ["name"] = Name };
    private static readonly Dictionary<string, string> OfVersion = new() { ["name"] = NameOrVersion };

    private static readonly Dictionary<string, string> OfList = new()
    {
        ["limit"] = "How many to list: all by default.",
        ["offset"] = "How many to pass over first.",
        ["search"] = "Lists only those whose name contains this, in any case.",
        ["newestFirst"] = "Whether the list starts with the newest, and not the oldest.",
    };

    private static readonly Dictionary<string, string> OfJob = new(OfList)
    {
        ["id"] = "The job's number.",
        ["afterRound"] = "Leaves out the rounds up to this one.",
        ["before"] = "Lists only the jobs with a lower number than this.",
        ["limit"] = "How many to list: 50 by default.",
        ["search"] = "Lists only the jobs in this state, of this kind, or whose model's name contains this.",
        [Wire.IdempotencyKey] = "A submission that is repeated with the same key and body answers with the same job.",
    };

    private static readonly Dictionary<string, string> OfUpload = new()
    {
        ["name"] = "What to call it. With no name, it goes by its id.",
        ["tagged"] = "Whether skipInvalid also leaves out the sentences that lack a tag.",
        ["model"] = "A model whose remembered columns are looked for, where no other parameter names them.",
    };

    private static readonly Dictionary<string, Operation> ByRoute = new()
    {
        ["POST models/{name}/tag"] = new("Tag", "Tag sentences now", 404, 422, 429)
        {
            Parameters = OfVersion,
            Writes = typeof(TagResponse),
        },
        ["POST models/{name}/explain"] = new("Explain", "Draw how a sentence is tagged", 404, 422, 429)
        {
            Parameters = OfVersion,
            Gives = ["image/svg+xml"],
        },
        ["GET models/{name}/transitions"] = new(
            "GetTransitions",
            "Show how a model goes from tag to tag",
            404,
            422,
            429
        )
        {
            Parameters = OfVersion,
        },
        ["GET models/{name}/neighbours"] = new("GetNeighbours", "List the words nearest to a word", 404, 422, 429)
        {
            Parameters = new(OfVersion) { ["word"] = "Any word.", ["count"] = "How many to list: 10 by default." },
        },
        ["GET models"] = new("ListModels", "List the models with their versions", 413) { Parameters = OfList },
        ["GET models/{name}/comparison"] = new("CompareModels", "Compare two versions on a corpus", 404, 422, 429)
        {
            Parameters = new(OfVersion) { ["with"] = "The other.", ["corpus"] = "A stored corpus's name or id." },
        },
        ["GET models/{name}"] = new("GetModel", "Show a model with its versions", 404) { Parameters = OfModel },
        ["GET models/{name}/file"] = new("PullModel", "Fetch a model file", 404)
        {
            Parameters = OfVersion,
            Gives = [Bytes],
        },
        ["POST models/{name}/versions"] = new("PushModel", "Store a model file as the next version", 413, 422, 429)
        {
            Parameters = new(OfModel) { ["publish"] = "Whether it is served at once, as it is by default." },
            Takes = Bytes,
        },
        ["POST models/{name}/promote"] = new("PromoteModel", "Serve a version", 404)
        {
            Parameters = new() { ["name"] = "The version, as pos@3." },
        },
        ["POST models/{name}/rollback"] = new(
            "RollBackModel",
            "Serve the latest earlier version that was published",
            404,
            409
        )
        {
            Parameters = OfModel,
        },
        ["DELETE models/{name}"] = new("DeleteModel", "Delete a model, or one version", 404, 409)
        {
            Parameters = new() { ["name"] = "A whole model, as pos, or a version that is not being served, as pos@3." },
        },
        ["GET corpora"] = new("ListCorpora", "List the stored corpora", 413) { Parameters = OfList },
        ["POST corpora"] = new("UploadCorpus", "Store a corpus", 404, 413, 422, 429)
        {
            Parameters = OfUpload,
            QueryOptions = typeof(CorpusOptions),
            Takes = Bytes,
        },
        ["POST corpora/in-place"] = new("ListCorpus", "Make a corpus of files that stay where they lie", 422, 429)
        {
            Parameters = OfUpload,
            QueryOptions = typeof(CorpusOptions),
        },
        ["POST corpora/files"] = new("UploadFiles", "Store a form's files as they are, each with its name", 422, 429)
        {
            Parameters = OfUpload,
            QueryOptions = typeof(CorpusOptions),
            Takes = "multipart/form-data",
        },
        ["DELETE corpora/{name}"] = new("DeleteCorpus", "Delete a corpus", 404, 409)
        {
            Parameters = new() { ["name"] = "The corpus's name or id." },
        },
        ["POST jobs/train"] = new("StartTraining", "Start training on tagged sentences", 404, 409, 422, 429)
        {
            Parameters = OfJob,
        },
        ["POST jobs/em"] = new("StartEm", "Start Baum-Welch", 404, 409, 422, 429) { Parameters = OfJob },
        ["POST jobs/vectors"] = new("StartVectors", "Start learning word vectors from raw text", 404, 409, 422, 429)
        {
            Parameters = OfJob,
        },
        ["POST jobs/tag"] = new("StartTagging", "Start tagging a stored corpus", 404, 409, 422, 429)
        {
            Parameters = OfJob,
        },
        ["GET jobs"] = new("ListJobs", "List jobs, the newest first", 413) { Parameters = OfJob },
        ["GET jobs/{id}"] = new("GetJob", "Show a job and how far it has come", 404) { Parameters = OfJob },
        ["GET jobs/{id}/result"] = new("GetJobResult", "Fetch a job's tagged text, or its model file", 404, 409)
        {
            Parameters = OfJob,
            Gives = [Bytes, "text/plain"],
        },
        ["GET jobs/{id}/request"] = new("GetJobRequest", "Show the request that would start a job anew", 404)
        {
            Parameters = OfJob,
        },
        ["POST jobs/{id}/cancel"] = new("CancelJob", "Stop a job", 404, 409) { Parameters = OfJob },
        ["POST jobs/{id}/retry"] = new("RetryJob", "Go on with a failed or cancelled job", 404, 409, 429)
        {
            Parameters = OfJob,
        },
        ["DELETE jobs/{id}"] = new("DeleteJob", "Delete a job that has ended, with its output", 404, 409)
        {
            Parameters = OfJob,
        },
        ["GET workers"] = new("ListWorkers", "List the workers that are alive"),
    };

    public static Operation Of(Microsoft.AspNetCore.Mvc.ApiExplorer.ApiDescription route)
    {
        string path = route.RelativePath!["v1/".Length..].TrimEnd('/').Replace(":long", "", StringComparison.Ordinal);
        return ByRoute[$"{route.HttpMethod} {path}"];
    }
}
