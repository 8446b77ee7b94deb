using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace Hmm.Hosting;

/// <summary>
/// Traces and metrics. Nothing leaves the process unless /metrics is asked or a collector is configured.
/// </summary>
internal static class Telemetry
{
    private const string Name = "Hmm";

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
        if (!string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            telemetry
                .WithTracing(traces => traces.AddSource(Name, "MassTransit", "Microsoft.AspNetCore"))
                .UseOtlpExporter();
        }
    }
}
