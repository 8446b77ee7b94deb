using System.Text.Json;
using Hmm.Formats.Documents;

namespace Hmm.Formats.Jsonl;

/// <summary>Writes a JSON object a line, with all that tagging found.</summary>
internal sealed class JsonlWriter(Target target) : FormatWriter(target)
{
    private string Prefix => Batch.Adding?.Prefix ?? "";

    private bool Numbers => Batch.Adding?.WritesNumbers(Batch.HasNumberTags) ?? Batch.HasNumberTags;

    private IBufferWriter<byte> Sink => Spill is null ? Output : new SpillingWriter(Output, Spill);

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        using (var json = new Utf8JsonWriter(Sink, AnnotationJson.Options))
        {
            json.WriteStartObject();
            AnnotationJson.WriteTokens(json, sentence);
            AnnotationJson.WriteTags(json, sentence, annotation, Prefix + JsonlReader.Tags, Prefix, Numbers);
            json.WriteEndObject();
        }

        Output.Write("\n"u8);
    }

    /// <summary>Copies the object's other fields byte for byte, and adds those of the tagging at its end.</summary>
    protected override void Rewrite(in SentenceView sentence, Annotation annotation)
    {
        var place = sentence.Tokens[0].Place;
        var line = sentence.Text.At(place);
        string field = Batch.AddedColumn!;
        var members = JsonRow.Members(Batch.Observed is null ? line : PythonJson.Standard(line));
        bool taggedBefore = members.Exists(member => member.Name == Prefix + "logProbability");
        Output.Write(sentence.Text[sentence.Extent.Start..(place.Start + 1)]);
        bool first = true;
        foreach (var (name, text, _) in members)
        {
            string bare = name.StartsWith(Prefix, StringComparison.Ordinal) ? name[Prefix.Length..] : "";
            bool isOurs = AnnotationJson.Describes(bare, isList: line.At(text).TrimEnd(" \t"u8) is [.., (byte)']']);
            if (!isOurs && name != field && AnnotationJson.Writes(annotation, bare))
            {
                throw sentence.Error(0, TaggedRowWriter.Clash(name));
            }

            bool replaced = taggedBefore ? isOurs : AnnotationJson.Writes(annotation, bare);
            if (name != field && !replaced)
            {
                Output.Write(first ? line.At(text).TrimStart(", \t"u8) : line.At(text));
                first = false;
            }
        }

        Output.Write(","u8);
        using (var json = new Utf8JsonWriter(Sink, AnnotationJson.Options with { SkipValidation = true }))
        {
            AnnotationJson.WriteTags(json, sentence, annotation, field, Prefix, Numbers);
        }

        Output.Write(sentence.Text[(place.End - 1)..sentence.Extent.End]);
    }
}
