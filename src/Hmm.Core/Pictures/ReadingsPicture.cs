using System.Globalization;
using System.Numerics;

namespace Hmm.Pictures;

/// <summary>Readings over time: a panel for each column, on bands that are coloured by tag.</summary>
internal sealed class ReadingsPicture(IReadOnlyList<string> columns, Sentence sentence, IReadOnlyList<string> tags)
{
    private const int MaxPanels = 8;
    private const int Width = 760;
    private const float Left = 84;
    private const float Height = 92;
    private const float Gap = 30;

    /// <summary>Pale enough for a line to show on. The first eight follow Okabe and Ito's hues.</summary>
    private static readonly string[] Colours =
    [
        "#a9d8f3", "#f6d08a", "#92d8c3", "#eab9d4", "#f7f0a0", "#f0b088", "#8fb6dd", "#d4d4d4",
        "#c9bdf0", "#c8e39a", "#d9bfa5", "#f5a9a9",
    ];

    private readonly Drawing drawing = new();
    private readonly int rows = tags.Count;

    /// <summary>The runs of equal tags.</summary>
    public static IEnumerable<(Slice Rows, string Tag)> Runs(IReadOnlyList<string> tags)
    {
        for (int start = 0, end = 1; start < tags.Count; end++)
        {
            if (end == tags.Count || tags[end] != tags[start])
            {
                yield return (Slice.Between(start, end), tags[start]);
                start = end;
            }
        }
    }

    /// <param name="all">The model's tags, whose order gives each its colour.</param>
    public string Draw(IReadOnlyList<string> all)
    {
        string[] shown = [.. all.Intersect(tags)];
        var order = all.Count <= Colours.Length ? all : shown;
        var colours = order.Index().ToDictionary(tag => tag.Item, tag => Colours[tag.Index % Colours.Length]);
        float top = Legend(shown, colours) + Gap;

        // More rows than there are pixels are drawn a pixel's worth at a time.
        Slice[] steps = [.. SentenceWindow.Cut(new Slice(0, rows), ((rows - 1) / Width) + 1).Select(w => w.Tokens)];
        var bands = Runs([.. steps.Select(step => tags[step.Start + (step.Length / 2)])]).ToList();
        for (int column = 0; column < Math.Min(MaxPanels, columns.Count); column++, top += Height + Gap)
        {
            foreach (var (run, tag) in bands)
            {
                var (from, to) = (X(steps[run.Start].Start), X(steps[run.End - 1].End));
                var centre = new Vector2((from + to) / 2, top + (Height / 2));
                drawing.Box(centre, new Vector2(to - from, Height), colours[tag], "none", radius: 0);
            }

            Panel(column, steps, top);
        }

        foreach (int row in Enumerable.Range(0, 5).Select(quarter => (int)((long)rows * quarter / 4)).Distinct())
        {
            drawing.Label(new Vector2(X(row), top - Gap + 12), Show(row, "0"), Drawing.Muted, 11);
        }

        return drawing.Finish(
            new Vector2(Left + Width + 10, top),
            "Readings",
            "Rows run from left to right, on the colour of their tag. A gap in a line is a missing value.",
            columns.Count > MaxPanels ? $"Shown are the first {MaxPanels} of {columns.Count} columns." : ""
        );
    }

    private static string Show(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private float X(double row) => (float)(Left + (Width * row / rows));

    /// <returns>Where it ends.</returns>
    private float Legend(string[] shown, Dictionary<string, string> colours)
    {
        var at = new Vector2(Left, Drawing.Margin);
        foreach (string tag in shown)
        {
            at = at.X + Drawing.Width(tag) + 20 > Left + Width ? new Vector2(Left, at.Y + 22) : at;
            drawing.Box(at + new Vector2(7, 0), new Vector2(14), colours[tag], Drawing.Faint, radius: 3);
            drawing.Label(at + new Vector2(20, 0), tag, anchor: "start");
            at.X += Drawing.Width(tag) + 38;
        }

        return at.Y + 6;
    }

    private void Panel(int column, Slice[] steps, float top)
    {
        drawing.Label(new Vector2(Left, top - 10), columns[column], bold: true, anchor: "start");
        var (least, most) = Range(new Slice(0, rows), column) ?? (0, 0);
        string format = most - least < 1e-3 * Math.Abs(most) ? "G10" : "G4";
        drawing.Label(new Vector2(Left - 6, Y(most)), Show(most, format), Drawing.Muted, 11, anchor: "end");
        drawing.Label(new Vector2(Left - 6, Y(least)), Show(least, format), Drawing.Muted, 11, anchor: "end");
        List<List<Vector2>> lines = [[]];
        foreach (var step in steps)
        {
            float x = X(step.Start + (step.Length / 2.0));
            if (Range(step, column) is var (low, high))
            {
                lines[^1].AddRange(low == high ? [new(x, Y(low))] : [new(x, Y(low)), new(x, Y(high))]);
            }
            else if (lines[^1].Count > 0)
            {
                lines.Add([]);
            }
        }

        drawing.Trace(lines.Where(line => line.Count > 0), Drawing.Ink);

        float Y(double value) =>
            top + 6 + ((Height - 12) * (float)(most > least ? (most - value) / (most - least) : 0.5));
    }

    private (double Least, double Most)? Range(Slice some, int column)
    {
        var cells = Enumerable.Range(some.Start, some.Length).Select(row => sentence.Readings![row][column]);
        double[] values = [.. cells.OfType<double>().Where(double.IsFinite)];
        return values.Length > 0 ? (values.Min(), values.Max()) : null;
    }
}
