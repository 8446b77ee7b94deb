using System.Diagnostics;

namespace Hmm.Benchmarks;

/// <summary>A private Postgres and RabbitMQ, a coordinator, and one-thread workers, each a process.</summary>
internal sealed class Cluster : IDisposable
{
    private const string Services = "scripts/services.sh";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("hmm-services-");
    private readonly List<Process> hosts = [];
    private readonly string[] addresses;
    private long clientBytes;

    public Cluster()
    {
        // The settings of docker-compose.yml.
        Bench.Run("env", "PG_OPTS=-c max_wal_size=8GB", Services, "start", folder.FullName);
        string[] found = Bench
            .Run("bash", "-c", """. "$1/env"; echo "$DATABASE"; echo "$BROKER" """, "bash", folder.FullName)
            .Output.Split('\n');
        addresses = ["--database", found[0], "--broker", found[1]];
        Url = StartHost("serve", "--workers", "0", "--urls", "http://127.0.0.1:0").Split(' ')[^1];
    }

    public static bool IsPossible => Bench.Succeeds(Services, "check");

    public string Url { get; }

    /// <summary>The most memory that any of Hmm's processes has had resident.</summary>
    public long PeakBytes => Math.Max(clientBytes, hosts.Max(host => Process.GetProcessById(host.Id).PeakWorkingSet64));

    public void AddWorker() => StartHost("worker", "--threads", "1");

    public Timed Run(params string[] args)
    {
        var run = Bench.Run([Bench.Hmm, .. args, "--server", Url]);
        clientBytes = Math.Max(clientBytes, run.PeakBytes);
        return run;
    }

    public void Dispose()
    {
        foreach (var host in hosts)
        {
            host.Kill();
            host.Dispose();
        }

        Bench.Run(Services, "stop", folder.FullName);
        folder.Delete(recursive: true);
    }

    /// <returns>The line by which the host says that it has started.</returns>
    private string StartHost(params string[] args)
    {
        var host = Bench.Start([Bench.Hmm, .. args, .. addresses]);
        hosts.Add(host);
        var started = new TaskCompletionSource<string>();
        host.ErrorDataReceived += (_, line) =>
            _ = line.Data?.Split(' ')[0] is null or "Listening" or "Waiting" && started.TrySetResult(line.Data ?? "");
        host.BeginErrorReadLine();
        return started.Task.Result;
    }
}
