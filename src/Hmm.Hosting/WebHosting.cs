using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Hmm.Hosting;

/// <summary>What every host with a port has: a rule for where it may listen, the gate, probes and metrics.</summary>
internal static class WebHosting
{
    private const string DefaultUrl = "http://127.0.0.1:5080";

    public static WebApplicationBuilder CreateBuilder(string[] args)
    {
        var builder = WebApplication.CreateSlimBuilder(
            new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory }
        );
        builder.Configuration["urls"] =
            builder.Configuration["urls"] is { } urls && urls.Trim(';', ' ').Length > 0 ? urls : DefaultUrl;
        builder.WebHost.UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);
        var keys = new ApiKeys(builder.Configuration);
        builder.Services.AddSingleton(keys);
        foreach (var address in Addresses(builder.Configuration))
        {
            OptionException.ThrowIf(
                !keys.Any && !address.IsUnixPipe && !Gate.IsLoopback(address.Host),
                $"Anybody could use a server that listens on {address.Host} with no key. Make one, and give it to the server "
                    + "and its clients: export HMM_API_KEY=$(openssl rand -hex 32)"
            );
        }

        return builder;
    }

    /// <summary>Adds the gate, and the routes that stand beside the API.</summary>
    /// <remarks>
    /// /healthz says that the process answers, and /readyz that it reaches the database and the broker.
    /// </remarks>
    public static void UseGate(this WebApplication app)
    {
        app.UseMiddleware<Gate>();
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        app.MapHealthChecks(
            "/readyz",
            new HealthCheckOptions
            {
                ResponseWriter = NameFailures,
                ResultStatusCodes = { [HealthStatus.Degraded] = StatusCodes.Status503ServiceUnavailable },
            }
        );
        app.MapPrometheusScrapingEndpoint().WithMetadata(Access.Tag);
    }

    private static Task NameFailures(HttpContext context, HealthReport report)
    {
        string failing = string.Join(
            ", ",
            from check in report.Entries
            where check.Value.Status != HealthStatus.Healthy
            select check.Key + string.Concat(check.Value.Data.Select(fact => $" ({fact.Key}: {fact.Value})"))
        );
        context.Response.ContentType = "text/plain";
        return context.Response.WriteAsync(failing.Length == 0 ? "Healthy" : $"Unhealthy: {failing}");
    }

    private static List<BindingAddress> Addresses(ConfigurationManager configuration)
    {
        try
        {
            var endpoints = configuration
                .GetSection("Kestrel:Endpoints")
                .GetChildren()
                .Select(endpoint => endpoint["Url"] ?? "");
            return
            [
                .. configuration["urls"]!
                    .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                    .Concat(endpoints)
                    .Select(Parse),
            ];
        }
        catch (FormatException)
        {
            throw new OptionException($"--urls takes URLs such as {DefaultUrl}, with semicolons between.");
        }

        static BindingAddress Parse(string url) =>
            BindingAddress.Parse(url) is { Scheme: "http" or "https", Port: >= 0 and <= ushort.MaxValue } address
                ? address
                : throw new FormatException();
    }
}
