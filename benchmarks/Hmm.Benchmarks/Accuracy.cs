using System.Globalization;

namespace Hmm.Benchmarks;

/// <summary>Every kind of model with its default settings, trained without dev and scored on it.</summary>
internal static class Accuracy
{
    public static readonly Split Ewt = new("EWT XPOS", "ewt/*.conllu", "xpos");

    public static readonly Split[] Splits =
    [
        new("EWT UPOS", "ewt/*.conllu"),
        Ewt,
        new("Lithuanian UPOS", "lithuanian/*.conllu"),
        new("Lithuanian XPOS", "lithuanian/*.conllu", "xpos"),
        new("Vietnamese UPOS", "vietnamese/*.conllu"),
        new("tweets", "twpos/*.conll"),
        new("chunks, F1", "conll2000/*.txt") { Features = [2] },
        new("Danish entities, F1", "ner-danish/*.iob2"),
        new("WNUT17, F1", "wnut17/*.conll"),
    ];

    public static void Run()
    {
        if (Data.Shared is null)
        {
            Console.WriteLine("HMM_SHARED is not set, so there are no corpora to score on.");
            return;
        }

        // The LSTM is slow to train, and has a part of its own.
        ModelKind[] kinds = [.. Api.ModelRegistry.Kinds.Select(named => named.Kind).Except([ModelKind.Lstm])];
        Bench.Heading(["", .. kinds.Select(kind => $"{kind}".ToLowerInvariant())]);
        List<(Split Split, Tagger Memm, Tagger Crf)> linear = [];
        foreach (var split in Splits)
        {
            var models = kinds.ToDictionary(kind => kind, kind => split.Train(kind));
            Bench.Row([split.Name, .. kinds.Select(kind => split.Score(models[kind]))]);
            linear.Add((split, models[ModelKind.Memm], models[ModelKind.Crf]));
        }

        Trust(linear);
        Unsupervised();
    }

    private static void Trust(List<(Split Split, Tagger Memm, Tagger Crf)> models)
    {
        var text = CultureInfo.InvariantCulture.TextInfo;
        Func<string, string>[] casings = [text.ToLower, text.ToUpper, word => text.ToTitleCase(text.ToLower(word))];
        Console.WriteLine();
        Bench.Heading(
            "",
            "the MEMM's calibration error",
            "the CRF's",
            "the CRF in lower case",
            "capitals",
            "title case"
        );
        foreach (var (split, memm, crf) in models)
        {
            var dev = split.Open("dev");
            var sentences = dev.Sentences(split.Features).ToList();
            var errors = new[] { memm, crf }.Select(model => $"{model.Evaluate(dev).CalibrationError:F3}");
            Bench.Row([
                split.Name,
                .. errors,
                .. casings.Select(recase => $"{100 * crf.Evaluate(Recased(recase)).Score:F2}"),
            ]);

            Corpus Recased(Func<string, string> recase) =>
                Corpus.From(sentences.Select(one => one with { Tokens = [.. one.Tokens.Select(recase)] }));
        }
    }

    private static void Unsupervised()
    {
        var text = Ewt.Open("train");
        var (few, rest) = (Corpus.From(text.Sentences().Take(500)), Corpus.From(text.Sentences().Skip(500)));
        var dictionary = text.Sentences()
            .SelectMany(sentence => sentence.Tokens.Zip(sentence.Tags!))
            .GroupBy(pair => pair.First)
            .ToDictionary(
                word => word.Key,
                IReadOnlyList<string> (word) => [.. word.Select(pair => pair.Second!).Distinct()]
            );

        Console.WriteLine();
        Bench.Heading("start", "round 0", "last round", "rounds");
        var states = Em("49 states, many-to-one", text, new EmOptions { States = 49 });
        Em("the same, seed 1", text, new EmOptions { States = 49, Seed = 1 });
        Em("the same, seed 2", text, new EmOptions { States = 49, Seed = 2 });
        Em("a dictionary of the training words", text, new EmOptions { Dictionary = dictionary });
        Em("500 tagged sentences", rest, new EmOptions { From = Tagger.Train(few) });

        Console.WriteLine();
        Bench.Heading("a CRF trained on", "without states", "with them");
        foreach (var (name, tagged) in new[] { ("500 sentences", few), ("all", text) })
        {
            var crf = new TrainOptions { Kind = ModelKind.Crf };
            Bench.Row(
                name,
                Ewt.Score(Tagger.Train(tagged, crf)),
                Ewt.Score(Tagger.Train(tagged, crf with { StatesFrom = states }))
            );
        }
    }

    public static Tagger Em(string name, Corpus text, EmOptions options)
    {
        int rounds = 0;
        var last = Tagger.Learn(
            text,
            options with
            {
                Progress = progress => rounds = progress.Report?.Iteration ?? rounds,
            }
        );
        Bench.Row(name, Ewt.Score(Tagger.Learn(text, options with { Iterations = 0 })), Ewt.Score(last), rounds);
        return last;
    }

    internal sealed record Split(string Name, string Pattern, string? Column = null)
    {
        public int[]? Features { get; init; }

        public string PathOf(string part) =>
            Path.Join(Data.Shared, "corpora", Pattern.Replace("*", part, StringComparison.Ordinal));

        public Corpus Open(string part) => Corpus.Open(PathOf(part), new CorpusOptions { Column = Column });

        public Tagger Train(ModelKind kind, Tagger? vectors = null, Corpus? tagged = null) =>
            Tagger.Train(
                tagged ?? Open("train"),
                new TrainOptions
                {
                    Kind = kind,
                    Features = kind is ModelKind.Memm or ModelKind.Crf ? Features : null,
                    Vectors = vectors,
                }
            );

        public string Score(Tagger model) => $"{100 * model.Evaluate(Open("dev")).Score:F2}";
    }
}
