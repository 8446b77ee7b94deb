using System.Diagnostics;

[assembly: AssemblyFixture(typeof(Hmm.ClusterTests.Services.Cleanup))]

namespace Hmm.ClusterTests;

/// <summary>The one Postgres and the one RabbitMQ of a test run, which tests may stop and start.</summary>
internal abstract class Services : IDisposable
{
    /// <summary>
    /// The tests that use them. Clusters on one broker would take each other's messages, so these take turns.
    /// </summary>
    public const string Collection = "Postgres and RabbitMQ";

    private static readonly Lazy<Services> Started = new(() =>
        ContainerServices.AreAvailable() ? new ContainerServices()
        : ProcessServices.AreAvailable() ? new ProcessServices()
        : null
    );

    public static Services Shared
    {
        get
        {
            Assert.SkipWhen(Started.Value is null, "Needs Docker, or: sudo apt-get install postgresql rabbitmq-server");
            return Started.Value;
        }
    }

    public abstract Uri Postgres { get; }

    public abstract Uri Broker { get; }

    public abstract void StopPostgres(bool crash);

    public abstract void StartPostgres();

    public abstract void KillBroker();

    public abstract void StartBroker();

    /// <summary>Runs rabbitmqctl.</summary>
    public abstract void ControlBroker(params string[] args);

    /// <summary>Leaves both servers' sockets open with nobody behind them, as when their machine is cut off.</summary>
    public abstract void Freeze();

    public abstract void Wake();

    /// <summary>Copies one database into another, by pg_dump and pg_restore with the manual's options.</summary>
    public void BackUpAndRestore(string from, string to) =>
        RunBesidePostgres(url =>
            $"pg_dump --format=custom {url}{from} | pg_restore --no-owner --exit-on-error --dbname={url}{to}"
        );

    public abstract void Dispose();

    /// <param name="command">
    /// Makes a shell command from the server's URL, which ends where a database's name goes.
    /// </param>
    protected abstract void RunBesidePostgres(Func<string, string> command);

    public sealed class Cleanup : IDisposable
    {
        public void Dispose()
        {
            if (Started.IsValueCreated)
            {
                Started.Value?.Dispose();
            }
        }
    }
}

/// <summary>Private processes on loopback, by scripts/services.sh.</summary>
internal sealed class ProcessServices : Services
{
    private readonly TemporaryFolder folder = new();

    public ProcessServices()
    {
        Script("start", folder.Root).Succeeded();
        var settings = File.ReadLines(folder["env"])
            .Select(line => line.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        (Postgres, Broker) = (new Uri(settings["DATABASE"]), new Uri(settings["BROKER"]));
    }

    public override Uri Postgres { get; }

    public override Uri Broker { get; }

    public static bool AreAvailable() => OperatingSystem.IsLinux() && Script("check").Code == 0;

    public override void StopPostgres(bool crash) => Script(crash ? "pg-crash" : "pg-stop", folder.Root).Succeeded();

    public override void StartPostgres() => Script("pg-start", folder.Root).Succeeded();

    public override void KillBroker() => Script("mq-kill", folder.Root).Succeeded();

    public override void StartBroker() => Script("mq-start", folder.Root).Succeeded();

    public override void ControlBroker(params string[] args) => Script(["mq-ctl", folder.Root, .. args]).Succeeded();

    public override void Freeze() => Script("freeze", folder.Root).Succeeded();

    public override void Wake() => Script("wake", folder.Root).Succeeded();

    public override void Dispose()
    {
        Script("stop", folder.Root).Succeeded();
        folder.Dispose();
    }

    protected override void RunBesidePostgres(Func<string, string> command) =>
        Tool.Run(new ProcessStartInfo("bash", ["-o", "pipefail", "-c", command(new Uri(Postgres, "/").AbsoluteUri)]))
            .Succeeded();

    public static Exit Script(params string[] args) =>
        Tool.Run(new ProcessStartInfo("bash", [Path.Join(Repository.Root, "scripts", "services.sh"), .. args]));
}
