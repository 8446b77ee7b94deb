using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;

namespace Hmm.Cli.Commands;

internal static class CorpusCommands
{
    public static Command Create() =>
        new("corpora", "Manage the corpora that a server keeps.")
        {
            new RemoteVerb("list", "List the corpora.", "hmm corpora list", verb =>
                RemoteVerb.Shows<CorpusInfo[]>(verb, _ => "corpora", List)
            ),
            new RemoteVerb(
                "push",
                "Upload a corpus, or name one in place, for jobs to use as corpus:NAME.",
                "hmm corpora push ewt train.conllu",
                Push
            ),
            new RemoteVerb("delete", "Delete a corpus.", "hmm corpora delete ewt", verb =>
            {
                var name = verb.Argument<string>("NAME", "Its name or id.");
                return (given, server) => server.Delete($"corpora/{Server.Segment(given.GetRequiredValue(name))}");
            }),
        };

    private static Action<ParseResult, Server> Push(Command verb)
    {
        var name = verb.Argument<string>("NAME", "What to call it.");
        var corpus = new CorpusArguments(verb, "FILE", "Files, folders or addresses.");
        return (given, server) =>
        {
            var stored = ProgressDisplay.While(progress =>
                server.Upload(corpus.Paths(given), corpus.Options(given), given.GetValue(name), progress)
            );
            Terminal.Print(List([stored]));
        };
    }

    private static IEnumerable<string> List(CorpusInfo[] corpora) =>
        Report.Table([
            ["id", "name", "format", "sentences", "tokens", "created", "from"],
            .. corpora.Select(c =>
                new object[]
                {
                    c.Id,
                    string.Join(", ", c.Names),
                    c.Files is { } files ? $"{files} file{(files == 1 ? "" : "s")}, {Report.Size(c.Bytes)}" : c.Format,
                    c.Files is null ? c.Sentences : "",
                    c.Files is null ? c.Tokens : "",
                    Report.Time(c.CreatedAt),
                    string.Join(", ", c.FirstFiles ?? []),
                }
            ),
        ]);
}
