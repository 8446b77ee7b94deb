namespace Hmm.Benchmarks;

/// <summary>The models that the parts on networks compare, made with default settings when first wanted.</summary>
/// <remarks>Together they take about an hour of a core, so HMM_MODELS may name a folder that keeps them.</remarks>
internal sealed class TrainedModels(Bench bench)
{
    public static readonly Accuracy.Split Upos = Accuracy.Splits[0];
    public static readonly Accuracy.Split Wnut = Accuracy.Splits[^1];

    /// <summary>What a model learns from beside its gold corpus.</summary>
    [Flags]
    public enum With
    {
        Nothing = 0,
        Vectors = 1,
        Encoder = 2,
        Teacher = 4,
    }

    public static string Export => Path.Join(Data.Shared, "networks", "ner");

    public string Network => Made("network.hmm", path => ["import", "-m", path, Export]);

    public string Vectors => Made("vectors.hmm", path => ["vectors", "-m", path, Raw("")]);

    /// <summary>Runs a part, if the corpora and the networks are there.</summary>
    public static Action<Bench> For(Action<Bench, TrainedModels> part) =>
        bench =>
        {
            if (Data.Shared is null)
            {
                Console.WriteLine("HMM_SHARED is not set, so there are no corpora or networks.");
                return;
            }

            part(bench, new TrainedModels(bench));
        };

    public static string Describe(string kind, With with) =>
        with == With.Nothing
            ? kind
            : $"{kind} + {with}".Replace(",", " +", StringComparison.Ordinal).ToLowerInvariant();

    public string Of(Accuracy.Split split, string kind, With with) =>
        Made(
            $"{Path.GetDirectoryName(split.Pattern)}.{string.Join('.', Describe(kind, with).Split(" + "))}.hmm",
            path => ["train", split.PathOf("train"), "-m", path, "--kind", kind, .. Options(with)]
        );

    private static string Raw(string name) => Path.Join(Data.Shared, "corpora", "raw", name);

    private List<string> Options(With with)
    {
        List<string> options = [];
        options.AddRange(with.HasFlag(With.Vectors) ? ["--vectors", Vectors] : []);
        options.AddRange(
            with.HasFlag(With.Encoder) ? ["--encoder", Path.Join(Data.Shared, "networks", "encoder")] : []
        );
        if (with.HasFlag(With.Teacher))
        {
            options.AddRange("--teacher", Network, "--model-labelled");
            options.AddRange(Labelled("news.parquet"), Labelled("reviews-0.jsonl.zst"));
        }

        return options;
    }

    private string Labelled(string text) =>
        Made($"{text}.tsv", path => ["tag", "-m", Network, Raw(text), "--to", "columns", "-o", path]);

    private string Made(string name, Func<string, string[]> command)
    {
        string path = Environment.GetEnvironmentVariable("HMM_MODELS") is { Length: > 0 } kept
            ? Path.Join(Directory.CreateDirectory(kept).FullName, name)
            : bench[name];
        _ = File.Exists(path) ? null : Bench.Run([Bench.Hmm, .. command(path)]);
        return path;
    }
}
