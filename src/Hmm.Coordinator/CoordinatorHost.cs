using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Hmm.Coordinator.Description;
using Hmm.Coordinator.Routes;
using Hmm.Coordinator.WebConsole;
using Hmm.Hosting;
using Hmm.Persistence;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Hmm.Coordinator;

/// <summary>The host that users talk to. It holds no state of its own, so several may run.</summary>
internal static partial class CoordinatorHost
{
    /// <param name="args">Settings, as <c>--key value</c>.</param>
    /// <param name="consumers">What takes tasks in the same process, if anything does.</param>
    public static WebApplication Build(string[] args, TaskConsumers? consumers = null)
    {
        var builder = WebHosting.CreateBuilder(args);
        var limits = builder.AddLimits();
        builder.AddCluster(consumers);
        builder
            .Services.AddSingleton<CorpusUpload>()
            .AddSingleton<ManifestWriter>()
            .AddSingleton<OutputPlan>()
            .AddSingleton<JobStore>()
            .AddSingleton<JobStatus>()
            .AddSingleton<ServedModels>()
            .AddHostedService(services => services.GetRequiredService<ServedModels>())
            .AddHostedService<Sweeper>()
            .AddHostedService<Janitor>()
            .AddSingleton<BlobSweep>()
            .AddHostedService<StoreKeeper>()
            .AddProblemDetails(problems => problems.CustomizeProblemDetails = Problems.Explain)
            .AddExceptionHandler<Problems>()
            .AddApiDescription()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json => ConfigureBodies(Wire.Configure(json.SerializerOptions)));

        var app = builder.Build();
        WarnOfLoneTaggingKey(app);
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.UseGate();
        app.UseRateLimiter();
        app.MapApiDescription();
        app.MapConsole();
        var api = app.MapGroup("/v1").WithMetadata(Access.Full);
        api.MapCorpora(limits);
        api.MapInPlace(limits);
        api.MapJobs();
        api.MapModels(limits);
        api.MapInsights();
        api.MapGroup("").WithMetadata(Access.Tag).AsTagging().MapTagging();
        return app;
    }

    private static void ConfigureBodies(JsonSerializerOptions json)
    {
        json.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        json.TypeInfoResolver = json.TypeInfoResolver!.WithAddedModifier(TagRequest.AddOptions);
    }

    private static void WarnOfLoneTaggingKey(WebApplication app)
    {
        bool lacksFullKey = string.IsNullOrWhiteSpace(app.Configuration[ApiKeys.FullKey]);
        if (lacksFullKey && app.Services.GetRequiredService<ApiKeys>().Any)
        {
            LoneTaggingKey(app.Logger);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "There is a tagging key and no full key, so nobody can start jobs, change models or use the console here. "
            + "To allow those, set HMM_API_KEY too."
    )]
    private static partial void LoneTaggingKey(ILogger log);
}
