namespace Hmm.Benchmarks;

/// <summary>More threads, on generated text.</summary>
internal static class Scaling
{
    public const int Million = 1_000_000;

    public static readonly string[] Em = ["em", "--states", "49", "--tolerance", "0", "--iterations"];

    public static void Threads(Bench bench)
    {
        string model = bench.Data.Model("trigram", bench.Data.Generated(Million));
        Bench.Heading("work", "one thread", "two", "times as fast", "two runs at once");
        string[] into = ["-m", bench["out.hmm"]];
        Compare("tagging 100M tokens", run => run.Seconds, "tag", "-m", model, Text(100), "-o", "/dev/null");
        Compare("counting 100M tokens", run => run.Seconds, ["train", .. into, Text(100)]);
        Compare("an EM round at 49 states, 20M tokens", run => run.RoundSeconds, [.. Em, "4", .. into, Text(20)]);
        Compare("vectors of 20M tokens", run => run.Seconds, ["vectors", .. into, Text(20)]);
        Compare("a CRF of 1M tokens", run => run.Seconds, ["train", "--kind", "crf", .. into, Text(1)]);
        string[] lstm = ["train", "--kind", "lstm", "--iterations", "1", .. into, Text(1)];
        Compare("an LSTM's round on 1M tokens", run => run.Seconds, lstm);
        Console.WriteLine("\nThe last column is what the machine allows: two one-thread runs that share nothing.");

        string Text(int millions) => bench.Data.Generated(millions * Million);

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
}
