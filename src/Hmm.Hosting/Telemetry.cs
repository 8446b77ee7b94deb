using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Hmm.Hosting;

/// <summary>
/// Traces and metrics. Nothing leaves the process unless /metrics is asked or a collector is configured.
/// </summary>
internal static class Telemetry
{
    private const string Name = "Hmm";
    private const int GrpcPort = 4317;

    public static ActivitySource Source { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    public static Counter<long> Tokens { get; } =
        Meter.CreateCounter<long>("hmm.tokens", description: "Tokens mapped or tagged.");

    public static Counter<long> Retries { get; } =
        Meter.CreateCounter<long>("hmm.task.retries", description: "Attempts at a task after its first.");

    public static Gauge<int> TasksWaiting { get; } =
        Meter.CreateGauge<int>("hmm.tasks.waiting", description: "Tasks that no worker has.");

    public static Histogram<double> TaskSeconds { get; } =
        Meter.CreateHistogram(
            "hmm.task.duration",
            "s",
            "From a task's claim to its stored result.",
            tags: null,
            new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300] }
        );

    public static void AddTelemetry(this IHostApplicationBuilder builder)
    {
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource
                    .AddService("hmm", serviceInstanceId: ClusterSettings.ProcessName)
                    .AddEnvironmentVariableDetector()
            )
            .WithMetrics(metrics =>
                metrics.AddMeter(Name, "Microsoft.AspNetCore.Hosting", "System.Runtime").AddPrometheusExporter()
            );
        var settings = builder.Configuration;
        if (!Uri.TryCreate(settings["OTEL_EXPORTER_OTLP_ENDPOINT"], UriKind.Absolute, out var collector))
        {
            return;
        }

        // OpenTelemetry's default is HTTP, and that of its .NET library gRPC, which has a port of its own.
        settings["OTEL_EXPORTER_OTLP_PROTOCOL"] ??= collector.Port == GrpcPort ? "grpc" : "http/protobuf";
        if (Exports("TRACES"))
        {
            telemetry.WithTracing(all => all.AddSource(Name, "MassTransit", "Microsoft.AspNetCore").AddOtlpExporter());
        }

        _ = Exports("METRICS") ? telemetry.WithMetrics(metrics => metrics.AddOtlpExporter()) : telemetry;
        _ = Exports("LOGS") ? telemetry.WithLogging(logs => logs.AddOtlpExporter()) : telemetry;

        bool Exports(string signal) =>
            settings[$"OTEL_{signal}_EXPORTER"] is not [_, ..] named
            || named.Contains("otlp", StringComparison.OrdinalIgnoreCase);
    }
}
