using System.Globalization;
using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Tables;

/// <summary>Lists as pandas leaves them in cells: <c>['a', "b's"]</c>, or from NumPy <c>['a' 'b']</c>.</summary>
internal static class PythonLiteral
{
    private static readonly SearchValues<byte> Breaks = SearchValues.Create(" ,\t\r\n[](){}:"u8);

    /// <summary>Rewrites a list, tuple or dictionary as JSON. JSON stays so, and anything else stays no JSON.</summary>
    public static ReadOnlySpan<byte> ToJson(ReadOnlySpan<byte> cell)
    {
        var json = new ArrayBufferWriter<byte>(cell.Length + 16);
        bool afterValue = false;
        while (!(cell = cell.TrimStart(" ,\t\r\n"u8)).IsEmpty)
        {
            bool closes = cell[0] is (byte)']' or (byte)')' or (byte)'}';
            json.Write(afterValue && !closes && cell[0] != ':' ? ","u8 : default);
            afterValue = cell[0] is not ((byte)'[' or (byte)'(' or (byte)'{' or (byte)':');
            int length = cell[0] is (byte)'\'' or (byte)'"' ? WriteString(cell, json) : WriteOther(cell, json);
            cell = cell[length..];
        }

        return json.WrittenSpan;
    }

    private static int WriteOther(ReadOnlySpan<byte> cell, ArrayBufferWriter<byte> json)
    {
        int end = cell.IndexOfAny(Breaks);
        var word = cell[..(end < 0 ? cell.Length : Math.Max(1, end))];
        json.Write(
            word is [(byte)'('] ? "["u8
            : word is [(byte)')'] ? "]"u8
            : word.SequenceEqual("None"u8) || word.SequenceEqual("nan"u8) ? "null"u8
            : word.SequenceEqual("True"u8) ? "true"u8
            : word.SequenceEqual("False"u8) ? "false"u8
            : word
        );
        return word.Length;
    }

    /// <summary>Python's escapes are JSON's, but for \', \x and \U.</summary>
    private static int WriteString(ReadOnlySpan<byte> cell, ArrayBufferWriter<byte> json)
    {
        json.Write("\""u8);
        int at = 1;
        for (; at < cell.Length && cell[at] != cell[0]; at++)
        {
            byte escaped = cell[at] == '\\' && at + 1 < cell.Length ? cell[++at] : default;
            int digits = Math.Min(
                escaped == 'x' ? 2
                    : escaped == 'U' ? 8
                    : 0,
                cell.Length - at - 1
            );
            if (
                int.TryParse(cell.Slice(at + 1, digits), NumberStyles.AllowHexSpecifier, null, out int code)
                && Rune.IsValid(code)
            )
            {
                json.Write(
                    JsonEncodedText.Encode(char.ConvertFromUtf32(code), AnnotationJson.Options.Encoder).EncodedUtf8Bytes
                );
                at += digits;
                continue;
            }

            json.Write(cell[at] == '"' || escaped is not (0 or (byte)'\'') ? "\\"u8 : default);
            json.Write(cell.Slice(at, 1));
        }

        json.Write(at < cell.Length ? "\""u8 : default);
        return Math.Min(at + 1, cell.Length);
    }
}
