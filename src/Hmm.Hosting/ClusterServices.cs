using Hmm.Persistence;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Hmm.Hosting;

/// <summary>What the coordinator and the workers both need: the database, the bus, logs and probes.</summary>
internal static class ClusterServices
{
    /// <param name="builder">The host.</param>
    /// <param name="consumers">What takes tasks in this process, if anything does.</param>
    public static void AddCluster(this IHostApplicationBuilder builder, TaskConsumers? consumers)
    {
        var settings = ClusterSettings.From(builder.Configuration);
        var database = settings.Database is { } address ? Database.Postgres(address) : Database.Sqlite(settings.Data);
        builder.Services
            .AddSingleton(settings)
            .AddSingleton(settings.Timing)
            .AddSingleton(_ => database)
            .AddSingleton<CorpusStore>()
            .AddSingleton<ModelStore>()
            .AddSingleton<LoadedModels>()
            .AddSingleton<JobWork>()
            .AddSingleton<TaskLeases>()
            .AddSingleton<Dispatcher>()
            .AddHostedService<DatabaseStartup>()
            .AddBus(settings, consumers);
        builder.Services.AddHealthChecks().AddCheck<DatabaseStartup>("database");
        builder.AddLogs();
    }

    /// <summary>/healthz says that the process answers, and /readyz that it reaches the database and the broker.</summary>
    public static void MapProbes(this IEndpointRouteBuilder routes)
    {
        routes.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        routes.MapHealthChecks("/readyz");
    }

    private static void AddLogs(this IHostApplicationBuilder builder)
    {
        builder.Logging.ClearProviders()
            .AddSimpleConsole(console => (console.SingleLine, console.TimestampFormat) = (true, "HH:mm:ss "))
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        // The defaults come first, so that any other configuration overrides them.
        builder.Configuration.Sources.Insert(0, new MemoryConfigurationSource
        {
            InitialData = new Dictionary<string, string?>
            {
                ["Logging:LogLevel:Default"] = "Warning",
                ["Logging:LogLevel:Hmm"] = "Information",
                ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "None",
            },
        });
    }
}
