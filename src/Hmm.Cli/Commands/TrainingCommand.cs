using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Persistence.Jobs;

namespace Hmm.Cli.Commands;

/// <summary>
/// What <c>train</c> and <c>em</c> share: the same options lead to threads here, or to a job on a server.
/// </summary>
internal abstract class TrainingCommand<TOptions> : Verb
    where TOptions : TrainingOptions, new()
{
    private readonly ModelArguments model;
    private readonly CorpusArguments corpus;
    private readonly Option<double?> minAccuracy;
    private readonly Option<bool> detach;
    private readonly Option<bool> noPublish;

    protected TrainingCommand(string name, string description, string example, string input, bool needsTags)
        : base(name, description, example)
    {
        model = new ModelArguments(this);
        corpus = new CorpusArguments(this, input, "Files, folders, addresses or corpus:NAME.")
        {
            NeedsTags = _ => needsTags,
        };
        Flags = new OptionArguments(this, typeof(TOptions));
        minAccuracy = this.Option<double?>(
            "--min-accuracy X",
            "Fail, and publish or write nothing, unless the score on --dev reaches X, from 0 to 1."
        );
        detach = this.Flag("--detach", "With --server: print the job's id, and do not wait.");
        noPublish = this.Flag("--no-publish", "With --server: do not serve the new version until it is promoted.");
    }

    protected OptionArguments Flags { get; }

    protected virtual TOptions Read(ParseResult given) => Flags.Read(given, new TOptions());

    /// <summary>The model whose states are features, for a kind of training that can have one.</summary>
    protected virtual string? StatesModel(ParseResult given) => null;

    protected virtual TOptions WithStates(TOptions options, Tagger states) => options;

    protected override void Run(ParseResult given)
    {
        var options = Read(given);
        AccuracyBar.Check(given.GetValue(minAccuracy), hasDev: Flags.Text(given, nameof(options.Dev)) is not null);
        using var server = model.Server.Find(given);
        if (server is not null)
        {
            Submit(given, options, server);
            return;
        }

        OptionException.ThrowIf(
            given.GetValue(detach) || given.GetValue(noPublish),
            "--detach and --no-publish need --server."
        );
        var input = corpus.Open(given);
        options = StatesModel(given) is { } states ? WithStates(options, ModelArguments.LoadFile(states)) : options;
        options = options with
        {
            From = Flags.Text(given, nameof(options.From)) is { } start ? ModelArguments.LoadFile(start) : null,
            Dev = Flags.Text(given, nameof(options.Dev)) is { } held ? corpus.OpenHeldOut(given, held) : null,
        };
        Destination.WriteModel(model.Name(given), file =>
            ProgressDisplay.While(progress => Train(input, options, given.GetValue(minAccuracy), progress).Save(file))
        );
    }

    private static Tagger Train(Corpus input, TOptions options, double? minAccuracy, ProgressDisplay progress)
    {
        List<double?> devScores = [];
        var followed = ReadProgress.Follow(input, "reading", progress);
        var trained = (options with { Progress = Show }).Run(followed, CancellationToken.None);
        return AccuracyBar.Shortfall(minAccuracy, devScores.Max()) is { } shortfall
            ? throw new HmmException($"{shortfall} It was not written.")
            : new Tagger(trained);

        void Show(TrainingProgress step)
        {
            devScores.AddRange(step.Report is { } report ? [report.DevScore] : []);
            progress.Show(step);
        }
    }

    private void Submit(ParseResult given, TOptions options, Server server)
    {
        var reading = corpus.Options(given);
        _ = Server.Segment(model.Name(given));
        var job = ProgressDisplay.While(progress =>
        {
            string stored = server.Provide(corpus.Paths(given), reading, progress);
            var request = new TrainingRequest<TOptions>(model.Name(given), stored)
            {
                Options = options,
                Column = reading.Column,
                From = Flags.Text(given, nameof(options.From)),
                StatesFrom = StatesModel(given),
                Dev = Flags.Text(given, nameof(options.Dev)) is { } held
                    ? server.Provide([held], corpus.HeldOutOptions(given), progress)
                    : null,
                Publish = !given.GetValue(noPublish),
                MinAccuracy = given.GetValue(minAccuracy),
            };
            return server.Run(Name, request, given.GetValue(detach), progress);
        });
        Terminal.Print(given.GetValue(detach) ? $"{job.Id}" : $"{job.Model}@{job.Version}");
    }
}
