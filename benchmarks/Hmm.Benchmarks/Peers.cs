using System.Globalization;

namespace Hmm.Benchmarks;

/// <summary>Hmm against whichever peers are installed, and against plain scalar code, each held to one core.</summary>
internal sealed class Peers(Bench bench)
{
    public static readonly string Python = Environment.GetEnvironmentVariable("HMM_PYTHON") ?? "python3";

    /// <summary>However seldom a peer runs, a time of ours is the median of at least so many.</summary>
    private const int MinRuns = 3;

    private readonly List<(string Work, double Ratio)> bars = [];
    private readonly List<string> missing = [];
    private readonly Build build = new("", bench);

    private static string Features => Path.Join(Data.Shared, "crfsuite-features.py");

    private static bool HasCrfSuite => Bench.IsInstalled("crfsuite") && File.Exists(Features);

    private Data Data => bench.Data;

    public static void Run(Bench bench)
    {
        var peers = new Peers(bench);
        var ours = OneCore.Each.SelectMany(core => new[] { core.Name, "times as fast" });
        Bench.Heading(["work", "against", "theirs", .. ours]);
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
        if (peers.bars.Count > 0)
        {
            File.WriteAllText(Path.Join(AppContext.BaseDirectory, "../performance.svg"), Chart.Draw(peers.bars));
        }
    }

    /// <summary>Writes the features of EWT, and gives the command that trains on them; null without CRFsuite.</summary>
    public static string[]? CrfSuiteTraining(Bench bench)
    {
        if (!HasCrfSuite)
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

    private static double Median(List<double> times) => times.Order().ElementAt((times.Count - 1) / 2);

    private static double Filter(string input, string output, params string[] command) =>
        Bench.Filter(input, output, OneCore.Holding(command)).Seconds;

    /// <summary>Lets the sides take turns, with a peer that runs less often in the middle of ours.</summary>
    /// <remarks><paramref name="ours"/> makes Hmm's inputs, and gives what times it.</remarks>
    private void Compare(string work, Peer peer, Func<Func<OneCore, double>> ours, bool charted = true)
    {
        if (!Bench.Wants(work))
        {
            return;
        }

        var (time, turns) = (ours(), Math.Max(MinRuns, Bench.Runs));
        var theirs = peer.IsFound ? peer.Prepare() : null;
        List<double> peerTimes = [];
        List<double>[] ownTimes = Array.ConvertAll(OneCore.Each, _ => new List<double>());
        for (int turn = 0; turn < turns; turn++)
        {
            if (theirs is not null && turn >= (turns - Bench.Runs) / 2 && peerTimes.Count < Bench.Runs)
            {
                peerTimes.Add(theirs());
            }

            foreach (var (core, times) in OneCore.Each.Zip(ownTimes))
            {
                times.Add(time(core));
            }
        }

        double? other =
            theirs is null ? null
            : peer.TakesFastest ? peerTimes.Min()
            : Median(peerTimes);
        var cells = ownTimes.Select(Median).SelectMany(own => new[] { Bench.Time(own), $"{other / own:F1}" });
        Bench.Row([work, peer.Name, other is null ? "" : Bench.Time(other.Value), .. cells]);
        bars.AddRange(
            other is { } slow && charted ? [($"{work}, against {peer.Name}", slow / Median(ownTimes[0]))] : []
        );
    }

    private void HunPos()
    {
        bool found = Has("HunPos", Bench.IsInstalled("hunpos-train") && Bench.IsInstalled("hunpos-tag"));
        Compare("trigram tagging", new("HunPos", found, () => Tagging(4)), () => build.Tagging("trigram", 4));
        Compare(
            "one pass of trigram tagging",
            new("HunPos", found, () => Tagging(1)),
            () => build.Tagging("trigram", 1),
            charted: false
        );
        Compare("counting 10M tokens", new("HunPos", found, Counting), () => build.Counting(Large()));

        string Large() => Data.Generated(10_000_000);

        Func<double> Counting() => () => Filter(Large(), bench["log"], "hunpos-train", bench["hunpos.large"]);

        Func<double> Tagging(int passes)
        {
            _ = File.Exists(bench["hunpos"]) ? 0 : Filter(Data.Train, bench["log"], "hunpos-train", bench["hunpos"]);
            return () => Filter(Data.Words(passes), bench["out"], "hunpos-tag", bench["hunpos"]);
        }
    }

    private void Hmmlearn()
    {
        bool found = Has("hmmlearn", Bench.Succeeds(Python, "-c", "import hmmlearn.hmm"));
        string script = Path.Join(AppContext.BaseDirectory, "hmmlearn_round.py");
        foreach (int states in Build.States)
        {
            var peer = new Peer("hmmlearn", found, () => () => Round(states)) { TakesFastest = true };
            Compare($"an EM round at {states} states", peer, () => build.EmRound(states));
        }

        var scalar = new Peer("plain scalar C#", true, () => () => ScalarEm.RoundSeconds(49, Data.TrainLines));
        Compare("a textbook round of 49 states", scalar, () => build.EmRound(49), charted: false);

        double Round(int states) =>
            double.Parse(
                OneCore.Whole.Run(Python, script, $"{states}", Data.TrainLines).Output,
                CultureInfo.InvariantCulture
            );
    }

    private void CrfSuite()
    {
        bool found = Has("CRFsuite with its feature script", HasCrfSuite);
        Compare("CRF training", new("CRFsuite", found, Training), build.CrfTraining);
        Compare("CRF tagging", new("CRFsuite", found, () => Tagging(4)), () => build.Tagging("crf", 4));
        Compare(
            "one pass of CRF tagging",
            new("CRFsuite", found, () => Tagging(1)),
            () => build.Tagging("crf", 1),
            charted: false
        );

        Func<double> Training()
        {
            string[] learn = CrfSuiteTraining(bench)!;
            return () => OneCore.Whole.Run(learn).Seconds;
        }

        Func<double> Tagging(int passes)
        {
            var (once, all) = (bench["words.features"], bench["passes.features"]);
            _ = File.Exists(bench["crfsuite"]) ? 0 : Training()();
            _ = File.Exists(once) ? 0 : Filter(Data.Words(1), once, Python, Features);
            Filter("/dev/null", all, ["cat", .. Enumerable.Repeat(once, passes)]);
            return () => Filter(all, bench["out"], "crfsuite", "tag", "-m", bench["crfsuite"], "-");
        }
    }

    private void StartUp()
    {
        const string Work = "one sentence, start to exit";
        if (!Bench.Wants(Work))
        {
            return;
        }

        var tag = build.OneSentence();
        var ours = OneCore.Each.Select<OneCore, Func<double>>(core => () => tag(core));
        double[] times = Bench.Alternate(21, [() => OneCore.Each[0].Run(Bench.Empty).Seconds, .. ours]);
        var cells = times[1..].SelectMany(own => new[] { Bench.Time(own), $"takes {own / times[0]:F1} times as long" });
        Bench.Row([Work, "an empty .NET program", Bench.Time(times[0]), .. cells]);
    }

    /// <param name="Name">What it is called.</param>
    /// <param name="IsFound">Whether it is installed.</param>
    /// <param name="Prepare">Makes its inputs, and gives what times it.</param>
    private sealed record Peer(string Name, bool IsFound, Func<Func<double>> Prepare)
    {
        /// <summary>Whether its time is that of its fastest turn, and not the median.</summary>
        public bool TakesFastest { get; init; }
    }
}
