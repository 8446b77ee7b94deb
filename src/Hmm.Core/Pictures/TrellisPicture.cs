using System.Numerics;

namespace Hmm.Pictures;

/// <summary>The trellis: a column for each word and a row for each tag.</summary>
internal static class TrellisPicture
{
    private const int MaxRows = 12;
    private const float RowHeight = 36;
    private const float Gap = 34;

    /// <summary>
    /// The cells as text, the words first. The best path is starred, and an impossible cell is a dot.
    /// </summary>
    public static IEnumerable<string[]> Table(Explanation found) =>
        found
            .Tags(MaxRows)
            .Select(tag =>
                (string[])
                    [
                        found.Model.Tags.Names[tag],
                        .. found.Path.Select(
                            (best, i) =>
                                double.IsFinite(found.Score(i, tag))
                                    ? found.Show(found.Score(i, tag)) + (tag == best ? " *" : "")
                                    : "."
                        ),
                    ]
            )
            .Prepend(["", .. found.Words]);

    public static string[] Notes(Explanation found) => [found.Caption, found.Omitted(found.Tags(MaxRows).Length)];

    public static string Draw(Explanation found) =>
        Draw(found, new Slice(0, found.Words.Count), [.. Notes(found), "No path reaches a grey cell."]);

    /// <summary>Only the three columns nearest to a token, and no notes, so that it fits a phone.</summary>
    public static string DrawAround(Explanation found, int token)
    {
        int count = Math.Min(3, found.Words.Count);
        return Draw(found, new Slice(Math.Clamp(token - 1, 0, found.Words.Count - count), count), []);
    }

    private static string Draw(Explanation found, Slice shown, string[] notes)
    {
        int[] tags = found.Tags(MaxRows);
        var names = found.Model.Tags.Names;
        var cell = new Vector2(Math.Max(78, Drawing.Width(found.Show(found.Total), 12) + 14), 26);
        float left = Drawing.Margin + tags.Max(tag => Drawing.Width(names[tag]));
        float right = left - (Gap / 2);
        float[] columns =
        [
            .. found
                .Words.Take(shown.Start..shown.End)
                .Select(word => Math.Max(cell.X + Gap, Drawing.Width(word, 14) + 12))
                .Select(width => (right += width) - (width / 2) + (Gap / 2)),
        ];

        var drawing = new Drawing();
        var cells = (from i in Enumerable.Range(shown.Start, shown.Length) from tag in tags select (i, tag)).ToList();
        var reached = cells.Where(c => c.i > shown.Start && IsPossible(c.i, c.tag));
        foreach (var (i, tag) in reached.Where(c => tags.Contains(found.Source(c.i, c.tag))))
        {
            Connect(i, found.Source(i, tag), tag, Drawing.Faint, 1);
        }

        for (int i = shown.Start; i < shown.End; i++)
        {
            drawing.Label(new Vector2(Column(i), Drawing.Margin + 8), found.Words[i], size: 14, bold: true);
            if (i > shown.Start)
            {
                Connect(i, found.Path[i - 1], found.Path[i], Drawing.Accent, 2.5f);
            }
        }

        Array.ForEach(tags, tag =>
            drawing.Label(new Vector2(left, Row(tag)), names[tag], bold: found.Path.Contains(tag), anchor: "end")
        );
        foreach (var (i, tag) in cells)
        {
            var (fill, stroke) =
                found.Path[i] == tag ? (Drawing.Tint, Drawing.Accent)
                : IsPossible(i, tag) ? (Drawing.Paper, Drawing.Faint)
                : (Drawing.Grey, "none");
            drawing.Box(At(i, tag), cell, fill, stroke);
            if (IsPossible(i, tag))
            {
                drawing.Label(At(i, tag), found.Show(found.Score(i, tag)), size: 12, bold: found.Path[i] == tag);
            }
        }

        var corner = new Vector2(right + (Gap / 2), Row(tags[^1]) + 28);
        return drawing.Finish(corner, "Trellis", notes);

        bool IsPossible(int i, int tag) => double.IsFinite(found.Score(i, tag));

        float Column(int i) => columns[i - shown.Start];

        float Row(int tag) => Drawing.Margin + 42 + (RowHeight * Array.IndexOf(tags, tag));

        Vector2 At(int i, int tag) => new(Column(i), Row(tag));

        void Connect(int i, int from, int to, string colour, float width) =>
            drawing.Line(
                At(i - 1, from) + new Vector2(cell.X / 2, 0),
                At(i, to) - new Vector2(cell.X / 2, 0),
                colour,
                width
            );
    }
}
