using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Coordinator;
using Hmm.Hosting;
using Hmm.Worker;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace Hmm.Cli.Commands;

/// <summary>
/// A command that runs a host until it is stopped. Its options are that host's settings under shorter names.
/// </summary>
internal abstract class HostCommand : Verb
{
    private readonly List<(string Key, Option Option)> settings = [];
    private readonly Option<string[]> allow;

    protected HostCommand(string name, string description, string example)
        : base(name, description, example)
    {
        Setting<string>(
            ClusterSettings.DatabaseKey,
            "--database DB",
            "A postgres:// URL or an Npgsql connection string. Also ConnectionStrings__Database."
        );
        Setting<string>(
            ClusterSettings.BrokerKey,
            "--broker URL",
            "RabbitMQ's amqp:// URL. Also ConnectionStrings__Broker."
        );
        Setting<string>(
            ClusterSettings.StoreKey,
            "--store ADDRESS",
            "Where large values go: file:///PATH or s3://BUCKET/PREFIX. The database by default. Also Hmm__Store."
        );
        allow = this.Option<string[]>(
            "--allow PREFIX",
            "An address under which jobs may read and write. Give it once for each. Also Hmm__Allow."
        );
    }

    protected void Setting<T>(string key, string usage, string description) =>
        settings.Add((key, this.Option<T>(usage, description)));

    protected string[] Settings(ParseResult given) =>
        [
            .. from setting in settings
            let tokens = given.GetResult(setting.Option)?.Tokens
            where tokens is [_, ..]
            select $"--{setting.Key}={tokens[0].Value}",
            .. (given.GetValue(allow) ?? []).Select((prefix, i) => $"--{ClusterSettings.AllowKey}:{i}={prefix}"),
        ];
}

internal sealed class ServeCommand : HostCommand
{
    public ServeCommand()
        : base(
            "serve",
            "Run a coordinator with workers. With no database and broker, this is the whole cluster.",
            "hmm serve --data hmm-data"
        )
    {
        Setting<string>("urls", "--urls URL", "Where to listen. http://127.0.0.1:5080 by default.");
        Setting<string>(ClusterSettings.DataKey, "--data DIR", "The embedded cluster's folder. hmm-data by default.");
        Setting<int>(
            ClusterSettings.ThreadsKey,
            "--workers N",
            "How many tasks to work on at once. One a core by default; 0 for none."
        );
        Setting<string>(
            ApiKeys.FullKey,
            "--api-key KEY",
            "The key that allows everything. Also HMM_API_KEY, which other users cannot see."
        );
        Setting<string>(ApiKeys.TagKey, "--tag-key KEY", "A key that allows only the tagging route. Also HMM_TAG_KEY.");
    }

    public static WebApplication Start(string[] settings) =>
        HostProgram.Start(() => CoordinatorHost.Build(settings, WorkerHost.Consumers));

    protected override void Run(ParseResult given)
    {
        using var app = Start(Settings(given));
        Terminal.Say($"Listening on {string.Join(", ", app.Urls)}");
        app.WaitForShutdown();
    }
}

internal sealed class WorkerCommand : HostCommand
{
    public WorkerCommand()
        : base("worker", "Take tasks from a cluster.", "hmm worker --database postgres://hmm@db/hmm --broker amqp://mq")
    {
        Setting<int>(
            ClusterSettings.ThreadsKey,
            "--threads N",
            "How many tasks to work on at once. One a core by default."
        );
        Setting<string>("urls", "--urls URL", "Where to answer probes and /metrics. No port is opened by default.");
    }

    protected override void Run(ParseResult given)
    {
        using var host = HostProgram.Start(() => WorkerHost.Build(Settings(given)));
        Terminal.Say(
            host is WebApplication app
                ? $"Waiting for tasks, and listening on {string.Join(", ", app.Urls)}"
                : "Waiting for tasks"
        );
        host.WaitForShutdown();
    }
}
