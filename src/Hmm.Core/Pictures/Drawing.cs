using System.Globalization;
using System.Numerics;
using System.Xml;
using System.Xml.Linq;

namespace Hmm.Pictures;

/// <summary>
/// A self-contained SVG, made of the few shapes that the pictures need. Users' text goes in only as text.
/// </summary>
internal sealed class Drawing
{
    public const string Ink = "#1f2933";
    public const string Muted = "#66717e";
    public const string Faint = "#c5ccd4";
    public const string Grey = "#eef0f3";
    public const string Paper = "#ffffff";
    public const string Accent = "#0b63c5";
    public const string Tint = "#dcebfc";
    public const float Margin = 20;

    private const int UsualLabel = 22;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly List<XElement> shapes = [];

    /// <summary>Longer labels are cut, and shown whole when pointed at.</summary>
    public int LongestLabel { get; init; } = UsualLabel;

    /// <summary>About how wide a label is drawn. No font is embedded, so this errs on the wide side.</summary>
    public static float Width(string text, float size = 13) =>
        size
        * Cut(text, UsualLabel)
            .EnumerateRunes()
            .Sum(rune =>
                rune.Value >= 0x1100 || rune.Value is 'W' or 'M' or 'm' or '@' ? 1.05f
                : System.Text.Rune.IsUpper(rune) ? 0.76f
                : 0.64f
            );

    /// <summary>Writes a word, tag or number centred on a point, or ending or starting there.</summary>
    public void Label(
        Vector2 at,
        string text,
        string colour = Ink,
        float size = 13,
        bool bold = false,
        string anchor = "middle"
    ) =>
        Add(
            "text",
            [
                ("x", at.X),
                ("y", at.Y + (0.35f * size)),
                ("fill", colour),
                ("font-size", size),
                ("font-weight", bold ? "600" : null),
                ("text-anchor", anchor),
            ],
            Cut(text, LongestLabel),
            Cut(text, LongestLabel) == Safe(text) ? null : new XElement(Svg + "title", Safe(text))
        );

    /// <summary>Writes a number over whatever lines run under it.</summary>
    public void Figure(Vector2 at, string text, string colour)
    {
        Box(at, new Vector2(Width(text, 11) + 4, 15), Paper, "none");
        Label(at, text, colour, 11);
    }

    public void Box(Vector2 centre, Vector2 size, string fill, string stroke, float radius = 6) =>
        Add(
            "rect",
            [
                ("x", centre.X - (size.X / 2)),
                ("y", centre.Y - (size.Y / 2)),
                ("width", size.X),
                ("height", size.Y),
                ("rx", radius),
                ("fill", fill),
                ("stroke", stroke),
                ("stroke-width", stroke == Accent ? 2f : 1f),
            ]
        );

    public void Line(Vector2 from, Vector2 to, string colour, float width) =>
        Stroke($"M{Point(from)}L{Point(to)}", colour, width);

    /// <summary>Thin lines, each through its points. One with a single point is a dot.</summary>
    public void Trace(IEnumerable<List<Vector2>> lines, string colour)
    {
        string path = string.Concat(lines.Select(line => $"M{string.Join('L', line.Append(line[^1]).Select(Point))}"));
        Add("path", [("d", path), ("fill", "none"), ("stroke", colour), ("stroke-linecap", "round")]);
    }

    /// <summary>A cubic curve with a head at its end.</summary>
    public void Arrow(Vector2 from, Vector2 leaving, Vector2 arriving, Vector2 to, string colour, float width)
    {
        var along = Vector2.Normalize(to - arriving) * (6 + width);
        var across = new Vector2(-along.Y, along.X) / 2;
        Stroke($"M{Point(from)}C{Point(leaving)} {Point(arriving)} {Point(to - (along / 2))}", colour, width);
        string head = $"M{Point(to)}L{Point(to - along + across)}L{Point(to - along - across)}Z";
        Add("path", [("d", head), ("fill", colour)]);
    }

    public void Arrow(Vector2 from, Vector2 to, string colour, float width) =>
        Arrow(from, from, from, to, colour, width);

    /// <summary>Ends the picture, with lines of explanation under it.</summary>
    public string Finish(Vector2 size, string title, params string[] notes)
    {
        foreach (string note in notes.Where(note => note.Length > 0))
        {
            Add("text", [("x", Margin), ("y", size.Y + 12), ("fill", Muted), ("font-size", 12f)], note);
            size = new Vector2(Math.Max(size.X, (6.6f * note.Length) + Margin), size.Y + 18);
        }

        size += new Vector2(Margin);
        var background = Element("rect", [("width", size.X), ("height", size.Y), ("fill", Paper)]);
        return Element(
                "svg",
                [
                    ("width", size.X),
                    ("height", size.Y),
                    ("viewBox", $"0 0 {Point(size)}"),
                    ("role", "img"),
                    ("font-family", "system-ui, sans-serif"),
                ],
                new XElement(Svg + "title", title),
                background,
                shapes
            ) + "\n";
    }

    private static string Safe(string text) =>
        string.Concat(
            Quoting
                .Printable(text)
                .EnumerateRunes()
                .Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? "\uFFFD" : rune.ToString())
        );

    private static string Cut(string text, int longest)
    {
        var safe = new StringInfo(Safe(text));
        return safe.LengthInTextElements > longest ? safe.SubstringByTextElements(0, longest - 1) + "…" : safe.String;
    }

    private static string Number(float value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    private static string Point(Vector2 point) => $"{Number(point.X)} {Number(point.Y)}";

    private static XElement Element(string name, (string Name, object? Value)[] attributes, params object?[] content) =>
        new(
            Svg + name,
            attributes
                .Where(a => a.Value is not null)
                .Select(a => new XAttribute(a.Name, a.Value is float number ? Number(number) : a.Value!)),
            content
        );

    private void Stroke(string path, string colour, float width) =>
        Add("path", [("d", path), ("fill", "none"), ("stroke", colour), ("stroke-width", width)]);

    private void Add(string name, (string Name, object? Value)[] attributes, params object?[] content) =>
        shapes.Add(Element(name, attributes, content));
}
