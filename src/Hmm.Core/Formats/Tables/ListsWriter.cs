using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Tables;

/// <summary>Writes a sentence a row, with its tokens and tags as JSON.</summary>
internal sealed class ListsWriter(Target target) : FormatWriter(target)
{
    protected override ReadOnlySpan<byte> Header => "tokens,tags\n"u8;

    public static byte[] Json(IEnumerable<string> items)
    {
        var strings = items.Select(item => $"\"{JsonEncodedText.Encode(item, AnnotationJson.Options.Encoder)}\"");
        return Encoding.UTF8.GetBytes($"[{string.Join(',', strings)}]");
    }

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        CsvCells.WriteRow(Output, [Json(sentence.ToSentence().Tokens), Json(annotation.Texts(annotation.Path))]);
        Output.Write("\n"u8);
    }
}
