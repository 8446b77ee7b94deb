using System.Diagnostics;
using Hmm.Persistence;
using Npgsql;

namespace Hmm.Benchmarks;

/// <summary>A private Postgres and RabbitMQ, a coordinator, and workers, each a process.</summary>
internal sealed class Cluster : IDisposable
{
    private const string Services = "scripts/services.sh";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("hmm-services-");
    private readonly List<Process> hosts = [];
    private readonly string[] settings;
    private long clientBytes;

    /// <param name="place">The address that jobs may touch, under which the store lies too.</param>
    public Cluster(string place)
    {
        // The settings of docker-compose.yml.
        Bench.Run("env", "PG_OPTS=-c max_wal_size=8GB", Services, "start", folder.FullName);
        var found = Variables("env");
        (Database, Broker) = (found["DATABASE"], found["BROKER"]);
        if (place.StartsWith("s3:", StringComparison.Ordinal))
        {
            Bench.Run(Services, "s3-start", folder.FullName);
            Variables("s3.env").ToList().ForEach(pair => Environment.SetEnvironmentVariable(pair.Key, pair.Value));
        }

        settings = ["--database", Database, "--broker", Broker, "--allow", place, "--store", $"{place}/store"];
        Url = StartHost([Bench.Hmm, "serve", "--workers", "0", "--urls", "http://127.0.0.1:0", .. settings])
            .Split(' ')[^1];
    }

    public static bool IsPossible => Bench.Succeeds(Services, "check");

    public static bool HasS3 => Bench.IsInstalled(Environment.GetEnvironmentVariable("WEED") ?? "weed");

    public string Url { get; }

    public string Database { get; }

    public string Broker { get; }

    /// <summary>The most memory that any of Hmm's processes has had resident.</summary>
    public long PeakBytes => Math.Max(clientBytes, hosts.Max(host => Process.GetProcessById(host.Id).PeakWorkingSet64));

    public double WorkerSeconds => hosts.Skip(1).Sum(host => Bench.CpuSeconds(host.Id).Own);

    /// <summary>The CPU time of the coordinator, Postgres, RabbitMQ, and the clients that have ended.</summary>
    public double OtherSeconds
    {
        get
        {
            int postmaster = IdIn("pg/data/postmaster.pid");
            var sessions = File.ReadAllText($"/proc/{postmaster}/task/{postmaster}/children").Split(' ');
            int[] living = [hosts[0].Id, IdIn("mq/pid"), postmaster, .. sessions[..^1].Select(int.Parse)];
            return living.Sum(id => Bench.CpuSeconds(id).Own)
                + Bench.CpuSeconds(postmaster).Children
                + Bench.CpuSeconds(Environment.ProcessId).Children;
        }
    }

    public static Cluster? Start(string place)
    {
        Console.Write(IsPossible ? "" : "Postgres and RabbitMQ are not installed, so this is not measured.\n");
        return IsPossible ? new Cluster(place) : null;
    }

    public void AddWorker() => StartHost([Bench.Hmm, "worker", "--threads", "1", .. settings]);

    public Timed Run(params string[] args)
    {
        var run = Bench.Run([Bench.Hmm, .. args, "--server", Url]);
        clientBytes = Math.Max(clientBytes, run.PeakBytes);
        return run;
    }

    public double Sql(string query)
    {
        using var connection = new NpgsqlConnection(PostgresAddress.Parse(Database).ConnectionString);
        connection.Open();
        using var command = new NpgsqlCommand(query, connection);
        return Convert.ToDouble(command.ExecuteScalar(), null);
    }

    public void Dispose()
    {
        foreach (var host in hosts)
        {
            host.Kill();
            host.Dispose();
        }

        Bench.Run(Services, "s3-kill", folder.FullName);
        Bench.Run(Services, "stop", folder.FullName);
        folder.Delete(recursive: true);
    }

    /// <returns>The line by which the host says that it has started.</returns>
    public string StartHost(string[] command)
    {
        var host = Bench.Start(command);
        hosts.Add(host);
        var started = new TaskCompletionSource<string>();
        host.ErrorDataReceived += (_, line) =>
            _ = line.Data?.Split(' ')[0] is null or "Listening" or "Waiting" && started.TrySetResult(line.Data ?? "");
        host.BeginErrorReadLine();
        host.BeginOutputReadLine();
        return started.Task.Result;
    }

    private int IdIn(string file) => int.Parse(File.ReadLines(Path.Join(folder.FullName, file)).First(), null);

    private Dictionary<string, string> Variables(string file) =>
        File.ReadLines(Path.Join(folder.FullName, file))
            .Select(line => line.Split('=', 2))
            .ToDictionary(pair => pair[0], pair => pair[1]);
}
