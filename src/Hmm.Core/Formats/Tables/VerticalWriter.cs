using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>Writes a token a line, with each sentence inside an element.</summary>
internal sealed class VerticalWriter(Target target) : ColumnsWriter(target)
{
    /// <summary>What XML's five entities stand for.</summary>
    public static byte[] Unescape(ReadOnlySpan<byte> word) =>
        Encoding.UTF8.GetBytes(
            Encoding
                .UTF8.GetString(word)
                .Replace("&lt;", "<")
                .Replace("&gt;", ">")
                .Replace("&quot;", "\"")
                .Replace("&apos;", "'")
                .Replace("&amp;", "&")
        );

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        Output.Write("<s>\n"u8);
        WriteRows(sentence, annotation);
        Output.Write("</s>\n"u8);
    }

    protected override ReadOnlySpan<byte> Escape(ReadOnlySpan<byte> word) =>
        word.ContainsAny("&<>"u8)
            ? Encoding.UTF8.GetBytes(
                Encoding.UTF8.GetString(word).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;")
            )
            : word;
}
