using System.Buffers;
using System.Text;
using System.Text.Json;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>A JSON object a line, with <c>tokens</c> and perhaps <c>tags</c> and <c>features</c>.</summary>
internal sealed class JsonlFormat : CorpusFormat
{
    private const string Tags = "tags";

    public override string Name => "jsonl";

    /// <summary>Sentences as a stream in this format.</summary>
    public static Stream Stream(IEnumerable<Sentence> sentences)
    {
        var stream = new MemoryStream();
        foreach (var sentence in sentences)
        {
            sentence.Validate(sentence.Features?.Count ?? 0);
            JsonSerializer.Serialize(stream, sentence, JsonSerializerOptions.Web);
            stream.WriteByte((byte)'\n');
        }

        stream.Position = 0;
        return stream;
    }

    /// <summary>
    /// Claims JSON that is not a sentence a line too, so as to say that instead of tagging its punctuation.
    /// </summary>
    public override bool Claims(Sample sample) =>
        (sample.Rows is [['{' or '[', ..], ..] && OpensObject(string.Concat(sample.Rows.Take(3)).TrimStart('[')))
        || 2 * Sample.Count(sample.Rows, OpensObject) > sample.Rows.Length;

    public override Layout Describe(Sample sample)
    {
        string[] lists = sample.Rows.Select(JsonSentence.Lists).FirstOrDefault(names => names.Length > 0) ?? [];
        string words = lists.Contains("words") && !lists.Contains("tokens") ? "words" : "tokens";
        string[] others = Array.FindAll(lists, name =>
            name != words && name != "features" && !AnnotationJson.Describes(name)
        );
        string[] likely = Array.FindAll(others, name =>
            name.EndsWith(Tags, StringComparison.Ordinal) || name is "labels" or "ner" or "pos" or "upos"
        );
        string tags = !others.Contains(Tags) && likely is [var only] ? only : Tags;
        return new Layout(Name) { Names = [words, tags, .. others.Where(name => name != tags)], TagColumn = 1 };
    }

    public override string Explain(TextBlock block, Selection selection) =>
        selection is { Tags: TagUse.Ignored, Column: null }
            ? Name
            : $"{Name}, tags in {Quoting.Quote(TagField(block, selection))}";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        string field = TagField(block, selection);
        if (field == block.Layout.Names[0] || field == "features")
        {
            throw block.Error(0, $"the field {Quoting.Quote(field)} holds input, not tags. Choose another --column.");
        }

        // Tagging replaces only a field that is called for, or that is called tags.
        batch.AddedColumn = selection.Replacing ? field : selection.Column ?? Tags;
        var sentence = new JsonSentence(block, selection, field, batch);
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            if (lines.Current.Length > 0)
            {
                sentence.Read(lines.Current);
                batch.EndSentence(lines.Next);
            }
        }
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        using (var json = new Utf8JsonWriter(output, AnnotationJson.Options))
        {
            json.WriteStartObject();
            AnnotationJson.WriteTokens(json, sentence);
            AnnotationJson.WriteTags(json, annotation, Tags);
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    /// <summary>Copies the object's other fields byte for byte, and adds those of the tagging at its end.</summary>
    public override void Rewrite(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        var place = sentence.Tokens[0].Place;
        var line = sentence.Text.At(place);
        string field = sentence.Batch.AddedColumn!;
        var members = Members(line);
        bool taggedBefore = members.Exists(member => member.Name == "logProbability");
        output.Write(sentence.Text[sentence.Extent.Start..(place.Start + 1)]);
        bool first = true;
        foreach (var (name, text) in members)
        {
            if (
                name != field
                && !(taggedBefore ? AnnotationJson.Describes(name) : AnnotationJson.Writes(annotation, name))
            )
            {
                output.Write(first ? line.At(text).TrimStart(", \t"u8) : line.At(text));
                first = false;
            }
        }

        output.Write(","u8);
        using (var json = new Utf8JsonWriter(output, AnnotationJson.Options with { SkipValidation = true }))
        {
            AnnotationJson.WriteTags(json, annotation, field);
        }

        output.Write(sentence.Text[(place.End - 1)..sentence.Extent.End]);
    }

    private static bool OpensObject(string text) =>
        text is ['{', ..]
        && text.Replace(" ", "").Replace("\t", "") is ['{', '"', .. string rest]
        && rest.Contains("\":");

    private static string TagField(TextBlock block, Selection selection) => selection.Column ?? block.Layout.Names[1];

    /// <summary>An object's fields, each with the comma before it.</summary>
    private static List<(string Name, Slice Text)> Members(ReadOnlySpan<byte> line)
    {
        List<(string, Slice)> members = [];
        var json = new Utf8JsonReader(line);
        json.Read();
        for (
            int start = 1;
            json.Read() && json.TokenType == JsonTokenType.PropertyName;
            start = (int)json.BytesConsumed
        )
        {
            string name = Encoding.UTF8.GetString(JsonSentence.Unescaped(ref json));
            json.Skip();
            members.Add((name, Slice.Between(start, (int)json.BytesConsumed)));
        }

        return members;
    }
}
