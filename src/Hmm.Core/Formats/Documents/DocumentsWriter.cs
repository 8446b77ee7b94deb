using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Documents;

/// <summary>Writes each sentence of another format as a document, whose text is made of its words.</summary>
internal sealed class DocumentsWriter(Target target) : FormatWriter(target)
{
    private readonly SpacedText text = new();
    private readonly DocumentTagging tagging = new();

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        text.Of(sentence);
        tagging.Clear();
        tagging.Add(text.Bytes, text.Words, annotation);
        Output.Write("{\"text\":"u8);
        JsonRow.WriteString(Output, text.Bytes);
        var fields = new AddedFields(
            "",
            annotation.HasSpans,
            annotation.Marginals is not null,
            annotation.Best is not null
        )
        {
            Confidence = annotation.Confidence is not null,
        };
        foreach (string field in fields.OfDocument)
        {
            Output.Write(System.Text.Encoding.UTF8.GetBytes($",\"{field}\":"));
            tagging.Write(field, text.Bytes, Output);
        }

        Output.Write("}\n"u8);
    }
}
