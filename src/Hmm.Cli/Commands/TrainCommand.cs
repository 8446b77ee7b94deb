using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Formats;
using Hmm.Formats.Sources;

namespace Hmm.Cli.Commands;

internal sealed class TrainCommand : TrainingCommand<TrainOptions>
{
    private readonly Option<bool> unsmoothed;

    public TrainCommand()
        : base(
            "train",
            "Train a model on tagged sentences.",
            "hmm train -m pos.hmm train.conllu --column xpos",
            "CORPUS",
            needsTags: true
        )
    {
        unsmoothed = this.Flag("--unsmoothed", "HMM: plain maximum likelihood, the same as --add-k 0.");
        Input.HasText = given => Flags.Paths(given, nameof(TrainOptions.Untagged)) is not null;
    }

    /// <remarks>The usual advice would mislead here, since --format describes only the gold corpus.</remarks>
    protected override void Run(ParseResult given)
    {
        try
        {
            base.Run(given);
        }
        catch (HmmException error) when (error.Message.Contains(FormatReader.NameTheFormat) && IsOfLabelledText(error))
        {
            const string Advice =
                "Give raw text as `untagged`, with a `teacher`. If it has tags, rewrite it with `hmm convert` first.";
            throw new HmmException(error.Message.Replace(FormatReader.NameTheFormat, Advice), error);
        }

        bool IsOfLabelledText(HmmException error) =>
            (Flags.Paths(given, nameof(TrainOptions.ModelLabelled)) ?? []).Any(path =>
                error.Message.Contains(path == "-" ? Destination.StandardInput : path.Split('*')[0])
            );
    }

    protected override TrainOptions WithInputs(ParseResult given, TrainOptions options)
    {
        return options with
        {
            StatesFrom = Load(nameof(options.StatesFrom), ModelArguments.LoadFile),
            Encoder = Load(nameof(options.Encoder), ModelArguments.LoadEncoder),
            Teacher = Load(nameof(options.Teacher), ModelArguments.LoadFile),
            Untagged = Open(nameof(options.Untagged), labelled: false),
            ModelLabelled = Open(nameof(options.ModelLabelled), labelled: true),
        };

        Tagger? Load(string option, Func<string, Tagger> load) =>
            Flags.Text(given, option) is { } path ? load(path) : null;

        Corpus? Open(string option, bool labelled) =>
            Flags.Paths(given, option) is { } paths
                ? new(CorpusFile.At(paths, CorpusArguments.FilesAt), Input.TextOptions(given, labelled))
                : null;
    }

    protected override TrainingRequest<TrainOptions> WithInputs(
        ParseResult given,
        TrainingRequest<TrainOptions> request,
        Server server,
        ProgressDisplay progress
    )
    {
        return request with
        {
            StatesFrom = Flags.Text(given, nameof(request.StatesFrom)),
            Encoder = Model(nameof(request.Encoder), "encoder", ModelArguments.LoadEncoder),
            Teacher = Model(nameof(request.Teacher), "teacher", ModelArguments.LoadFile),
            Untagged = Text(nameof(request.Untagged), labelled: false),
            ModelLabelled = Text(nameof(request.ModelLabelled), labelled: true),
        };

        string? Model(string option, string role, Func<string, Tagger> load) =>
            Flags.Text(given, option) is { } named ? server.ProvideModel(named, role, load, progress) : null;

        string? Text(string option, bool labelled) =>
            Flags.Paths(given, option) is { } paths
                ? server.Provide(paths, Input.TextOptions(given, labelled), progress)
                : null;
    }

    protected override TrainOptions Read(ParseResult given)
    {
        var (options, plain) = (base.Read(given), given.GetValue(unsmoothed));
        OptionException.ThrowIf(plain && options.AddK is not null, "Give --unsmoothed or --add-k, not both.");
        return plain ? options with { AddK = 0 } : options;
    }
}
