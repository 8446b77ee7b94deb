namespace Hmm.Benchmarks;

/// <summary>What vectors from raw text give each tagger, with default settings, on dev.</summary>
internal static class VectorAccuracy
{
    private static readonly ModelKind[] Kinds = [ModelKind.Trigram, ModelKind.Crf];

    /// <summary>The folder of raw text; or null, having said why.</summary>
    public static string? Raw
    {
        get
        {
            Console.Write(Data.Shared is null ? "HMM_SHARED is not set, so there is no raw text.\n" : "");
            return Data.Shared is null ? null : Path.Join(Data.Shared, "corpora", "raw");
        }
    }

    public static void Run()
    {
        if (Raw is not { } raw)
        {
            return;
        }

        var text = Corpus.Open(raw);
        var vectors = Tagger.LearnVectors(text);
        Bench.Heading("", "trigram", "crf");
        foreach (var split in Accuracy.Splits)
        {
            Bench.Row([split.Name, .. Kinds.Select(kind => Score(split, kind, vectors))]);
        }

        Console.WriteLine();
        Bench.Heading("start", "round 0", "last round", "rounds");
        foreach (int seed in (int[])[0, 1, 2])
        {
            var options = new EmOptions { States = 49, Vectors = vectors, Seed = seed };
            Accuracy.Em($"49 states, seed {seed}", Accuracy.Ewt.Open("train"), options);
        }

        Curve(text, vectors);
    }

    public static void Compare(params (string Name, Tagger Vectors)[] sides)
    {
        var splits = Array.FindAll(Accuracy.Splits, split => split.Name is "EWT UPOS" or "tweets" or "WNUT17, F1");
        Console.WriteLine();
        Bench.Heading(["a CRF's vectors", .. splits.Select(split => split.Name)]);
        foreach (var (name, vectors) in sides)
        {
            Bench.Row([name, .. splits.Select(split => Score(split, ModelKind.Crf, vectors))]);
        }
    }

    /// <summary>Less text is every n-th sentence of it, so that it keeps its mix of sources.</summary>
    private static void Curve(Corpus text, Tagger whole)
    {
        var split = Accuracy.Splits[0];
        var few = Corpus.From([.. split.Open("train").Sentences().Take(500)]);
        Console.WriteLine();
        Bench.Heading("raw tokens", "trigram, 500 sentences", "CRF, 500 sentences", "trigram, all", "CRF, all");
        Row(0, null);
        foreach (int step in (int[])[1000, 100, 10, 1])
        {
            var part = text.Sentences().Where((_, i) => i % step == 0);
            Row(part.Sum(s => s.Tokens.Count), step == 1 ? whole : Tagger.LearnVectors(Corpus.From(part)));
        }

        void Row(int tokens, Tagger? vectors) =>
            Bench.Row([
                $"{tokens:N0}",
                .. Kinds.Select(kind => Score(split, kind, vectors, few)),
                .. Kinds.Select(kind => Score(split, kind, vectors)),
            ]);
    }

    /// <summary>The trigram shows quickly whether the vectors are left out, which is the same for every kind.</summary>
    private static string Score(Accuracy.Split split, ModelKind kind, Tagger? vectors, Corpus? tagged = null) =>
        vectors is not null && split.Train(ModelKind.Trigram, vectors, tagged).Model.Vectors is null
            ? "left out"
            : split.Score(split.Train(kind, vectors, tagged));
}
