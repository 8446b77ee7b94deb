using Hmm.Persistence;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Models;
using Hmm.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Hmm.Hosting;

/// <summary>What the coordinator and the workers both need: the database, the bus, logs and telemetry.</summary>
internal static class ClusterServices
{
    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(3);

    /// <summary>How long a host has, after it has drained, to give back what it could not finish.</summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(4);

    /// <param name="builder">The host.</param>
    /// <param name="consumers">What takes tasks in this process, if anything does.</param>
    public static void AddCluster(this IHostApplicationBuilder builder, TaskConsumers? consumers)
    {
        var settings = ClusterSettings.From(builder.Configuration);
        var database = settings.Database is { } address
            ? Database.Postgres(address, ClusterSettings.ProcessName)
            : Database.Sqlite(settings.Data);
        var services = builder
            .Services.AddSingleton(settings)
            .AddSingleton(settings.Timing)
            .AddSingleton(_ => database)
            .AddSingleton(new BlobStore(database, settings.Store))
            .AddSingleton(new AllowList(settings.Allow, settings.Store))
            .AddSingleton<CorpusStore>()
            .AddSingleton<Manifests>()
            .AddSingleton<TaggedText>()
            .AddSingleton<Outputs>()
            .AddSingleton<OutputTidier>()
            .AddSingleton<ModelStore>()
            .AddSingleton<LoadedModels>()
            .AddSingleton<JobWork>()
            .AddSingleton<TaskOutbox>()
            .AddSingleton<TaskLeases>()
            .AddSingleton<WorkerRoll>()
            .AddSingleton<Leftovers>()
            .AddSingleton<Dispatcher>()
            .AddHostedService<DatabaseStartup>()
            .Configure<HostOptions>(host =>
                host.ShutdownTimeout = TimeSpan.FromSeconds(settings.Timing.DrainSeconds) + Farewell
            );
        var probes = services.AddHealthChecks().AddCheck<DatabaseStartup>("database", timeout: ProbeTimeout);
        if (settings.Broker is not null)
        {
            services.AddSingleton<BrokerLink>().AddHostedService(provider => provider.GetRequiredService<BrokerLink>());
            probes.AddCheck<BrokerLink>("broker", timeout: ProbeTimeout);
        }

        // Services stop in the reverse of this order, so a worker's heartbeat goes on while the bus drains.
        consumers = settings.Threads > 0 ? consumers : null;
        consumers?.AddServices(services);
        services.AddBus(settings, consumers);
        _ = settings.Broker is null ? services : services.AddHostedService<BusKeeper>();
        builder.AddLogs();
        builder.AddTelemetry();
    }
}
