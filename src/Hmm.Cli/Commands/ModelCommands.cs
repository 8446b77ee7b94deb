using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;

namespace Hmm.Cli.Commands;

internal static class ModelCommands
{
    public static Command Create() =>
        new("models", "Manage a server's models and their versions.")
        {
            new RemoteVerb("list", "List the models.", "hmm models list", verb =>
                RemoteVerb.Shows<ModelInfo[]>(verb, _ => "models", List)
            ),
            new RemoteVerb("show", "List a model's versions.", "hmm models show pos", verb =>
                RemoteVerb.Shows<ModelInfo>(verb, PathOf(verb), Show)
            ),
            new RemoteVerb("pull", "Fetch a model's file.", "hmm models pull pos@3 -o pos.hmm", verb =>
            {
                var (path, output) = (
                    PathOf(verb),
                    verb.Option<string>("-o --output FILE", "Where to write.", required: true)
                );
                return (given, server) =>
                    Destination.Write(given.GetValue(output), stream => server.Download($"{path(given)}/file", stream));
            }),
            new RemoteVerb("push", "Store a model file as the next version.", "hmm models push pos pos.hmm", Push),
            new RemoteVerb("promote", "Serve a given version.", "hmm models promote pos@3", verb =>
                Change(verb, "promote")
            ),
            new RemoteVerb(
                "rollback",
                "Serve the version that was published before the present one.",
                "hmm models rollback pos",
                verb => Change(verb, "rollback")
            ),
            new RemoteVerb(
                "delete",
                "Delete a version, or a model with all of them.",
                "hmm models delete pos@1",
                verb =>
                {
                    var path = PathOf(verb);
                    return (given, server) => server.Delete(path(given));
                }
            ),
        };

    private static Argument<string> Name(Command verb) => verb.Argument<string>("NAME", "The model, as pos or pos@3.");

    private static Func<ParseResult, string> PathOf(Command verb)
    {
        var name = Name(verb);
        return given => $"models/{Server.Segment(given.GetRequiredValue(name))}";
    }

    private static Action<ParseResult, Server> Push(Command verb)
    {
        var (name, file) = (Name(verb), verb.Argument<string>("FILE", "A model file, or an HMM in JSON."));
        var noPublish = verb.Flag("--no-publish", "Do not serve the new version until it is promoted.");
        return (given, server) =>
        {
            using var content = new StreamContent(Places.OpenFile(given.GetRequiredValue(file)));
            string path =
                $"models/{Server.Segment(given.GetRequiredValue(name))}/versions?publish={!given.GetValue(noPublish)}";
            Terminal.Print($"{given.GetValue(name)}@{server.Post<VersionInfo>(path, content).Version}");
        };
    }

    private static Action<ParseResult, Server> Change(Command verb, string change)
    {
        var path = PathOf(verb);
        return (given, server) =>
        {
            var model = server.Post<ModelInfo>($"{path(given)}/{change}");
            Terminal.Print($"{model.Name}@{model.Served}");
        };
    }

    private static IEnumerable<string> List(ModelInfo[] models) =>
        Report.Table([
            ["name", "served", "versions", "kind", "updated"],
            .. models.Select(model =>
                new object?[]
                {
                    model.Name,
                    (object?)model.Served ?? "none",
                    model.Versions.Count,
                    (model.Versions.FirstOrDefault(v => v.Version == model.Served) ?? model.Versions[0]).Kind,
                    Report.Time(model.Versions[0].CreatedAt),
                }
            ),
        ]);

    private static IEnumerable<string> Show(ModelInfo model) =>
        Report.Table([
            ["version", "", "kind", "tags", "bytes", "dev", "job", "created"],
            .. model.Versions.Select(v =>
                new object?[]
                {
                    v.Version,
                    v.Version == model.Served ? "served" : "",
                    v.Kind,
                    v.Tags,
                    v.Bytes,
                    Report.Percent(v.DevScore),
                    v.Job,
                    Report.Time(v.CreatedAt),
                }
            ),
        ]);
}
