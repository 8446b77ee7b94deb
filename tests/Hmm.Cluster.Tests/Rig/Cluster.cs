using System.Data.Common;
using System.Globalization;
using System.Net.Http.Json;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Persistence;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Hmm.ClusterTests;

/// <summary>
/// A cluster of real processes with a database of its own, and the ways that a user has of talking to it.
/// </summary>
internal sealed class Cluster : IDisposable
{
    /// <summary>A short lease, so that tests do not wait long for a dead worker's task.</summary>
    public const int LeaseSeconds = 3;

    private readonly List<Host> hosts = [];
    private readonly string[] settings;

    private Cluster(Uri database, string[] settings)
    {
        (Database, this.settings) = (database, [$"Hmm__LeaseSeconds={LeaseSeconds}", .. settings]);
        Client = new Server(
            Url,
            settings.FirstOrDefault(s => s.StartsWith("HMM_API_KEY=", StringComparison.Ordinal))?.Split('=', ',')[1]
        );
        Http = HttpFor(Url);
    }

    public string Url { get; } = $"http://127.0.0.1:{Host.FreePort()}";

    /// <summary>Its address in Postgres, or null if it is embedded.</summary>
    public Uri Database { get; }

    public TemporaryFolder Folder { get; } = new();

    public Host Coordinator => hosts[0];

    public List<Host> Workers { get; } = [];

    public Server Client { get; }

    public HttpClient Http { get; }

    public static Cluster Embedded(params string[] settings)
    {
        var cluster = new Cluster(null, settings);
        cluster.Add(["serve", "--urls", cluster.Url, "--data", cluster.Folder["data"], "--workers", "2"]);
        return cluster.Started();
    }

    /// <summary>
    /// Starts a coordinator and workers of one thread each, all at once, on an empty database and empty queues.
    /// </summary>
    public static Cluster Distributed(int workers, params string[] settings) =>
        On(NewDatabase(), workers, settings).Started();

    /// <summary>The same on a given database, without waiting for the processes to start.</summary>
    public static Cluster On(Uri database, int workers, params string[] settings)
    {
        Queues.Delete();
        var cluster = new Cluster(
            database,
            [
                $"ConnectionStrings__Database={database}",
                $"ConnectionStrings__Broker={Services.Shared.Broker}",
                .. settings,
            ]
        );
        cluster.AddCoordinator(cluster.Url);
        for (int i = 0; i < workers; i++)
        {
            cluster.AddWorker();
        }

        return cluster;
    }

    public static Uri NewDatabase()
    {
        string name = $"hmm_{Guid.NewGuid():N}";
        using var server = Connect(Services.Shared.Postgres);
        new NpgsqlCommand($"CREATE DATABASE {name}", server).ExecuteNonQuery();
        return new Uri(Services.Shared.Postgres, name);
    }

    public static NpgsqlConnection Connect(Uri database)
    {
        var address = PostgresAddress.Parse(database.AbsoluteUri);
        address.Pooling = false;
        var connection = new NpgsqlConnection(address.ConnectionString);
        connection.Open();
        return connection;
    }

    public static HttpClient HttpFor(string url) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(url) };

    public Host AddCoordinator(string url) => Add(["serve", "--urls", url, "--workers", "0"]);

    public Host AddWorker(int threads = 1, params string[] more)
    {
        Workers.Add(Add(["worker", "--threads", $"{threads}"], more));
        return Workers[^1];
    }

    /// <summary>Starts the processes that have ended, and waits until all have started.</summary>
    public Cluster Started()
    {
        hosts.FindAll(host => !host.IsRunning).ForEach(host => host.Start());
        hosts.ForEach(host => host.Started());
        return this;
    }

    public void KillAll() => hosts.ForEach(host => host.Kill());

    /// <summary>Runs a command against the cluster.</summary>
    public Exit Hmm(params string[] args) => Tool.Run([.. args, "--server", Url]);

    /// <returns>The corpus's id.</returns>
    public string Upload(string path) =>
        Client.Post<CorpusInfo>("corpora", new ByteArrayContent(File.ReadAllBytes(path))).Id;

    public JobInfo Job(long id) => Client.Get<JobInfo>($"jobs/{id}");

    public JobInfo Ended(long id) => Wait.For(() => Job(id) is { FinishedAt: not null } job ? job : null);

    /// <summary>Waits for a job, which must succeed, and fetches its model or its output.</summary>
    public byte[] Result(long id)
    {
        var job = Ended(id);
        Assert.True(job.State == JobState.Succeeded, job.Error);
        using var result = new MemoryStream();
        Client.Download($"jobs/{id}/result", result);
        return result.ToArray();
    }

    public HttpResponseMessage Post(string path, object body) =>
        Http.Send(
            new(HttpMethod.Post, path)
            {
                Content = body as HttpContent ?? JsonContent.Create(body, options: Wire.Options),
            }
        );

    public HttpResponseMessage Get(string path) => Http.Send(new(HttpMethod.Get, path));

    /// <summary>Calls the tagging route, which must answer.</summary>
    public Tagged Tag(string model, params string[] tokens) =>
        Tagged.From(Post($"/v1/models/{model}/tag", new { sentences = new[] { tokens } }));

    /// <returns>The first row of the query's result.</returns>
    public object[] Sql(string query)
    {
        using DbConnection connection = Database is null
            ? new SqliteConnection($"Data Source={Folder["data/hmm.db"]};Pooling=false")
            : Connect(Database);
        if (Database is null)
        {
            connection.Open();
        }

        using var command = connection.CreateCommand();
        command.CommandText = query;
        using var reader = command.ExecuteReader();
        return reader.Read() ? [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)] : null;
    }

    /// <param name="rows">What follows FROM.</param>
    public long Count(string rows) =>
        Convert.ToInt64(Sql($"SELECT count(*) FROM {rows}")[0], CultureInfo.InvariantCulture);

    public void Dispose()
    {
        if (
            TestContext.Current.TestOutputHelper is { } output
            && TestContext.Current.PipelineStage == TestPipelineStage.TestExecution
        )
        {
            hosts.ForEach(host => output.WriteLine(host.Log));
        }

        hosts.ForEach(host => host.Dispose());
        Client.Dispose();
        Http.Dispose();
        Folder.Dispose();
    }

    private Host Add(string[] args, params string[] more)
    {
        hosts.Add(new Host(args, [.. settings, .. more]));
        return hosts[^1];
    }
}
