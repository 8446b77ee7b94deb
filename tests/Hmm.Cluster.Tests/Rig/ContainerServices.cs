using DotNet.Testcontainers.Containers;
using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;

namespace Hmm.ClusterTests;

/// <summary>
/// Containers, of the images that docker-compose.yml names. Their ports are fixed, to outlast a restart.
/// </summary>
internal sealed class ContainerServices : Services
{
    private readonly PostgreSqlContainer postgres;
    private readonly RabbitMqContainer rabbit;

    public ContainerServices()
    {
        var (password, databasePort, brokerPort) = (Guid.NewGuid().ToString("N"), Host.FreePort(), Host.FreePort());
        postgres = new PostgreSqlBuilder("postgres:17")
            .WithPassword(password)
            .WithCreateParameterModifier(create =>
                create.HostConfig.PortBindings["5432/tcp"] = [
                    new() { HostIP = "127.0.0.1", HostPort = $"{databasePort}" },
                ]
            )
            .Build();
        rabbit = new RabbitMqBuilder("rabbitmq:4.1")
            .WithUsername("hmm")
            .WithPassword(password)
            .WithCreateParameterModifier(create =>
                create.HostConfig.PortBindings["5672/tcp"] = [
                    new() { HostIP = "127.0.0.1", HostPort = $"{brokerPort}" },
                ]
            )
            .Build();
        Task.WaitAll(postgres.StartAsync(), rabbit.StartAsync());
        Postgres = new Uri($"postgres://postgres:{password}@127.0.0.1:{databasePort}/postgres");
        Broker = new Uri($"amqp://hmm:{password}@127.0.0.1:{brokerPort}/");
    }

    public override Uri Postgres { get; }

    public override Uri Broker { get; }

    /// <summary>Testcontainers looks for Docker as soon as a container is built, and throws if there is none.</summary>
    public static bool AreAvailable()
    {
        if (
            !File.Exists("/var/run/docker.sock")
            && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("DOCKER_HOST"))
        )
        {
            return false;
        }

        return DotNet.Testcontainers.Configurations.TestcontainersSettings.OS.DockerEndpointAuthConfig is not null;
    }

    /// <remarks>A container can only be stopped, so here a crash is a fast shutdown too.</remarks>
    public override void StopPostgres(bool crash) => postgres.StopAsync().Wait();

    public override void StartPostgres() => postgres.StartAsync().Wait();

    public override void KillBroker() => rabbit.StopAsync().Wait();

    public override void StartBroker() => rabbit.StartAsync().Wait();

    public override void ControlBroker(params string[] args) =>
        Assert.Equal(0, rabbit.ExecAsync(["rabbitmqctl", .. args]).Result.ExitCode);

    public override void Freeze() => Task.WaitAll(postgres.PauseAsync(), rabbit.PauseAsync());

    public override void Wake() => Task.WaitAll(postgres.UnpauseAsync(), rabbit.UnpauseAsync());

    public override void Dispose() => Task.WaitAll(postgres.DisposeAsync().AsTask(), rabbit.DisposeAsync().AsTask());

    protected override void RunBesidePostgres(Func<string, string> command)
    {
        ExecResult result = postgres
            .ExecAsync(["bash", "-o", "pipefail", "-c", command("postgres://postgres@/")])
            .Result;
        Assert.True(result.ExitCode == 0, result.Stderr);
    }
}
