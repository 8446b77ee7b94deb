using Hmm.Primitives;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Hmm.Hosting;

/// <summary>
/// Logs on standard error: a line an event, or with <c>Logging:Console:FormatterName=json</c> an object.
/// </summary>
internal static class Logs
{
    public static void AddLogs(this IHostApplicationBuilder builder)
    {
        builder
            .Logging.ClearProviders()
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddConsoleFormatter<LineFormatter, ConsoleFormatterOptions>();

        // The web host has chosen a formatter in code, which would win over the configuration's.
        builder.Services.PostConfigure<ConsoleLoggerOptions>(console =>
            console.FormatterName = builder.Configuration["Logging:Console:FormatterName"] ?? LineFormatter.Line
        );

        // The defaults come first, so that any other configuration overrides them.
        builder.Configuration.Sources.Insert(
            0,
            new MemoryConfigurationSource
            {
                InitialData = new Dictionary<string, string?>
                {
                    ["Logging:Console:FormatterOptions:TimestampFormat"] = "O",
                    ["Logging:Console:FormatterOptions:UseUtcTimestamp"] = "true",
                    ["Logging:LogLevel:Default"] = "Warning",
                    ["Logging:LogLevel:Hmm"] = "Information",
                    ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "None",
                },
            }
        );
    }

    /// <summary>
    /// For people: an error's cause without its stack, and no user's text can begin a line of its own.
    /// </summary>
    private sealed class LineFormatter() : ConsoleFormatter(Line)
    {
        public const string Line = "line";

        public override void Write<TState>(
            in LogEntry<TState> logEntry,
            IExternalScopeProvider? scopeProvider,
            TextWriter textWriter
        )
        {
            string cause = logEntry.Exception?.GetBaseException() is { } error ? $": {error.Message}" : "";
            string message = Quoting.Printable(logEntry.Formatter(logEntry.State, logEntry.Exception) + cause);
            textWriter.WriteLine($"{DateTime.UtcNow:s}Z {logEntry.LogLevel.ToString().ToLowerInvariant()} {message}");
        }
    }
}
