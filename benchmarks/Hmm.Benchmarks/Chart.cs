using System.Numerics;
using Hmm.Pictures;

namespace Hmm.Benchmarks;

/// <summary>The ratios to the peers as a bar chart, for the manual.</summary>
internal static class Chart
{
    private const float Left = 370;
    private const float Longest = 330;

    public static string Draw(List<(string Work, double Ratio)> bars)
    {
        var drawing = new Drawing { LongestLabel = 60 };
        double most = bars.Max(bar => bar.Ratio);
        foreach (var (row, (work, ratio)) in bars.Index())
        {
            var (y, length) = (Drawing.Margin + 10 + (28 * row), (float)(Longest * ratio / most));
            drawing.Label(new Vector2(Left - 10, y), work, anchor: "end");
            drawing.Box(
                new Vector2(Left + (length / 2), y),
                new Vector2(length, 16),
                Drawing.Accent,
                "none",
                radius: 2
            );
            drawing.Label(new Vector2(Left + length + 8, y), $"{ratio:F1}×", bold: true, anchor: "start");
        }

        return drawing.Finish(
            new Vector2(Left + Longest + 50, Drawing.Margin + 6 + (28 * bars.Count)),
            "Speed",
            "How many times as fast Hmm is, on one core."
        );
    }
}
