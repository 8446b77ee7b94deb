using System.Globalization;

namespace Hmm.Benchmarks;

/// <summary>HMMs over numbers and over four symbols against hmmlearn, each side held to one core.</summary>
/// <remarks>A round of ours is the difference between a long and a short run. hmmlearn's is its fastest.</remarks>
internal static class Readings
{
    private const int FrameStates = 50;
    private const int SymbolStates = 8;

    public static void Run(Bench bench)
    {
        string frames = Frames(bench);
        string[] observe = ["--observe", "c0..c25"];
        Bench.Heading("emissions", "Hmm's round", "hmmlearn's", "ratio", "`hmm tag`", "hmmlearn's Viterbi", "ratio");
        Compare(bench, "diagonal", FrameStates, frames, rounds: 40, observe);
        Compare(bench, "mixture", FrameStates, frames, rounds: 20, [.. observe, "--mixtures", "2"]);
        Compare(bench, "full", FrameStates, frames, rounds: 10, [.. observe, "--covariance", "full"]);
        Compare(bench, "symbols", SymbolStates, Genome(bench, records: 1000, length: 1000), rounds: 100, []);
        Compare(bench, "symbols", SymbolStates, Genome(bench, records: 1, length: 1_000_000), rounds: 100, []);
    }

    private static void Compare(Bench bench, string kind, int states, string file, int rounds, string[] options)
    {
        string model = bench["readings.hmm"];
        string[] learn = [Bench.Hmm, "em", "-m", model, file, "--states", $"{states}", .. options];
        double Learn(int iterations) =>
            OneCore.Whole.Run([.. learn, "--plain", "--tolerance", "0", "--iterations", $"{iterations}"]).Seconds;

        double[] ours = Bench.Alternate(
            Bench.Runs,
            () => Build.Round(Learn, rounds),
            () => OneCore.Whole.Run(Bench.Hmm, "tag", "-m", model, file, "-o", bench["tagged"]).Seconds
        );
        string script = Path.Join(AppContext.BaseDirectory, "hmmlearn_readings.py");
        double[]? theirs = Bench.Succeeds(Peers.Python, "-c", "import hmmlearn.hmm")
            ? Array.ConvertAll(
                OneCore.Whole.Run(Peers.Python, script, kind, $"{states}", file).Output.Split(' '),
                number => double.Parse(number, CultureInfo.InvariantCulture)
            )
            : null;
        Bench.Row([$"{kind}, {states} states, {Path.GetFileName(file)}", .. Cells(0), .. Cells(1)]);

        string[] Cells(int i) =>
            [Bench.Time(ours[i]), theirs is null ? "" : Bench.Time(theirs[i]), $"{theirs?[i] / ours[i]:F1}"];
    }

    /// <summary>The spoken digits as CSV, which both sides read; or made-up frames of their shape.</summary>
    private static string Frames(Bench bench)
    {
        string digits = Path.Join(Environment.GetEnvironmentVariable("HMM_SHARED"), "corpora/digits/train.parquet");
        var random = new Random(0);
        var sequences = File.Exists(digits)
            ? Corpus.Open(digits).Readings(["c0..c25"]).Select(one => one.Readings!.Select(Cells))
            : Enumerable.Range(0, 2400).Select(_ => Enumerable.Range(0, 42).Select(_ => MadeUp(random.Next(50))));
        string header = $"recording,{string.Join(',', Enumerable.Range(0, 26).Select(column => $"c{column}"))},tag";
        var rows = sequences.SelectMany((frames, number) => frames.Select(frame => $"{number},{frame},_"));
        File.WriteAllLines(bench["frames.csv"], rows.Prepend(header));
        return bench["frames.csv"];

        static string Cells(IEnumerable<double?> row) => string.Join(',', row);

        string MadeUp(int state) =>
            Cells(Enumerable.Range(1, 26).Select(i => (double?)Math.Sin(state * i) + (3 * random.NextDouble())));
    }

    /// <summary>Letters whose frequencies change every hundred or so.</summary>
    private static string Genome(Bench bench, int records, int length)
    {
        string[] regions = ["AATTCG", "CCGGAT", "AAACGT", "ACGTTT"];
        var (random, region, path) = (new Random(0), 0, bench[$"{records}x{length}.fasta"]);
        char Letter(int _) => regions[region = random.Next(100) == 0 ? random.Next(4) : region][random.Next(6)];
        string Record(int number) => $">{number}\n{string.Concat(Enumerable.Range(0, length).Select(Letter))}";
        File.WriteAllLines(path, Enumerable.Range(0, records).Select(Record));
        return path;
    }
}
