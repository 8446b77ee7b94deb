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
        Bench.Heading("kernel", "numbers", "lanes", "GFLOP/s", "peak", "share of peak");
        foreach (var core in OneCore.Each)
        {
            Console.Write(core.Run(Bench.Self, "kernels", bench.Data.TrainLines).Output);
        }

        var (words, narrow, build) = (bench.Data.Words(4), OneCore.Each[0], new Build("", bench));
        var (trigram, crf) = (build.Tagging("trigram", passes: 4), build.Tagging("crf", passes: 4));
        string[] names =
        [
            "`cp`, and `sync` of the copy",
            "reading, splitting and writing",
            "trigram tagging",
            "CRF tagging",
        ];
        double[] times = Bench.Alternate(
            5,
            () => narrow.Run("sh", "-c", """cp "$1" "$2" && sync "$2" """, "sh", words, bench["out"]).Seconds,
            () => narrow.Run(Bench.Self, "copy", words, bench["out"]).Seconds,
            () => trigram(narrow),
            () => crf(narrow)
        );
        Console.WriteLine();
        Bench.Heading("the same file", "time", "times the first", "times the second");
        foreach (var (name, time) in names.Zip(times))
        {
            Bench.Row(name, Bench.Time(time), $"{time / times[0]:F1}", $"{time / times[1]:F1}");
        }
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
