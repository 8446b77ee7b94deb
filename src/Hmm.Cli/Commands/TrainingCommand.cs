using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Persistence.Jobs;

namespace Hmm.Cli.Commands;

/// <summary>
/// What the commands that train share: the same options lead to threads here, or to a job on a server.
/// </summary>
internal abstract class TrainingCommand<TOptions> : Verb
    where TOptions : TrainingOptions, new()
{
    private readonly ModelArguments model;
    private readonly CorpusArguments corpus;
    private readonly Option<double?>? minAccuracy;
    private readonly Option<bool> detach;
    private readonly Option<bool> noPublish;
    private readonly string[] only;

    /// <summary>Takes all the options of <typeparamref name="TOptions"/>, or only those that are named.</summary>
    protected TrainingCommand(
        string name,
        string description,
        string example,
        string input,
        bool needsTags,
        params string[] only
    )
        : base(name, description, example)
    {
        (model, this.only) = (new ModelArguments(this), only);
        corpus = new CorpusArguments(this, input, "Files, folders, addresses or corpus:NAME.")
        {
            NeedsTags = _ => needsTags,
        };
        Flags = new OptionArguments(this, typeof(TOptions), only);
        minAccuracy =
            only.Length == 0
                ? this.Option<double?>(
                    "--min-accuracy X",
                    "Fail, and publish or write nothing, unless the score on --dev reaches X, from 0 to 1."
                )
                : null;
        detach = this.Flag("--detach", "With --server: print the job's id, and do not wait.");
        noPublish = this.Flag("--no-publish", "With --server: do not serve the new version until it is promoted.");
    }

    protected OptionArguments Flags { get; }

    protected CorpusArguments Input => corpus;

    protected virtual TOptions Read(ParseResult given) => Flags.Read(given, new TOptions());

    /// <summary>Loads the models and opens the corpora that only this kind of training has.</summary>
    protected virtual TOptions WithInputs(ParseResult given, TOptions options) => options;

    /// <summary>Gets those onto a server, and names them in the request.</summary>
    protected virtual TrainingRequest<TOptions> WithInputs(
        ParseResult given,
        TrainingRequest<TOptions> request,
        Server server,
        ProgressDisplay progress
    ) => request;

    protected override void Run(ParseResult given)
    {
        var options = Read(given);
        AccuracyBar.Check(MinAccuracy(given), hasDev: Typed(given, nameof(options.Dev)) is not null);
        using var server = model.FindServer(given);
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
        options = WithInputs(given, options) with
        {
            From = Typed(given, nameof(options.From)) is { } start ? ModelArguments.LoadFile(start) : null,
            Vectors = Typed(given, nameof(options.Vectors)) is { } path ? ModelArguments.LoadVectors(path) : null,
            Dev = Typed(given, nameof(options.Dev)) is { } held ? corpus.OpenHeldOut(given, held) : null,
        };
        Destination.WriteModel(model.Name(given), file =>
            ProgressDisplay.While(progress => Train(input, options, MinAccuracy(given), progress).Save(file))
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

    /// <summary>What was typed for a model or a corpus, if the command takes it.</summary>
    private string? Typed(ParseResult given, string option) =>
        only.Length == 0 || only.Contains(option) ? Flags.Text(given, option) : null;

    private double? MinAccuracy(ParseResult given) => minAccuracy is null ? null : given.GetValue(minAccuracy);

    private void Submit(ParseResult given, TOptions options, Server server)
    {
        var reading = corpus.Options(given);
        _ = Server.Segment(model.Name(given));
        WorkArguments.WarnOfThreads(options.Threads);
        var job = ProgressDisplay.While(progress =>
        {
            string? vectors = Typed(given, nameof(options.Vectors)) is { } named
                ? server.ProvideModel(named, "vectors", ModelArguments.LoadVectors, progress)
                : null;
            string stored = server.Provide(corpus.Paths(given), reading, progress);
            var request = new TrainingRequest<TOptions>(model.Name(given), stored)
            {
                Options = options,
                Column = reading.Column,
                From = Typed(given, nameof(options.From)),
                Vectors = vectors,
                Dev = Typed(given, nameof(options.Dev)) is { } held
                    ? server.Provide([held], corpus.HeldOutOptions(given), progress)
                    : null,
                Publish = !given.GetValue(noPublish),
                MinAccuracy = MinAccuracy(given),
            };
            return server.Run(Name, WithInputs(given, request, server, progress), given.GetValue(detach), progress);
        });
        Terminal.Print(given.GetValue(detach) ? $"{job.Id}" : $"{job.Model}@{job.Version}");
    }
}
