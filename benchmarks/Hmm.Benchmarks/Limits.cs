using System.Buffers;
using Hmm.Data;
using Hmm.Primitives;
using Hmm.Text;

namespace Hmm.Benchmarks;

/// <summary>How far Hmm is from what the machine allows.</summary>
internal static class Limits
{
    public static void Run(Bench bench)
    {
        Bench.Heading("states", "instructions", "an EM round", "E-step, GFLOP/s", "peak, GFLOP/s", "share of peak");
        foreach (int states in (int[])[17, 49, 256])
        {
            foreach (
                var (name, setting) in new[]
                {
                    ("all", "DOTNET_EnableAVX512=1"),
                    ("no AVX-512", "DOTNET_EnableAVX512=0"),
                }
            )
            {
                var (round, rate, peak) = EmRound.Measure(states, bench.Data.TrainLines, setting);
                Bench.Row(
                    states,
                    name,
                    Bench.Time(round),
                    $"{2e-9 * rate:F0}",
                    $"{2e-9 * peak:F0}",
                    $"{100 * rate / peak:F0}%"
                );
            }
        }

        string words = bench.Data.Words(4);
        string[] tag =
        [
            Bench.Hmm,
            "tag",
            "-m",
            bench.Data.Model("trigram"),
            words,
            "-o",
            bench["out"],
            "--threads",
            "1",
        ];
        double[] times = Bench.Alternate(
            3,
            () => Bench.Run(Bench.Self, "copy", words, bench["out"]).Seconds,
            () => Bench.Run(tag).Seconds,
            () => Bench.Run(["env", "DOTNET_EnableAVX512=0", .. tag]).Seconds
        );
        Console.WriteLine(
            $"\nTagging takes {Bench.Time(times[1])}, which is {times[1] / times[0]:F1} times the {Bench.Time(times[0])} that reading, "
                + $"splitting and writing the same file take. Without AVX-512 it takes {Bench.Time(times[2])}."
        );
    }

    /// <summary>All that tagging does but decide: every token gets the same tag.</summary>
    public static void Copy(string input, string output)
    {
        var annotation = new Annotation(Vocabulary.Of(["NN"]));
        var (batch, text) = (new SentenceBatch(), new ArrayBufferWriter<byte>());
        using var file = new AtomicFile(output);
        foreach (var block in Corpus.Open(input).Input.Blocks())
        {
            block.Parse(new Selection(TagUse.Ignored), batch);
            text.ResetWrittenCount();
            var writer = block.Format.Write(batch, text);
            for (int i = 0; i < batch.Count; i++)
            {
                annotation.Reset(batch[i].Length);
                writer.Write(batch[i], annotation);
            }

            file.Stream.Write(text.WrittenSpan);
        }

        file.Commit();
    }
}
