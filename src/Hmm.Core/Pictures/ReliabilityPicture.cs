using System.Numerics;
using static System.FormattableString;

namespace Hmm.Pictures;

/// <summary>A reliability diagram: how often tags are right, against the probability that they were given.</summary>
internal static class ReliabilityPicture
{
    private const float Side = 360;

    private static readonly Vector2 Origin = new(70, Side + 40);

    /// <param name="bins">For each, its tokens, their mean probability and the share that is right.</param>
    /// <param name="error">The calibration error.</param>
    public static string Draw(IEnumerable<(long Tokens, double Probability, double Accuracy)> bins, double error)
    {
        var drawing = new Drawing();
        for (double mark = 0; mark <= 1; mark += 0.25)
        {
            drawing.Line(At(0, mark), At(1, mark), Drawing.Grey, 1);
            drawing.Line(At(mark, 0), At(mark, 1), Drawing.Grey, 1);
            drawing.Label(At(0, mark) - new Vector2(8, 0), Invariant($"{mark:0%}"), Drawing.Muted, 11, anchor: "end");
            drawing.Label(At(mark, 0) + new Vector2(0, 14), Invariant($"{mark}"), Drawing.Muted, 11);
        }

        drawing.Label(At(0, 1) - new Vector2(40, 22), "right", anchor: "start");
        drawing.Label(At(0.5, 0) + new Vector2(0, 34), "probability");
        drawing.Line(At(0, 0), At(1, 1), Drawing.Faint, 1.5f);
        foreach (var (tokens, probability, accuracy) in bins)
        {
            drawing.Line(At(probability, probability), At(probability, accuracy), Drawing.Accent, 1);
            drawing.Box(At(probability, accuracy), new Vector2(8), Drawing.Accent, Drawing.Accent, radius: 4);
            var beside = new Vector2(0, accuracy < 0.1 ? -13 : 15);
            drawing.Label(At(probability, accuracy) + beside, Invariant($"{tokens}"), size: 10);
        }

        return drawing.Finish(
            Origin + new Vector2(Side + 10, 50),
            "Reliability diagram",
            "Each dot is a bin of so many tokens. Below the line, the model is too sure.",
            Invariant($"Calibration error: {error:F4}")
        );
    }

    private static Vector2 At(double x, double y) => Origin + (Side * new Vector2((float)x, (float)-y));
}
