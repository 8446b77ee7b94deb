using Hmm.Hosting;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Hmm.Worker;

/// <summary>A host that takes tasks: alone, or in one process with a coordinator.</summary>
internal static class WorkerHost
{
    public static TaskConsumers Consumers { get; } =
        new(typeof(TrainingConsumer), typeof(TaggingConsumer), AddServices);

    /// <summary>
    /// A worker on its own. It opens a port, for probes and metrics, only if it is given <c>--urls</c>.
    /// </summary>
    public static IHost Build(string[] args)
    {
        var given = new ConfigurationBuilder()
            .AddEnvironmentVariables("ASPNETCORE_")
            .AddEnvironmentVariables()
            .AddCommandLine(args)
            .Build();
        var settings = ClusterSettings.From(given);
        OptionException.ThrowIf(
            settings.IsEmbedded,
            "A worker needs --database and --broker. `hmm serve` runs without them."
        );
        OptionException.ThrowIf(settings.Threads == 0, "--threads must be at least 1.");
        if (string.IsNullOrEmpty(given["urls"]))
        {
            var quiet = Host.CreateApplicationBuilder(
                new HostApplicationBuilderSettings { Args = args, ContentRootPath = AppContext.BaseDirectory }
            );
            quiet.AddCluster(Consumers);
            return quiet.Build();
        }

        var builder = WebHosting.CreateBuilder(args);
        builder.AddCluster(Consumers);
        var app = builder.Build();
        app.UseGate();
        return app;
    }

    private static void AddServices(IServiceCollection services) =>
        services
            .AddSingleton<TaskResults>()
            .AddSingleton<Updates>()
            .AddSingleton<SplitStore>()
            .AddSingleton<SplitSource>()
            .AddSingleton<Cutter>()
            .AddSingleton<OutputWriter>()
            .AddSingleton<KeptUpdates>()
            .AddSingleton<CachedMaps>()
            .AddSingleton<TrainingWork>()
            .AddSingleton<Heartbeat>()
            .AddSingleton<TaskRunner>()
            .AddSingleton<TrainingCache>()
            .AddHostedService(provider => provider.GetRequiredService<Heartbeat>());
}
