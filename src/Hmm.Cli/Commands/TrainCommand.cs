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
    private readonly Option<string> features;
    private readonly Option<string> templates;
    private readonly Option<string[]> wordLists;
    private readonly Option<string> statesFrom;
    private readonly Option<double?> l1;
    private readonly Option<double?> l2;
    private readonly Option<double?> margin;

    public TrainCommand()
        : base(
            "train",
            "Train a model on tagged sentences.",
            "hmm train -m pos.hmm train.conllu --column xpos",
            "CORPUS",
            needsTags: true
        )
    {
        kind = this.Option<string>(
            "--kind baseline|bigram|trigram|memm|crf",
            "The kind of model. A trigram HMM by default."
        );
        map = this.Option<string>("--map FILE", "Train on other tags in place of the corpus's: tag<TAB>new tag.");
        unsmoothed = this.Flag("--unsmoothed", "HMM: plain maximum likelihood, the same as --add-k 0.");
        addK = this.Option<double?>("--add-k K", "HMM: add K to every count, in place of interpolating.");
        weights = this.Option<string>(
            "--weights W1,W2[,W3]",
            "HMM: interpolate with these weights, the unigram's first."
        );
        wordClasses = this.Option<int?>(
            "--word-classes N",
            "HMM: Bikel's classes for words seen fewer than N times, in place of suffixes."
        );
        features = this.Option<string>(
            "--features N,N",
            "MEMM, CRF: further input columns to read, such as the part of speech."
        );
        templates = this.Option<string>(
            "--templates FILE",
            "MEMM, CRF: more feature templates, one a line, such as lower[-1] suffix2[0]."
        );
        wordLists = this.Option<string[]>(
            "--word-list NAME=FILE",
            "MEMM, CRF: words or phrases, one a line, whose presence is a feature. May be repeated."
        );
        statesFrom = this.Option<string>(
            "--states-from MODEL",
            "MEMM, CRF: a model from `hmm em` whose states are features."
        );
        l1 = this.Option<double?>("--l1 X", "MEMM, CRF: the penalty on the weights' absolute values.");
        l2 = this.Option<double?>("--l2 X", "MEMM, CRF: the penalty on the weights' squares.");
        margin = this.Option<double?>(
            "--margin X",
            "MEMM, CRF: by how much each right tag is to win. 0 is plain conditional likelihood."
        );
    }

    protected override string? StatesModel(ParseResult given) => given.GetValue(statesFrom);

    protected override TrainOptions WithStates(TrainOptions options, Tagger states) =>
        options with
        {
            StatesFrom = states,
        };

    protected override TrainOptions OwnOptions(ParseResult given)
    {
        OptionException.ThrowIf(
            given.GetValue(unsmoothed) && given.GetValue(addK) is not null,
            "Give --unsmoothed or --add-k, not both."
        );
        return new TrainOptions
        {
            Kind = given.Choice<ModelKind>(kind),
            Map = given.GetValue(map) is { } path ? TagListFile.ReadMap(path) : null,
            AddK = given.GetValue(unsmoothed) ? 0 : given.GetValue(addK),
            Weights = given.Numbers<double>(weights),
            WordClasses = given.GetValue(wordClasses),
            Features = given.Numbers<int>(features),
            Templates = given.GetValue(templates) is { } file ? [.. Lines(file).Where(line => line[0] != '#')] : null,
            WordLists = given.GetValue(wordLists) is [_, ..] lists ? ReadLists(lists) : null,
            L1 = given.GetValue(l1),
            L2 = given.GetValue(l2),
            Margin = given.GetValue(margin),
        };
    }

    private static Dictionary<string, IReadOnlyList<string>> ReadLists(string[] lists) =>
        lists
            .Select(list =>
                list.Split('=', 2) is [var name, var path]
                    ? (name, path)
                    : throw new OptionException("--word-list takes NAME=FILE.")
            )
            .GroupBy(list => list.name)
            .ToDictionary(
                list => list.Key,
                IReadOnlyList<string> (list) => [.. list.SelectMany(file => Lines(file.path))]
            );

    /// <summary>The lines of a file that are not empty, read as a corpus is, in whatever encoding.</summary>
    private static IEnumerable<string> Lines(string path) =>
        Corpus
            .Open(path, new CorpusOptions { Format = "lines" })
            .Sentences()
            .Select(line => string.Join(' ', line.Tokens));
}
