using System.Text.Json.Serialization;
using Hmm.Contracts;
using Hmm.Coordinator.Routes;
using Hmm.Hosting;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Hmm.Coordinator;

/// <summary>The host that users talk to. It holds no state of its own, so several may run.</summary>
internal static class CoordinatorHost
{
    private const string DefaultUrl = "http://127.0.0.1:5080";

    /// <param name="args">Settings, as <c>--key value</c>.</param>
    /// <param name="consumers">What takes tasks in the same process, if anything does.</param>
    /// <param name="more">Adds the services that those need.</param>
    public static WebApplication Build(string[] args, TaskConsumers? consumers = null, Action<IHostApplicationBuilder>? more = null)
    {
        var builder = WebApplication.CreateSlimBuilder(new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
        builder.Configuration["urls"] ??= DefaultUrl;
        builder.AddCluster(consumers);
        more?.Invoke(builder);
        builder.Services
            .AddSingleton<CorpusUpload>()
            .AddSingleton<JobStore>()
            .AddSingleton<ServedModels>()
            .AddHostedService(services => services.GetRequiredService<ServedModels>())
            .AddHostedService<Sweeper>()
            .AddProblemDetails()
            .AddExceptionHandler<Problems>()
            .AddOpenApi()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json =>
                Wire.Configure(json.SerializerOptions).UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow);

        var app = builder.Build();
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.MapProbes();
        app.MapOpenApi();
        var api = app.MapGroup("/v1");
        api.MapCorpora();
        api.MapJobs();
        api.MapModels();
        api.MapTagging();
        return app;
    }
}
