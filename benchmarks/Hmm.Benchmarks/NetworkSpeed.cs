using System.Globalization;
using static Hmm.Benchmarks.TrainedModels;

namespace Hmm.Benchmarks;

/// <summary>Networks and their students on one thread: against their peers, and against every other kind.</summary>
/// <remarks>A rate is tokens a second of CPU time, on Brown's words or an even sample of them.</remarks>
internal sealed class NetworkSpeed(Bench bench, TrainedModels models)
{
    /// <summary>A transformer reads one sentence in so many.</summary>
    private const int Few = 80;

    private const int ForSpacy = 8;

    private static readonly (string Kind, With With)[] Charted =
    [
        .. Api.ModelRegistry.Kinds.Select(named => (named.Name, With.Nothing)),
        ("crf", With.Vectors),
        ("lstm", With.Vectors),
        ("lstm", With.Encoder),
        ("trigram", With.Teacher),
        ("crf", With.Vectors | With.Teacher),
    ];

    public void AgainstPeers()
    {
        Bench.Heading("tagging by", "against", "their tokens a second", "Hmm's", "times as fast");
        var network = Rate(models.Network, Few);
        var (alone, batched) = (Peer("onnxruntime", Few, Export, "1"), Peer("onnxruntime", Few, Export, "16"));
        Compare("an imported network", "ONNX Runtime from Python, a sentence at a time", alone, network);
        Compare("the same", "the same, in batches", batched, network);
        Compare("an LSTM", "spaCy's tagger", Peer("spacy", ForSpacy), Rate(models.Of(Upos, "lstm", With.Vectors), 1));
        string student = models.Of(Wnut, "crf", With.Vectors | With.Teacher);
        Compare("a taught CRF, four passes", "its teacher", network, Rate(student, 1, passes: 4));
        Compare("the same, a single pass", "its teacher", network, Rate(student, 1));
    }

    public void Training()
    {
        if (Peers.CrfSuiteTraining(bench) is not { } learn)
        {
            Console.WriteLine("Not measured: it needs CRFsuite and its feature script.");
            return;
        }

        string[] train = [Bench.Hmm, "train", "-m", bench["out.hmm"], bench.Data.Train, "--threads", "1"];
        train = [.. train, "--kind", "lstm", "--vectors", models.Vectors];
        double[] times = Bench.Alternate(Bench.Runs, () => Bench.CpuSeconds(learn), () => Bench.CpuSeconds(train));
        Bench.Heading("CRFsuite", "the LSTM", "times as long");
        Bench.Row(Bench.Time(times[0]), Bench.Time(times[1]), $"{times[1] / times[0]:F1}");
    }

    public void EveryKind()
    {
        List<(string Name, string Path, int Step)> all =
        [
            .. Charted.Select(one =>
                (Describe(one.Kind, one.With), models.Of(Wnut, one.Kind, one.With), one.With == With.Encoder ? Few : 1)
            ),
            ("imported network", models.Network, Few),
        ];
        double[] rates = Bench.Alternate(Bench.Runs, [.. all.Select(one => Rate(one.Path, one.Step))]);
        var dev = Wnut.Open("dev");
        var points = all.Zip(rates, (one, rate) =>
                (one.Name, rate, F1: 100 * Tagger.Load(one.Path).Evaluate(dev).Score)
            )
            .ToList();
        Bench.Heading("model", Wnut.Name, "tokens a second");
        points.ForEach(point => Bench.Row(point.Name, $"{point.F1:F2}", $"{point.rate:N0}"));
        File.WriteAllText(Path.Join(AppContext.BaseDirectory, "../models.svg"), ScatterChart.Draw(points));
    }

    private static void Compare(string work, string peer, Func<double>? theirs, Func<double> ours)
    {
        double[] rates = Bench.Alternate(Bench.Runs, theirs ?? (() => 0), ours);
        string ratio = theirs is null ? "" : $"{rates[1] / rates[0]:F2}";
        Bench.Row(work, peer, theirs is null ? "not installed" : $"{rates[0]:N0}", $"{rates[1]:N0}", ratio);
    }

    /// <summary>Times the whole process, file to file, less a run on one word.</summary>
    private Func<double> Rate(string model, int step, int passes = 1)
    {
        var (words, tokens) = Sample(step, passes);
        File.WriteAllText(bench["one"], "Oslo\n");
        return () => tokens / (Seconds(words) - Seconds(bench["one"]));

        double Seconds(string input) =>
            Bench.CpuSeconds([Bench.Hmm, "tag", "-m", model, input, "-o", bench["out"], "--threads", "1"]);
    }

    /// <summary>The script prints the CPU time that its tagging took. Null if its package is not installed.</summary>
    private Func<double>? Peer(string package, int step, params string[] arguments)
    {
        var (words, tokens) = Sample(step);
        string[] command = [Peers.Python, Path.Join(AppContext.BaseDirectory, $"{package}_tagging.py"), words];
        return Bench.Succeeds(Peers.Python, "-c", $"import importlib.util as u; assert u.find_spec('{package}')")
            ? () => tokens / double.Parse(Bench.Run([.. command, .. arguments]).Output, CultureInfo.InvariantCulture)
            : null;
    }

    private (string Path, int Tokens) Sample(int step, int passes = 1)
    {
        string path = bench[$"sample.{step}.{passes}"];
        if (!File.Exists(path))
        {
            string[] sentences = File.ReadAllText(bench.Data.Words(passes)).TrimEnd().Split("\n\n");
            File.WriteAllText(path, string.Join("\n\n", sentences.Where((_, i) => i % step == 0)) + "\n");
        }

        return (path, File.ReadLines(path).Count(line => line.Length > 0));
    }
}
