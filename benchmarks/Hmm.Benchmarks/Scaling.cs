namespace Hmm.Benchmarks;

/// <summary>More threads, more workers and more text, on generated text.</summary>
internal static class Scaling
{
    private const int Million = 1_000_000;

    private static readonly string[] Em = ["--states", "49", "--iterations", "4", "--tolerance", "0"];

    public static void Threads(Bench bench)
    {
        string text = bench.Data.Generated(20 * Million);
        string model = bench.Data.Model("trigram", bench.Data.Generated(Million));
        Bench.Heading("20M tokens", "one thread", "two", "times as fast");
        Compare("tagging", run => run.Seconds, "tag", "-m", model, text, "-o", "/dev/null");
        Compare("counting", run => run.Seconds, "train", "-m", bench["out"], text);
        Compare("an EM round at 49 states", run => run.RoundSeconds, ["em", "-m", bench["out"], text, .. Em]);

        static void Compare(string work, Func<Timed, double> time, params string[] args)
        {
            double[] times = Bench.Alternate(Bench.Runs, On("1"), On("2"));
            Bench.Row(work, Bench.Time(times[0]), Bench.Time(times[1]), $"{times[0] / times[1]:F2}");

            Func<double> On(string threads) => () => time(Bench.Run([Bench.Hmm, .. args, "--threads", threads]));
        }
    }

    public static void Workers(Bench bench)
    {
        using var cluster = Start();
        if (cluster is null)
        {
            return;
        }

        var (text, small) = (bench.Data.Generated(20 * Million), bench.Data.Generated(200_000));
        string model = bench.Data.Model("trigram", bench.Data.Generated(Million));
        Console.WriteLine(
            $"Uploading 20M tokens takes {Bench.Time(cluster.Run("corpora", "push", "text", text).Seconds)}. The jobs below read that copy.\n"
        );
        cluster.Run("models", "push", "pos", model);
        Work[] works =
        [
            new(
                "an EM round at 49 states",
                run => run.RoundSeconds,
                ["em", "-m", bench["out"], text, .. Em],
                ["em", "-m", "em", "corpus:text", .. Em]
            ),
            new(
                "counting",
                run => run.Seconds,
                ["train", "-m", bench["out"], text],
                ["train", "-m", "counted", "corpus:text"]
            ),
            new(
                "bulk tagging",
                run => run.Seconds,
                ["tag", "-m", model, text, "-o", "/dev/null"],
                ["tag", "-m", "pos", "corpus:text", "-o", "/dev/null"]
            ),
            new("a CRF round on 200k tokens", run => run.RoundSeconds, Crf(bench["out"]), Crf("crf")),
        ];

        cluster.AddWorker();
        cluster.AddWorker();
        double fixedCost = FixedCost(cluster, bench);
        Bench.Heading(
            "20M tokens",
            "one worker",
            "two workers",
            "times as fast",
            "two threads",
            "workers' share of that speed"
        );
        foreach (var work in works)
        {
            // Once untimed, so that no side pays for compiling.
            cluster.Run(work.Remote);
            double[] times = Bench.Alternate(
                Bench.Runs,
                () => work.Time(cluster.Run(work.Remote)),
                () => work.Time(Bench.Run([Bench.Hmm, .. work.Local, "--threads", "2"])),
                () => work.Time(cluster.RunOnOne(work.Remote))
            );
            Bench.Row(
                work.Name,
                Bench.Time(times[2]),
                Bench.Time(times[0]),
                $"{times[2] / times[0]:F2}",
                Bench.Time(times[1]),
                $"{100 * times[1] / times[0]:F0}%"
            );
        }

        Console.WriteLine($"\nA round with nothing to compute costs {Bench.Time(fixedCost)}.");

        string[] Crf(string name) => ["train", "-m", name, small, "--kind", "crf", "--iterations", "8"];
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
        FixedCost(cluster, bench);
        Bench.Heading("tokens", "upload", "counting", "bulk tagging", "largest process so far");
        foreach (int millions in (int[])[10, 100])
        {
            Bench.Row(
                $"{millions}M",
                Bench.Time(
                    cluster.Run("corpora", "push", "text", bench.Data.Generated((long)millions * Million)).Seconds
                ),
                Bench.Time(cluster.Run("train", "-m", "pos", "corpus:text").Seconds),
                Bench.Time(cluster.Run("tag", "-m", "pos", "corpus:text", "-o", "/dev/null").Seconds),
                $"{cluster.PeakBytes >> 20} MB"
            );
        }
    }

    private static Cluster? Start()
    {
        Console.Write(Cluster.IsPossible ? "" : "Postgres and RabbitMQ are not installed, so this is not measured.\n");
        return Cluster.IsPossible ? new Cluster() : null;
    }

    /// <summary>The time of a round of two tiny shards. Running it also warms the hosts up.</summary>
    private static double FixedCost(Cluster cluster, Bench bench) =>
        cluster
            .Run(
                "em",
                "-m",
                "tiny",
                bench.Data.Generated(200),
                "--states",
                "2",
                "--iterations",
                "60",
                "--tolerance",
                "0",
                "--shard-size",
                "100"
            )
            .RoundSeconds;

    private sealed record Work(string Name, Func<Timed, double> Time, string[] Local, string[] Remote);
}
