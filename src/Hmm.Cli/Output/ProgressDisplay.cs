using System.Runtime.InteropServices;
using System.Text;
using Spectre.Console;

namespace Hmm.Cli.Output;

/// <summary>
/// Shows long work on standard error: a line for each round, and on a terminal a bar for the present one.
/// </summary>
internal sealed class ProgressDisplay(Action<string> line, Action<string, double, double> bar)
{
    public static void While(Action<ProgressDisplay> work)
    {
        if (Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb")
        {
            work(Lines());
        }
        else
        {
            WithBar(work);
        }
    }

    public static T While<T>(Func<ProgressDisplay, T> work)
    {
        T result = default!;
        While(progress =>
        {
            result = work(progress);
        });
        return result;
    }

    /// <summary>A display with no bar, for when the terminal is also being typed at or written to.</summary>
    public static ProgressDisplay Lines() => new(Terminal.Say, (_, _, _) => { });

    public static string Describe(RoundReport report)
    {
        var text = new StringBuilder(report.Iteration is { } iteration ? $"{report.Stage} {iteration}" : report.Stage);
        text.Append(report.LogLikelihood is { } likelihood ? $"  log-likelihood {likelihood:F4}" : "");
        text.Append(
            report.Objective is { } objective && objective != report.LogLikelihood ? $"  objective {objective:F4}" : ""
        );
        text.Append(report.DevScore is { } dev ? $"  dev {dev:P2}".Replace(" %", "%", StringComparison.Ordinal) : "");
        return text.Append(report.Note is { } note ? $"  {note}" : "").ToString();
    }

    public void Say(string text) => line(text);

    /// <param name="what">What is being done.</param>
    /// <param name="done">How much of it is.</param>
    /// <param name="total">How much there is, or 0 if that is not known.</param>
    public void Show(string what, double done, double total) => bar(what, done, total);

    public void Show(TrainingProgress progress)
    {
        Show("shards", progress.ShardsDone, progress.Shards);
        if (progress.Report is { } report)
        {
            Say(Describe(report));
        }
    }

    private static void WithBar(Action<ProgressDisplay> work)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => console.Cursor.Show());
        console
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new ElapsedTimeColumn()
            )
            .Start(context =>
            {
                var task = context.AddTask("reading").IsIndeterminate();
                Terminal.AboveBar = console.WriteLine;
                try
                {
                    work(new ProgressDisplay(Terminal.Say, (what, done, total) => Move(task, what, done, total)));
                }
                finally
                {
                    Terminal.AboveBar = null;
                }
            });
    }

    private static void Move(ProgressTask task, string what, double done, double total)
    {
        // A task that reaches its end stops its clock, and this one serves every round.
        (task.Description, task.IsIndeterminate) = (Markup.Escape(what), total == 0);
        task.Value = total == 0 ? 0 : Math.Min(99.9, 100 * done / total);
    }
}
