using System.CommandLine;
using System.Text;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Metrics;
using Hmm.Pictures;

namespace Hmm.Cli.Commands;

internal sealed class EvalCommand : Verb
{
    private readonly ModelArguments model;
    private readonly CorpusArguments corpus;
    private readonly OptionArguments tagging;
    private readonly WorkArguments work;
    private readonly Option<string> predicted;
    private readonly OptionArguments scoring;
    private readonly Option<bool> json;
    private readonly Option<string> diagram;

    public EvalCommand()
        : base("eval", "Score a model, or a file of predictions, against gold tags.", "hmm eval -m pos.hmm dev.conllu")
    {
        model = new ModelArguments(this, required: false);
        corpus = new CorpusArguments(this, "GOLD", "Tagged files or folders.");
        predicted = this.Option<string>(
            "--predicted FILE",
            "Score this file: gold and predicted tags in the last two columns."
        );
        scoring = new OptionArguments(this, typeof(EvaluationOptions));
        json = this.Flag("--json", "Print JSON.");
        diagram = this.Option<string>("--diagram FILE", "Draw how far the probabilities can be trusted, as SVG.");
        tagging = new OptionArguments(
            this,
            typeof(TagOptions),
            nameof(TagOptions.Decoder),
            nameof(TagOptions.Lexicon),
            nameof(TagOptions.Exact)
        );
        work = new WorkArguments(this);
    }

    protected override void Run(ParseResult given)
    {
        string? file = given.GetValue(predicted);
        OptionException.ThrowIf(
            model.IsGiven(given) == file is not null || (file is not null && corpus.Paths(given) is not ["-"]),
            "Give either -m MODEL and the gold files, or --predicted FILE."
        );
        var options = scoring.Read(
            given,
            new EvaluationOptions { Tagging = tagging.Read(given, new TagOptions()), Threads = work.Threads(given) }
        );
        var result = file is null
            ? model.Load(given).Evaluate(corpus.Open(given), options)
            : PredictedFile.Evaluate(corpus.Open(given, [file]).Input, options);
        if (given.GetValue(diagram) is { } path)
        {
            Draw(result, path);
        }

        if (given.GetValue(json))
        {
            Report.PrintJson(result);
            return;
        }

        object?[]? impossible =
            result.ImpossibleSentences > 0
                ? ["impossible sentences", result.ImpossibleSentences, "(counted as wrong)"]
                : null;
        Terminal.Print([
            .. Report.Table([.. Overall(result), impossible]),
            .. Section(Spans(result)),
            .. Section(Confusions(result)),
        ]);
    }

    private static void Draw(Evaluation result, string path)
    {
        string picture = ReliabilityPicture.Draw(
            result.Reliability.Select(bin => (bin.Tokens, bin.Probability, bin.Accuracy)),
            result.CalibrationError ?? throw new OptionException("--diagram needs a model that gives the gold tags.")
        );
        Destination.WriteText(path, file => file.Write(Encoding.UTF8.GetBytes(picture)));
    }

    private static IEnumerable<string> Section(object?[][] rows) => rows.Length > 1 ? ["", .. Report.Table(rows)] : [];

    private static object?[]?[] Overall(Evaluation result) =>
        result.ManyToOne is not null
            ?
            [
                ["tokens", result.Tokens],
                Share("many-to-one", result.ManyToOne),
                Share("one-to-one", result.OneToOne),
                Share("V-measure", result.VMeasure),
            ]
            :
            [
                ["tokens", result.Tokens],
                Share("accuracy", result.Accuracy),
                Share("  known words", result.KnownAccuracy),
                result.UnknownAccuracy is null
                    ? null
                    : ["  unknown words", Report.Percent(result.UnknownAccuracy), $"({result.UnknownTokens} tokens)"],
                Share("  whole sentences", result.SentenceAccuracy),
                Share("most frequent tag", result.BaselineAccuracy),
                result.CalibrationError is { } error ? ["calibration error", $"{error:F4}"] : null,
            ];

    private static object?[]? Share(string name, double? share) => share is null ? null : [name, Report.Percent(share)];

    private static object?[][] Spans(Evaluation result) =>
        result.Spans is null
            ? []
            :
            [
                ["spans", "precision", "recall", "F1", "gold", "predicted"],
                .. result
                    .SpanTypes!.Prepend(new("all", result.Spans))
                    .Select(type =>
                        new object[]
                        {
                            type.Key,
                            Report.Percent(type.Value.Precision),
                            Report.Percent(type.Value.Recall),
                            Report.Percent(type.Value.F1),
                            type.Value.Gold,
                            type.Value.Predicted,
                        }
                    ),
            ];

    private static object?[][] Confusions(Evaluation result) =>
        [
            ["gold", "predicted", "times"],
            .. result.Confusions.Select(c => new object[] { c.Gold, c.Predicted, c.Count }),
        ];
}
