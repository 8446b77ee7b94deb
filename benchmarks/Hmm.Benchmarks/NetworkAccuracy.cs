using static Hmm.Benchmarks.TrainedModels;

namespace Hmm.Benchmarks;

/// <summary>What the LSTM reaches on dev with each of its inputs, and what a teacher adds to the fast models.</summary>
internal static class NetworkAccuracy
{
    public static void Run(TrainedModels models)
    {
        Bench.Heading("", Upos.Name, "calibration error", Wnut.Name, "calibration error");
        foreach (var with in (With[])[With.Nothing, With.Vectors, With.Encoder])
        {
            Bench.Row([Describe("lstm", with), .. Cells(Upos, with), .. Cells(Wnut, with)]);
        }

        Console.WriteLine();
        Bench.Heading(Wnut.Name, "untaught", "taught");
        foreach (var (kind, with) in new[] { ("trigram", With.Nothing), ("crf", With.Vectors) })
        {
            var (alone, taught) = (models.Of(Wnut, kind, with), models.Of(Wnut, kind, with | With.Teacher));
            Bench.Row(Describe(kind, with), Wnut.Score(Tagger.Load(alone)), Wnut.Score(Tagger.Load(taught)));
        }

        Bench.Row("the teacher", Wnut.Score(Tagger.Load(models.Network)), "");

        string[] Cells(Accuracy.Split split, With with)
        {
            var found = Tagger.Load(models.Of(split, "lstm", with)).Evaluate(split.Open("dev"));
            return [$"{100 * found.Score:F2}", $"{found.CalibrationError:F4}"];
        }
    }
}
