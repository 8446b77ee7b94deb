using System.Globalization;

namespace Hmm.Benchmarks;

/// <summary>Hmm on one thread against whichever peers are installed, and against plain scalar code.</summary>
internal sealed class Peers(Bench bench)
{
    public static readonly string Python = Environment.GetEnvironmentVariable("HMM_PYTHON") ?? "python3";

    private readonly List<(string Work, double Ratio)> bars = [];
    private readonly List<string> missing = [];
    private readonly Build build = new("", bench);

    private static string Features => Path.Join(Data.Shared, "crfsuite-features.py");

    private Data Data => bench.Data;

    public static void Run(Bench bench)
    {
        var peers = new Peers(bench);
        Bench.Heading("work", "against", "theirs", "Hmm", "times as fast");
        peers.HunPos();
        peers.Hmmlearn();
        peers.CrfSuite();
        peers.StartUp();
        Console.WriteLine(
            peers.missing.Count > 0 ? $"\nNot found, so not measured: {string.Join(", ", peers.missing)}." : ""
        );
        Console.WriteLine(
            Data.Shared is null ? "HMM_SHARED is not set, so generated text stood in for EWT and Brown." : ""
        );
        File.WriteAllText(Path.Join(AppContext.BaseDirectory, "../performance.svg"), Chart.Draw(peers.bars));
    }

    /// <summary>Writes the features of EWT, and gives the command that trains on them; null without CRFsuite.</summary>
    public static string[]? CrfSuiteTraining(Bench bench)
    {
        if (!Bench.IsInstalled("crfsuite") || !File.Exists(Features))
        {
            return null;
        }

        Bench.Filter(bench.Data.Train, bench["train.features"], Python, Features);
        string[] settings = ["c1=0.1", "c2=0.01", "max_iterations=100", "feature.possible_transitions=1"];
        string[] learn = ["crfsuite", "learn", "-m", bench["crfsuite"], "-a", "lbfgs"];
        return [.. learn, .. settings.SelectMany(setting => new[] { "-p", setting }), bench["train.features"]];
    }

    private bool Has(string peer, bool found)
    {
        missing.AddRange(found ? [] : [peer]);
        return found;
    }

    /// <param name="work">What is compared.</param>
    /// <param name="peer">With what.</param>
    /// <param name="theirs">Times the peer; null if it is not there.</param>
    /// <param name="ours">Times Hmm.</param>
    /// <param name="charted">Whether it is one of the headline figures.</param>
    private void Compare(string work, string peer, Func<double>? theirs, Func<double> ours, bool charted = true)
    {
        double[] times = Bench.Alternate(Bench.Runs, theirs ?? (() => 0), ours);
        Bench.Row(
            work,
            peer,
            theirs is null ? "" : Bench.Time(times[0]),
            Bench.Time(times[1]),
            theirs is null ? "" : $"{times[0] / times[1]:F1}"
        );
        bars.AddRange(theirs is not null && charted ? [($"{work}, against {peer}", times[0] / times[1])] : []);
    }

    private void HunPos()
    {
        bool found = Has("HunPos", Bench.IsInstalled("hunpos-train") && Bench.IsInstalled("hunpos-tag"));
        _ = found ? Bench.Filter(Data.Train, bench["log"], "hunpos-train", bench["hunpos"]) : null;
        foreach (int passes in (int[])[4, 1])
        {
            string words = Data.Words(passes);
            Compare(
                passes > 1 ? "trigram tagging" : "the same, a single pass",
                "HunPos",
                found ? () => Bench.Filter(words, bench["out"], "hunpos-tag", bench["hunpos"]).Seconds : null,
                build.Tagging("trigram", passes),
                charted: passes > 1
            );
        }

        string large = Data.Generated(10_000_000);
        Compare(
            "counting 10M tokens",
            "HunPos",
            found ? () => Bench.Filter(large, bench["log"], "hunpos-train", bench["hunpos.large"]).Seconds : null,
            build.Counting(large)
        );
    }

    private void Hmmlearn()
    {
        bool found = Has("hmmlearn", Bench.Succeeds(Python, "-c", "import hmmlearn.hmm"));
        string script = Path.Join(AppContext.BaseDirectory, "hmmlearn_round.py");
        string text = Data.TrainLines;
        foreach (int states in Build.States)
        {
            Compare(
                $"an EM round at {states} states",
                "hmmlearn",
                found
                    ? () =>
                        double.Parse(Bench.Run(Python, script, $"{states}", text).Output, CultureInfo.InvariantCulture)
                    : null,
                build.EmRound(states)
            );
        }

        double Scalar() => ScalarEm.RoundSeconds(49, text);
        Compare("an EM round at 49 states", "plain scalar C#", Scalar, build.EmRound(49));
    }

    private void CrfSuite()
    {
        string[]? learn = CrfSuiteTraining(bench);
        bool found = Has("CRFsuite with its feature script", learn is not null);
        if (found)
        {
            Bench.Filter(Data.Words(1), bench["words.features"], Python, Features);
            Bench.Filter(
                "/dev/null",
                bench["words.4.features"],
                ["cat", .. Enumerable.Repeat(bench["words.features"], 4)]
            );
        }

        Compare("CRF training", "CRFsuite", found ? () => Bench.Run(learn!).Seconds : null, build.CrfTraining());
        foreach (var (passes, file) in new[] { (4, "words.4.features"), (1, "words.features") })
        {
            Compare(
                passes > 1 ? "CRF tagging" : "the same, a single pass",
                "CRFsuite",
                found
                    ? () =>
                        Bench.Filter(bench[file], bench["out"], "crfsuite", "tag", "-m", bench["crfsuite"], "-").Seconds
                    : null,
                build.Tagging("crf", passes),
                charted: passes > 1
            );
        }
    }

    private void StartUp()
    {
        double[] times = Bench.Alternate(21, () => Bench.Run(Bench.Empty).Seconds, build.OneSentence());
        Bench.Row(
            "one sentence, start to exit",
            "an empty .NET program",
            Bench.Time(times[0]),
            Bench.Time(times[1]),
            $"takes {times[1] / times[0]:F1} times as long"
        );
    }
}
