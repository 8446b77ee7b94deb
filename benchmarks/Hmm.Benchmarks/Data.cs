namespace Hmm.Benchmarks;

/// <summary>The inputs, made when they are first wanted. All are a token a line, which every peer reads.</summary>
internal sealed class Data(Bench bench)
{
    /// <summary>The folder of corpora, if there is one.</summary>
    public static string? Shared { get; } =
        Environment.GetEnvironmentVariable("HMM_SHARED") is { Length: > 0 } folder ? folder : null;

    /// <summary>EWT's training words with their XPOS tags.</summary>
    public string Train =>
        Shared is null ? Generated(200_000) : Made("train", Read("ewt/train.conllu", "xpos"), Tagged);

    /// <summary>The same words, a sentence a line.</summary>
    public string TrainLines =>
        Made("train.lines", Corpus.Open(Train).Sentences(), sentence => string.Join(' ', sentence.Tokens));

    /// <summary>Brown's words, of which EWT lacks many.</summary>
    public string Words(int passes) =>
        Made(
            $"words.{passes}",
            Enumerable
                .Range(0, passes)
                .SelectMany(_ =>
                    Shared is null ? new TextGenerator(seed: 2).Sentences(1_000_000) : Read("brown", null)
                ),
            sentence => string.Join('\n', sentence.Tokens) + "\n"
        );

    public string Generated(long tokens) =>
        Made($"generated.{tokens}", new TextGenerator(seed: 1).Sentences(tokens), Tagged);

    public static void Generate(long tokens, string path) =>
        File.WriteAllLines(path, new TextGenerator(seed: 1).Sentences(tokens).Select(Tagged));

    /// <summary>A model trained on <see cref="Train"/>, or on another corpus.</summary>
    public string Model(string kind, string? corpus = null)
    {
        string path = $"{corpus ?? Train}.{kind}";
        _ = File.Exists(path) ? null : Bench.Run(Bench.Hmm, "train", "-m", path, "--kind", kind, corpus ?? Train);
        return path;
    }

    private static IEnumerable<Sentence> Read(string path, string? column) =>
        Corpus.Open(Path.Join(Shared, "corpora", path), new CorpusOptions { Column = column }).Sentences();

    private static string Tagged(Sentence sentence) =>
        string.Concat(sentence.Tokens.Zip(sentence.Tags!, (word, tag) => $"{word}\t{tag}\n"));

    private string Made(string name, IEnumerable<Sentence> sentences, Func<Sentence, string> spell)
    {
        if (!File.Exists(bench[name]))
        {
            File.WriteAllLines(bench[name], sentences.Select(spell));
        }

        return bench[name];
    }
}
