using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;

namespace Hmm.Cli.Commands;

internal static class JobCommands
{
    public static Command Create() =>
        new("jobs", "Follow and steer a server's jobs.")
        {
            new RemoteVerb("list", "List the latest jobs.", "hmm jobs list", verb =>
                RemoteVerb.Shows<JobInfo[]>(verb, _ => "jobs", List)
            ),
            new RemoteVerb("show", "Show a job, its rounds and who did them.", "hmm jobs show 7 --json", verb =>
            {
                var id = Id(verb);
                return RemoteVerb.Shows<JobInfo>(verb, given => $"jobs/{given.GetValue(id)}", Show);
            }),
            new RemoteVerb("watch", "Follow a job until it ends.", "hmm jobs watch 7", verb =>
                WithId(verb, (id, server) =>
                    ProgressDisplay.While(progress => progress.Say($"job {server.Wait(id, progress).Id} succeeded"))
                )
            ),
            new RemoteVerb("cancel", "Stop a job. It publishes nothing.", "hmm jobs cancel 7", verb =>
                WithId(verb, (id, server) => SayState(server.Post<JobInfo>($"jobs/{id}/cancel")))
            ),
            new RemoteVerb(
                "retry",
                "Go on with a failed or cancelled job, from its last finished pass.",
                "hmm jobs retry 7",
                verb => WithId(verb, (id, server) => SayState(server.Post<JobInfo>($"jobs/{id}/retry")))
            ),
            new RemoteVerb("delete", "Delete a job that has ended, with its tagged text.", "hmm jobs delete 7", verb =>
                WithId(verb, (id, server) => server.Delete($"jobs/{id}"))
            ),
            new RemoteVerb(
                "result",
                "Fetch a job's tagged text, or its model.",
                "hmm jobs result 7 -o tagged.conllu",
                verb =>
                {
                    var (id, output) = (
                        Id(verb),
                        verb.Option<string>("-o --output FILE", "Where to write. Standard output by default.")
                    );
                    return (given, server) =>
                        Destination.Write(given.GetValue(output), stream =>
                            server.Download($"jobs/{given.GetValue(id)}/result", stream)
                        );
                }
            ),
        };

    private static Argument<long> Id(Command verb) => verb.Argument<long>("ID", "The job's number.");

    private static Action<ParseResult, Server> WithId(Command verb, Action<long, Server> run)
    {
        var id = Id(verb);
        return (given, server) => run(given.GetValue(id), server);
    }

    private static void SayState(JobInfo job) => Terminal.Say($"job {job.Id} is {Report.Name(job.State)}");

    private static string ModelOf(JobInfo job) => job.Version is null ? job.Model : $"{job.Model}@{job.Version}";

    private static IEnumerable<string> List(JobInfo[] jobs) =>
        Report.Table([
            ["id", "kind", "state", "model", "pass", "shards", "created"],
            .. jobs.Select(job =>
                new object[]
                {
                    job.Id,
                    Report.Name(job.Kind),
                    Report.Name(job.State),
                    ModelOf(job),
                    job.Round,
                    $"{job.ShardsDone}/{job.Shards}",
                    Report.Time(job.CreatedAt),
                }
            ),
        ]);

    private static IEnumerable<string> Show(JobInfo job) =>
        [
            .. Report.Table([
                ["job", job.Id],
                ["kind", Report.Name(job.Kind)],
                ["state", Report.Name(job.State)],
                job.Error is null ? null : ["error", FlagNames.Reword(job.Error)],
                job.Waiting is null ? null : ["waiting", job.Waiting],
                .. (job.Running ?? []).Select(task =>
                    new object[] { "running", $"{task.Task} on {task.Worker}, attempt {task.Attempt}" }
                ),
                ["model", ModelOf(job)],
                ["tokens", job.Tokens],
                ["pass", $"{job.Round}, with {job.ShardsDone} of {job.Shards} shards done"],
                JobWatcher.Pace(job) is [_, ..] pace ? ["progress", pace] : null,
                job.Output is null ? null : ["output", job.Output],
                .. (job.Notes ?? []).Select(note => new object[] { "note", FlagNames.Reword(note) }),
                ["created", Report.Time(job.CreatedAt)],
                job.FinishedAt is null ? null : ["finished", Report.Time(job.FinishedAt)],
            ]),
            .. job.Rounds is [_, ..] ? job.Rounds.Select(JobWatcher.Describe).Prepend("") : [],
            .. job.Workers is [_, ..] ? Workers(job.Workers).Prepend("") : [],
        ];

    private static IEnumerable<string> Workers(IEnumerable<WorkerShare> workers) =>
        Report.Table([
            ["worker", "shards", "reductions", "seconds"],
            .. workers.Select(w => new object[] { w.Worker, w.Shards, w.Reductions, $"{w.Seconds:F1}" }),
        ]);
}
