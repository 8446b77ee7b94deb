using System.Text;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Parquet;

namespace Hmm.Formats.Containers;

/// <summary>Writes JSON Lines as a new Parquet file. The rows wait on disk until all their types are known.</summary>
internal sealed class NewParquetOutput(Stream stream, AddedFields? adding) : CorpusOutput
{
    /// <summary>The JSON of a row group, whose columns are held while it is written.</summary>
    private const int GroupBytes = 8 << 20;

    private const string Texts = """[""]""";

    private readonly FileStream waiting = TemporaryFile.Open();
    private readonly ValueShape shape = new();
    private bool documents;

    /// <summary>
    /// A value of each field that tagging adds, which gives the types that an empty list does not show.
    /// </summary>
    public static string Example(string field, AddedFields adding) =>
        field switch
        {
            "offsets" => "[[0]]",
            "sentenceStarts" => "[0]",
            "logProbability" => "0.5",
            "confidence" => "[0.5]",
            "spans" => SpansExample(adding, ""","offsets":[0],"text":"" """),
            "nbest" => """[[{"tags":[""],"logProbability":0.5}]]""",
            _ => Texts,
        };

    /// <param name="more">The members of a span after its end.</param>
    public static string SpansExample(AddedFields adding, string more = "") =>
        $$"""[{"type":"","start":0,"end":0{{more}}{{(adding.Confidence ? ",\"confidence\":0.5" : "")}}}]""";

    /// <summary>Widens a shape to hold some fields, each given with a value in JSON.</summary>
    public static ValueShape With(ValueShape shape, IEnumerable<(string Name, string Value)> fields)
    {
        var members = fields.Select(field =>
            $"\"{System.Text.Json.JsonEncodedText.Encode(field.Name)}\":{field.Value}"
        );
        shape.Add(Encoding.UTF8.GetBytes($"{{{string.Join(',', members)}}}"));
        return shape;
    }

    public override void Dispose()
    {
        waiting.Dispose();
        base.Dispose();
    }

    protected override void Write(TextBlock block, ReadOnlyMemory<byte> written)
    {
        documents |= block.Format.Reader.HasDocuments;
        for (var lines = new Lines(written.Span); lines.MoveNext();)
        {
            if (written.Span.At(lines.Current) is { IsEmpty: false } line)
            {
                var row = Parsed(line);
                waiting.Write(BitConverter.GetBytes(row.Length));
                waiting.Write(row);
            }
        }
    }

    protected override void Finish()
    {
        With(
            shape,
            documents && adding is not null
                ? adding.OfDocument.Select(field => (adding.Prefix + field, Example(field, adding)))
                : []
        );
        With(shape, shape.Fields.Count == 0 ? [("tokens", Texts), ("tags", Texts)] : []);
        var rows = new StructBuilder("", shape, 0);
        waiting.Position = 0;
        rows.Write(stream, Groups(rows)).GetAwaiter().GetResult();
    }

    /// <summary>A row that was passed through because it is no JSON goes whole into a column of its own.</summary>
    private ReadOnlySpan<byte> Parsed(ReadOnlySpan<byte> line)
    {
        try
        {
            JsonRow.Expect(line[0] == '{' && System.Text.Unicode.Utf8.IsValid(line));
            shape.Add(line);
            return line;
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            var row = new ArrayBufferWriter<byte>();
            JsonRow.WriteString(row, JsonRow.Mended(line));
            return Parsed((byte[])[.. "{\"invalidRow\":"u8, .. row.WrittenSpan, .. "}"u8]);
        }
    }

    private IEnumerable<long> Groups(StructBuilder rows)
    {
        var reader = new BinaryReader(waiting);
        for (long end = waiting.Length, start = 0; start < end; start = waiting.Position)
        {
            while (waiting.Position < Math.Min(end, start + GroupBytes))
            {
                rows.AddRow(reader.ReadBytes(reader.ReadInt32()));
            }

            yield return start;
        }
    }
}
