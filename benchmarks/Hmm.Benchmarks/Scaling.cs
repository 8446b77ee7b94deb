namespace Hmm.Benchmarks;

/// <summary>More threads, more workers and more text, on generated text.</summary>
internal static class Scaling
{
    private const int Million = 1_000_000;

    private static readonly string[] Em = ["em", "--states", "49", "--tolerance", "0", "--iterations"];
    private static readonly string[] Crf = ["train", "--kind", "crf", "--iterations"];

    public static void Threads(Bench bench)
    {
        string model = bench.Data.Model("trigram", bench.Data.Generated(Million));
        Bench.Heading("work", "one thread", "two", "times as fast", "two runs at once");
        foreach (int millions in (int[])[20, 100])
        {
            string file = bench.Data.Generated(millions * Million);
            Compare($"tagging {millions}M tokens", run => run.Seconds, "tag", "-m", model, file, "-o", "/dev/null");
            Compare($"counting {millions}M tokens", run => run.Seconds, "train", "-m", bench["out.hmm"], file);
        }

        string[] em = [.. Em, "4", "-m", bench["out.hmm"], bench.Data.Generated(20 * Million)];
        Compare("an EM round at 49 states, 20M tokens", run => run.RoundSeconds, em);
        Console.WriteLine("\nThe last column is what the machine allows: two one-thread runs that share nothing.");

        static void Compare(string work, Func<Timed, double> time, params string[] args)
        {
            double[] times = Bench.Alternate(Bench.Runs, () => On("1"), () => On("2"), SideBySide);
            Bench.Row(
                work,
                Bench.Time(times[0]),
                Bench.Time(times[1]),
                $"{times[0] / times[1]:F2}",
                $"{2 * times[0] / times[2]:F2}"
            );

            double On(string threads) => time(Bench.Run([Bench.Hmm, .. args, "--threads", threads]));

            double SideBySide()
            {
                var other = Task.Factory.StartNew(() => On("1"), TaskCreationOptions.LongRunning);
                return (On("1") + other.Result) / 2;
            }
        }
    }

    public static void Workers(Bench bench)
    {
        using var cluster = Start();
        if (cluster is null)
        {
            return;
        }

        var (text, small) = (bench.Data.Generated(20 * Million), bench.Data.Generated(Million));
        string model = bench.Data.Model("trigram", small);
        var works = Works(text, small);
        double upload = cluster.Run("corpora", "push", Path.GetFileName(text), text).Seconds;
        cluster.Run("corpora", "push", Path.GetFileName(small), small);
        cluster.Run("models", "push", "pos", model);

        // A worker that has just started is still compiling, so each takes some small jobs before it is timed.
        cluster.AddWorker();
        WarmUp(cluster, bench);
        double fixedCost = FixedCost(cluster, bench);
        double[] one = Array.ConvertAll(works, work => Bench.Alternate(Bench.Runs, () => OnCluster(work))[0]);
        cluster.AddWorker();
        WarmUp(cluster, bench);

        Bench.Heading("work", "one worker", "two", "times as fast", "two threads", "two workers' share of that speed");
        foreach (var (work, alone) in works.Zip(one))
        {
            double[] times = Bench.Alternate(Bench.Runs, () => OnCluster(work), () => OnThreads(work));
            Bench.Row(
                work.Name,
                Bench.Time(alone),
                Bench.Time(times[0]),
                $"{alone / times[0]:F2}",
                Bench.Time(times[1]),
                $"{100 * times[1] / times[0]:F0}%"
            );
        }

        Console.WriteLine($"\nThe jobs read a stored corpus. Uploading 20M tokens takes {Bench.Time(upload)}.");
        Console.WriteLine($"A round with nothing to compute costs {Bench.Time(fixedCost)}.");

        double OnCluster(Work work)
        {
            string name = work.Command[0] == "tag" ? "pos" : "trained";
            return work.Time(cluster.Run([.. work.Command, "-m", name, $"corpus:{Path.GetFileName(work.Corpus)}"]));
        }

        double OnThreads(Work work)
        {
            string file = work.Command[0] == "tag" ? model : bench["trained"];
            return work.Time(Bench.Run([Bench.Hmm, .. work.Command, "-m", file, work.Corpus, "--threads", "2"]));
        }
    }

    public static void Large(Bench bench)
    {
        using var cluster = Start();
        if (cluster is null)
        {
            return;
        }

        cluster.AddWorker();
        cluster.AddWorker();
        WarmUp(cluster, bench);
        Bench.Heading("tokens", "upload", "counting", "bulk tagging", "largest process so far");
        foreach (int millions in (int[])[10, 100])
        {
            string text = bench.Data.Generated((long)millions * Million);
            Bench.Row(
                $"{millions}M",
                Bench.Time(cluster.Run("corpora", "push", "text", text).Seconds),
                Bench.Time(cluster.Run("train", "-m", "pos", "corpus:text").Seconds),
                Bench.Time(cluster.Run("tag", "-m", "pos", "corpus:text", "-o", "/dev/null").Seconds),
                $"{cluster.PeakBytes >> 20} MB"
            );
        }
    }

    private static Work[] Works(string text, string small) =>
        [
            new("an EM round at 49 states, 20M tokens", run => run.RoundSeconds, text, [.. Em, "8"]),
            new("counting 20M tokens", run => run.Seconds, text, ["train"]),
            new("tagging 20M tokens", run => run.Seconds, text, ["tag", "-o", "/dev/null"]),
            new("a CRF round, 1M tokens", run => run.RoundSeconds, small, [.. Crf, "8"]),
        ];

    private static Cluster? Start()
    {
        Console.Write(Cluster.IsPossible ? "" : "Postgres and RabbitMQ are not installed, so this is not measured.\n");
        return Cluster.IsPossible ? new Cluster() : null;
    }

    private static void WarmUp(Cluster cluster, Bench bench)
    {
        FixedCost(cluster, bench);
        cluster.Run("train", "-m", "warm", bench.Data.Generated(Million));
        cluster.Run("tag", "-m", "warm", bench.Data.Generated(Million), "-o", "/dev/null");
    }

    /// <summary>The time of a round of two tiny shards.</summary>
    private static double FixedCost(Cluster cluster, Bench bench)
    {
        string[] options = ["--states", "2", "--iterations", "100", "--tolerance", "0", "--shard-size", "100"];
        return cluster.Run(["em", "-m", "tiny", bench.Data.Generated(200), .. options]).RoundSeconds;
    }

    private sealed record Work(string Name, Func<Timed, double> Time, string Corpus, string[] Command);
}
