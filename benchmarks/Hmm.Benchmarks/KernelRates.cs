using System.Diagnostics;
using System.Runtime.CompilerServices;
using Hmm.Inference;
using Hmm.Kernels;
using Hmm.Primitives;

namespace Hmm.Benchmarks;

/// <summary>How near the kernels come to the core's peak, counting only the multiply-adds that the maths needs.</summary>
internal static class KernelRates
{
    /// <summary>Prints rows for the instructions that this process may use.</summary>
    public static void Print(string text)
    {
        var corpus = Corpus.Open(text, new CorpusOptions { Format = "lines" });
        foreach (int states in Build.States)
        {
            Row($"the E-step over words, {states} states", floats: true, EStep(corpus, states));
        }

        Row("forward-backward, 49 tags", floats: false, ForwardBackward(49));
        Row("an LSTM's matrix product", floats: true, Product());
    }

    private static void Row(string kernel, bool floats, double rate)
    {
        // An instruction takes twice as many floats as doubles, in the same time.
        int factor = floats ? 2 : 1;
        int lanes = factor * (WideLanes.Supported ? WideLanes.Count : NativeLanes.Count);
        double peak = factor * (WideLanes.Supported ? PeakRate<WideLanes>() : PeakRate<NativeLanes>());
        string numbers = floats ? "floats" : "doubles";
        Bench.Row(kernel, numbers, lanes, $"{2e-9 * rate:F0}", $"{2e-9 * peak:F0}", $"{100 * rate / peak:F0}%");
    }

    private static double EStep(Corpus corpus, int states)
    {
        var clock = Stopwatch.StartNew();
        var (mapped, ended) = (0.0, 0.0);
        List<double> times = [];
        Tagger.Learn(
            corpus,
            new EmOptions
            {
                States = states,
                Plain = true,
                Tolerance = 0,
                Iterations = states < 100 ? 40 : 6,
                Threads = 1,
                Progress = Note,
            }
        );

        // Forward, backward and the expected steps are each a product with the transition matrix.
        double work = 3.0 * states * states * corpus.Sentences().Sum(sentence => sentence.Tokens.Count - 1);
        return work / times[2..^1].Order().ElementAt((times.Count - 3) / 2);

        void Note(TrainingProgress progress)
        {
            double now = clock.Elapsed.TotalSeconds;
            times.AddRange(progress.Report is null ? [] : [mapped - ended]);
            (mapped, ended) = progress.Report is null ? (now, ended) : (mapped, now);
        }
    }

    /// <summary>The one that readings, genomes and a CRF's loss use, on a group of sentences that stays in cache.</summary>
    private static double ForwardBackward(int tags)
    {
        const int Length = 20;
        Slice[] sentences = [.. Enumerable.Range(0, Matrix.Block).Select(i => new Slice(i * Length, Length))];
        int count = sentences[^1].End;
        var tokens = new TokenWeights(new(count, tags), new(count, tags), [.. Enumerable.Range(0, count)]);
        tokens.Weights.All.Fill(0.5);
        var (steps, counts) = (Transitions.Free(tags).Dense, new DenseTransitionCounts(tags));
        var search = new DenseForwardBackward();
        return Rate(3.0 * tags * tags * (count - sentences.Length), () => search.Run(steps, tokens, sentences, counts));
    }

    private static double Product()
    {
        var (inputs, weights, gates) = (new FloatMatrix(32, 128), new FloatMatrix(128, 512), new FloatMatrix(32, 512));
        return Rate(32.0 * 128 * 512, () => FloatProduct.Set(gates.Whole, inputs.Whole, weights.Whole));
    }

    /// <summary>The median of many short spells.</summary>
    private static double Rate(double work, Action once)
    {
        const int Spells = 101;
        const int Calls = 100;
        return work * Calls / Enumerable.Range(0, Spells).Select(Spell).Order().ElementAt(Spells / 2);

        double Spell(int number)
        {
            long started = Stopwatch.GetTimestamp();
            for (int call = 0; call < Calls; call++)
            {
                once();
            }

            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }
    }

    /// <summary>The best of many short spells, since the host can only take time away.</summary>
    private static double PeakRate<TLanes>()
        where TLanes : struct, ILanes<TLanes>
    {
        const int Turns = 500_000;
        return Enumerable
            .Range(0, 100)
            .Max(_ =>
            {
                long started = Stopwatch.GetTimestamp();
                MultiplyAndAdd<TLanes>(Turns, 0.5);
                return 12.0 * TLanes.Count * Turns / Stopwatch.GetElapsedTime(started).TotalSeconds;
            });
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
