using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Corpora;

namespace Hmm.Cli.Commands;

internal sealed class TrainCommand : TrainingCommand<TrainOptions>
{
    private readonly Option<string> kind;
    private readonly Option<string> map;
    private readonly Option<double?> addK;
    private readonly Option<bool> unsmoothed;
    private readonly Option<string> weights;
    private readonly Option<int?> wordClasses;

    public TrainCommand()
        : base("train", "Train a model on tagged sentences.", "hmm train -m pos.hmm train.conllu --column xpos", "CORPUS")
    {
        kind = this.Option<string>("--kind baseline|bigram|trigram", "The kind of model. A trigram HMM by default.");
        map = this.Option<string>("--map FILE", "Train on other tags in place of the corpus's: tag<TAB>new tag.");
        unsmoothed = this.Flag("--unsmoothed", "HMM: plain maximum likelihood, the same as --add-k 0.");
        addK = this.Option<double?>("--add-k K", "HMM: add K to every count, in place of interpolating.");
        weights = this.Option<string>("--weights W1,W2[,W3]", "HMM: interpolate with these weights, the unigram's first.");
        wordClasses = this.Option<int?>("--word-classes N", "HMM: Bikel's classes for words seen fewer than N times, in place of suffixes.");
    }

    protected override TrainOptions OwnOptions(ParseResult given)
    {
        OptionException.ThrowIf(given.GetValue(unsmoothed) && given.GetValue(addK) is not null, "Give --unsmoothed or --add-k, not both.");
        return new TrainOptions
        {
            Kind = given.Choice<ModelKind>(kind),
            Map = given.GetValue(map) is { } path ? TagListFile.ReadMap(path) : null,
            AddK = given.GetValue(unsmoothed) ? 0 : given.GetValue(addK),
            Weights = given.Numbers<double>(weights),
            WordClasses = given.GetValue(wordClasses),
        };
    }
}
