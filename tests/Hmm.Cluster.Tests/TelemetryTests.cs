using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Hmm.Contracts;

namespace Hmm.ClusterTests;

[Collection(Services.Collection)]
public sealed class TelemetryTests
{
    [Fact]
    public void A_worker_joins_the_submitters_trace_and_reports_its_health_and_its_tokens()
    {
        using var collector = new Collector();
        string url = $"http://127.0.0.1:{Host.FreePort()}";
        using var cluster = Cluster.On(
            Cluster.NewDatabase(),
            workers: 0,
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Url}",
            "OTEL_LOGS_EXPORTER=none",
            "OTEL_BLRP_SCHEDULE_DELAY=100",
            "OTEL_METRIC_EXPORT_INTERVAL=500",
            "OTEL_BSP_SCHEDULE_DELAY=100",
            "Logging__Console__FormatterName=json"
        );
        cluster.AddWorker(1, $"ASPNETCORE_URLS={url}", "OTEL_SERVICE_NAME=the-worker");
        using var worker = Cluster.HttpFor(url);
        byte[] trace = Guid.NewGuid().ToByteArray();
        cluster
            .Started()
            .Http.DefaultRequestHeaders.Add("traceparent", $"00-{Convert.ToHexStringLower(trace)}-00000000000000a1-01");

        cluster
            .Post(
                "/v1/jobs/train",
                new
                {
                    model = "pos",
                    corpus = cluster.Upload(Work.Train),
                    options = Work.Count,
                }
            )
            .EnsureSuccessStatusCode();
        long tokens = cluster.Ended(1).Tokens;

        Wait.Until(() =>
            collector.Traces.Any(batch =>
                Holds(batch, "the-worker"u8) && Holds(batch, "hmm.shard"u8) && Holds(batch, trace)
            )
        );
        Wait.Until(() => Get("/readyz") == "Healthy");
        Assert.Matches($$"""hmm_tokens_total\{.*kind="map".*\} {{tokens}}\b""", Get("/metrics"));
        Assert.Matches("""hmm_task_duration_seconds_count\{.*kind="map".*\} 4\b""", Get("/metrics"));
        Assert.Contains("hmm_task_retries_total", Get("/metrics"));
        cluster.Tag("pos", "two", "tokens");
        Wait.Until(() =>
            Regex.IsMatch(cluster.Get("/metrics").Text(), """hmm_tokens_total\{.*kind="request".*\} 2\b""")
        );
        Assert.Contains("http_server_request_duration_seconds", cluster.Get("/metrics").Text());
        Wait.Until(() =>
            cluster.Client.Get<WorkerInfo[]>("workers") is [{ Threads: 1, Tasks: 0 } only] && only.Tokens == tokens
        );
        var accepted = JsonElement.Parse(
            cluster.Coordinator.Log.Split('\n').Single(line => line.Contains("accepted", StringComparison.Ordinal))
        );
        Assert.Equal("pos", accepted.GetProperty("State").GetProperty("Model").GetString());

        Wait.Until(() => collector.Paths.ContainsKey("/v1/metrics"));
        Assert.Equal(["/v1/metrics", "/v1/traces"], collector.Paths.Keys.Order());

        string Get(string path) => worker.Send(new(HttpMethod.Get, path)).Text();

        static bool Holds(byte[] batch, ReadOnlySpan<byte> part) => batch.AsSpan().IndexOf(part) >= 0;
    }

    /// <summary>Stands in for an OpenTelemetry collector, and keeps the traces that it is sent.</summary>
    private sealed class Collector : IDisposable
    {
        private readonly HttpListener listener = new();

        public Collector()
        {
            listener.Prefixes.Add(Url);
            listener.Start();
            _ = Task.Run(Listen);
        }

        public string Url { get; } = $"http://127.0.0.1:{Host.FreePort()}/";

        public ConcurrentQueue<byte[]> Traces { get; } = [];

        public ConcurrentDictionary<string, bool> Paths { get; } = [];

        public void Dispose() => listener.Close();

        private async Task Listen()
        {
            while (await listener.GetContextAsync() is { } context)
            {
                using var body = new MemoryStream();
                await context.Request.InputStream.CopyToAsync(body);
                Traces.Enqueue(context.Request.RawUrl == "/v1/traces" ? body.ToArray() : []);
                Paths[context.Request.RawUrl] = true;
                context.Response.Close();
            }
        }
    }
}
