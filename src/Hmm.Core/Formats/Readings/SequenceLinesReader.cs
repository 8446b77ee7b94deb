using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Readings;

/// <summary>A sequence of readings a line, in JSON: rows under <c>readings</c>, or a list for each column.</summary>
internal sealed class SequenceLinesReader : FormatReader
{
    public const string Name = "sequences";

    private const string Shape =
        """Write each on a line, as {"readings": [[1.5, 2], [1.7, null]], "tags": ["A", "B"]}.""";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        RefuseFeatures(block, selection);
        batch.Unusable = selection.Readings is null ? ReadingsReader.NeedsObserve(block) : null;
        (batch.AddedColumn, batch.HasLongSentences) = (selection.Column ?? "tags", true);
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            if (lines.Current is not { Length: > 0 } line)
            {
                continue;
            }

            try
            {
                using var json = JsonDocument.Parse(PythonJson.Standard(block.Text.Slice(line.Start, line.Length)));
                Add(block, json.RootElement, line, selection, batch);
                batch.EndSentence(lines.Next);
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException)
            {
                throw block.Broken(line.Start, $"this is no sequence of the readings that are wanted. {Shape}");
            }
            catch (HmmException error) when (error is not BrokenRowException)
            {
                throw block.Broken(line.Start, error.Message);
            }
        }
    }

    /// <summary>Writes a sequence's rows as it reads them.</summary>
    public static void WriteRows(Utf8JsonWriter json, in SentenceView sentence)
    {
        json.WriteStartArray("readings"u8);
        for (int row = 0, width = sentence.Batch.Readings.Width; row < sentence.Length; row++)
        {
            json.WriteStartArray();
            foreach (double value in sentence.Readings.Slice(row * width, width))
            {
                if (double.IsNaN(value))
                {
                    json.WriteNullValue();
                }
                else
                {
                    json.WriteNumberValue(value);
                }
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void Add(TextBlock block, JsonElement line, Slice place, Selection selection, SentenceBatch batch)
    {
        var schema = selection.Readings ?? new ReadingSchema([.. block.Layout.Names.Take(1)]);
        var rows = new SequenceCells(schema, batch.Missing).Rows(line);
        string?[]? tags = selection.Tags == TagUse.Ignored ? null : Texts(line, batch.AddedColumn!);
        string?[]? words = Texts(line, "tokens");
        var sentence = new Sentence(words!, tags) { Readings = rows }.WithTokens();
        sentence.Validate(0);
        if (selection.Tags == TagUse.Required && rows.Length > 0 && tags?.Any(string.IsNullOrEmpty) != false)
        {
            throw new HmmException("A row has no tag. Give one for each, or name their field with `column`.");
        }

        if (selection.Readings is { } wanted)
        {
            if (batch.TokenCount == 0)
            {
                bool hasWords = words?.Any(word => word != ReadingSchema.NoWord) == true;
                batch.Observe(wanted with { IsRequest = false, WithWords = wanted.WithWords && hasWords });
            }

            sentence.AddReadings(wanted, batch.Missing, batch.Readings);
        }

        if (rows.Length > 0)
        {
            bool named = line.TryGetProperty("sequence", out var name) || line.TryGetProperty("id", out name);
            batch.Names.Add(named ? name.ToString() : Path.GetFileName(batch.WhereIs(place.Start)));
        }

        for (int i = 0; i < rows.Length; i++)
        {
            string word = batch.Observed?.WithWords == true ? sentence.Tokens[i] : ReadingSchema.NoWord;
            string tag = tags?[i] is not { } own || (own == "_" && selection.Tags == TagUse.Optional) ? "" : own;
            batch.AddToken(batch.Keep(Encoding.UTF8.GetBytes(word)), batch.Keep(Encoding.UTF8.GetBytes(tag)), place);
        }
    }

    private static string?[]? Texts(JsonElement line, string field) =>
        line.TryGetProperty(field, out var list) && list.ValueKind != JsonValueKind.Null
            ? [.. list.EnumerateArray().Select(item => item.ValueKind == JsonValueKind.Null ? null : item.ToString())]
            : null;
}
