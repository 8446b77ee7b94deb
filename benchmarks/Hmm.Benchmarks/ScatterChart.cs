using System.Drawing;
using System.Numerics;
using Hmm.Pictures;

namespace Hmm.Benchmarks;

/// <summary>Accuracy against speed, with a point for each model, for the manual.</summary>
internal static class ScatterChart
{
    private const float Left = 60;
    private const float Top = 44;
    private const float Decade = 180;
    private const float Height = 420;
    private const float TextSize = 12;

    public static string Draw(List<(string Name, double Rate, double F1)> points)
    {
        int first = (int)Math.Floor(Math.Log10(points.Min(point => point.Rate)));
        int last = (int)Math.Ceiling(Math.Log10(points.Max(point => point.Rate)));
        int most = 10 * (int)Math.Ceiling(points.Max(point => point.F1) / 10);
        Vector2 At(double power, double f1) =>
            new(Left + (Decade * (float)(power - first)), Top + (Height * (float)(1 - (f1 / most))));

        var drawing = new Drawing { LongestLabel = 60 };
        for (int power = first; power <= last; power++)
        {
            drawing.Line(At(power, 0), At(power, most), Drawing.Grey, 1);
            drawing.Label(At(power, 0) + new Vector2(0, 16), $"{Math.Pow(10, power):N0}", Drawing.Muted, TextSize);
        }

        for (int f1 = 0; f1 <= most; f1 += 10)
        {
            drawing.Line(At(first, f1), At(last, f1), Drawing.Grey, 1);
            drawing.Label(At(first, f1) - new Vector2(10, 0), $"{f1}", Drawing.Muted, TextSize, anchor: "end");
        }

        drawing.Label(new Vector2(Drawing.Margin, Drawing.Margin), "F1 on rare entities (WNUT17)", anchor: "start");
        drawing.Label(At((first + last) / 2.0, 0) + new Vector2(0, 38), "tokens tagged a second, on one thread");
        Plot(drawing, points.ConvertAll(point => (point.Name, At(Math.Log10(point.Rate), point.F1))));
        return drawing.Finish(At(last, 0) + new Vector2(50, 40), "Accuracy against speed");
    }

    /// <summary>A name goes to the right of its point, or to the left where it would cover something.</summary>
    private static void Plot(Drawing drawing, List<(string Name, Vector2 At)> points)
    {
        var taken = points.ConvertAll(point => new RectangleF(point.At.X - 5, point.At.Y - 5, 10, 10));
        foreach (var (name, at) in points.OrderByDescending(point => point.At.X))
        {
            var right = new RectangleF(at.X + 9, at.Y - 7, Drawing.Width(name, TextSize), 14);
            bool fits = !taken.Exists(right.IntersectsWith);
            taken.Add(fits ? right : right with { X = at.X - 9 - right.Width });
            drawing.Box(at, new Vector2(10), Drawing.Accent, "none", radius: 5);
            drawing.Label(at + new Vector2(fits ? 9 : -9, 0), name, size: TextSize, anchor: fits ? "start" : "end");
        }
    }
}
