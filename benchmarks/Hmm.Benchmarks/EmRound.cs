using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using Hmm.Kernels;

namespace Hmm.Benchmarks;

/// <summary>A textbook EM round on one thread, and how near its E-step comes to what the core can do.</summary>
/// <param name="Round">The seconds that a whole round takes.</param>
/// <param name="Rate">The E-step's multiply-adds a second, counting only those that the maths needs.</param>
/// <param name="Peak">The core's, in a loop that does nothing else.</param>
internal sealed record EmRound(double Round, double Rate, double Peak)
{
    /// <summary>Measures in a process of its own, which may be told to do without some instructions.</summary>
    public static EmRound Measure(int states, string text, params string[] environment) =>
        MeasureWith(Bench.Self, states, text, environment);

    /// <summary>The same with the harness of any commit, which runs that commit's library.</summary>
    public static EmRound MeasureWith(string harness, int states, string text, params string[] environment)
    {
        string[] printed = Bench.Run(["env", .. environment, harness, "em-round", $"{states}", text]).Output.Split(' ');
        double[] numbers = Array.ConvertAll(printed, number => double.Parse(number, CultureInfo.InvariantCulture));
        return new EmRound(numbers[0], numbers[1], numbers[2]);
    }

    public static void Print(int states, string text)
    {
        var corpus = Corpus.Open(text, new CorpusOptions { Format = "lines" });
        var clock = Stopwatch.StartNew();
        var (mapped, ended) = (0.0, 0.0);
        List<(double Round, double Map)> times = [];
        Tagger.Learn(
            corpus,
            new EmOptions
            {
                States = states,
                Plain = true,
                Tolerance = 0,
                Iterations = states < 100 ? 30 : 6,
                Threads = 1,
                Progress = Note,
            }
        );

        // Forward, backward and the expected steps are each a product with the transition matrix.
        double work = 3.0 * states * states * corpus.Sentences().Sum(sentence => sentence.Tokens.Count - 1);
        double peak = WideLanes.Supported ? PeakRate<WideLanes>() : PeakRate<NativeLanes>();
        Console.Write($"{Median(time => time.Round)} {work / Median(time => time.Map)} {peak}");

        double Median(Func<(double Round, double Map), double> of) =>
            times[2..^1].Select(of).Order().ElementAt((times.Count - 3) / 2);

        void Note(TrainingProgress progress)
        {
            double now = clock.Elapsed.TotalSeconds;
            times.AddRange(progress.Report is null ? [] : [(now - ended, mapped - ended)]);
            (mapped, ended) = progress.Report is null ? (now, ended) : (mapped, now);
        }
    }

    private static double PeakRate<TLanes>()
        where TLanes : struct, ILanes<TLanes>
    {
        const int Turns = 50_000_000;
        long started = Stopwatch.GetTimestamp();
        MultiplyAndAdd<TLanes>(Turns, 0.5);
        return 12.0 * TLanes.Count * Turns / Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>Twelve sums in flight keep every unit busy. It calls nothing, so they all stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double MultiplyAndAdd<TLanes>(int turns, double factor)
        where TLanes : struct, ILanes<TLanes>
    {
        var (x, y) = (TLanes.Broadcast(1e-9), TLanes.Broadcast(factor));
        TLanes a = y,
            b = a + y,
            c = b + y,
            d = c + y,
            e = d + y,
            f = e + y,
            g = f + y,
            h = g + y,
            i = h + y,
            j = i + y,
            k = j + y,
            l = k + y;
        for (int turn = 0; turn < turns; turn++)
        {
            a.AddProduct(x, y);
            b.AddProduct(x, y);
            c.AddProduct(x, y);
            d.AddProduct(x, y);
            e.AddProduct(x, y);
            f.AddProduct(x, y);
            g.AddProduct(x, y);
            h.AddProduct(x, y);
            i.AddProduct(x, y);
            j.AddProduct(x, y);
            k.AddProduct(x, y);
            l.AddProduct(x, y);
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l).Sum();
    }
}
