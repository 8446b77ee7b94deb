using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Hmm.Formats.Sources;

/// <summary>brat's standoff format: <c>a.txt</c> and <c>a.ann</c>, which are read together as one document.</summary>
internal static class Standoff
{
    private const string Extension = ".ann";

    public static bool IsAnnotation(string name) => name.EndsWith(Extension, StringComparison.Ordinal);

    public static string TextOf(string annotations) => annotations[..^Extension.Length] + ".txt";

    /// <returns>Null for a file that is no text.</returns>
    public static string? AnnotationOf(string text) =>
        text.EndsWith(".txt", StringComparison.Ordinal) ? Path.ChangeExtension(text, Extension) : null;

    /// <summary>Leaves out each text whose annotations are named too, since it is read with them.</summary>
    public static string[] WithoutAnnotatedTexts(string[] paths)
    {
        HashSet<string> annotated = [.. Array.ConvertAll(Array.FindAll(paths, IsAnnotation), TextOf)];
        return Array.FindAll(paths, path => !annotated.Contains(path));
    }

    /// <summary>Joins a local file of annotations to the text beside it. Any other file stays as it is.</summary>
    public static CorpusFile WithText(CorpusFile file, Func<string, CorpusFile> at) =>
        IsAnnotation(file.Name) && File.Exists(TextOf(file.Name)) ? Join(at(TextOf(file.Name)), file) : file;

    /// <summary>Reads annotations now, from a stream that will have moved on when their text comes.</summary>
    public static CorpusFile Held(CorpusFile annotations)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(Read(annotations));
        return annotations with { Open = () => new MemoryStream(bytes) };
    }

    /// <summary>Joins each text to the annotations that came before it, as they do in the order of names.</summary>
    public static IEnumerable<CorpusFile> Paired(IEnumerable<CorpusFile> files)
    {
        Dictionary<string, CorpusFile> waiting = [];
        foreach (var file in files)
        {
            if (!IsAnnotation(file.Name) || !waiting.TryAdd(TextOf(file.Name), file))
            {
                yield return waiting.Remove(file.Name, out var annotations) ? Join(file, annotations) : file;
            }
        }

        foreach (var (text, alone) in waiting)
        {
            throw new HmmException(
                $"{alone.Name}: these annotations have no text. "
                    + $"Give {Path.GetFileName(text)} with them, and after them."
            );
        }
    }

    private static CorpusFile Join(CorpusFile text, CorpusFile annotations) =>
        text with { Open = () => AsDocument(text, annotations) };

    private static MemoryStream AsDocument(CorpusFile text, CorpusFile annotations)
    {
        var row = new MemoryStream();
        using (var json = new Utf8JsonWriter(row))
        {
            json.WriteStartObject();
            json.WriteString("id", Path.GetFileNameWithoutExtension(text.Name));
            json.WriteString("text", Read(text));
            json.WriteStartArray("entities");
            string[] lines = Read(annotations).TrimStart('\uFEFF').Split(["\r\n", "\r", "\n"], StringSplitOptions.None);
            foreach (var (index, line) in lines.Select(line => line.TrimStart()).Index())
            {
                // Relations, events, attributes and notes start with other letters.
                if (line is ['T', ..] && !TryWriteSpans(json, line.Split('\t')))
                {
                    throw new HmmException(
                        $"{annotations.Name}:{index + 1}: {Quoting.Quote(line)} is not a span. "
                            + "Write it as T1<TAB>TYPE start end<TAB>text."
                    );
                }
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        row.Position = 0;
        return row;
    }

    /// <summary>Each piece of a discontinuous span, as in <c>LOC 0 5;16 23</c>, is a span of its own.</summary>
    private static bool TryWriteSpans(Utf8JsonWriter json, string[] cells)
    {
        if (cells is not [_, var place, ..] || place.Split(' ', 2) is not [var type, var pieces])
        {
            return false;
        }

        foreach (string piece in pieces.Split(';'))
        {
            if (
                piece.Split(' ') is not [var from, var to]
                || Number(from) is not { } start
                || Number(to) is not { } end
            )
            {
                return false;
            }

            json.WriteStartObject();
            json.WriteNumber("start", start);
            json.WriteNumber("end", end);
            json.WriteString("label", type);
            json.WriteString("text", pieces == piece && cells.Length == 3 ? cells[2] : null);
            json.WriteEndObject();
        }

        return true;

        static int? Number(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int n) ? n : null;
    }

    /// <summary>Offsets count every character, so line ends and a byte-order mark stay as they are.</summary>
    private static string Read(CorpusFile file)
    {
        using var opened = new OpenedFile(file);
        using var bytes = new MemoryStream();
        opened.CopyTo(bytes, Limits.RowBytes);
        var all = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        return (Encodings.Marked(all) ?? Encodings.Guess(all, ended: true) ?? Encoding.UTF8).GetString(all);
    }
}
