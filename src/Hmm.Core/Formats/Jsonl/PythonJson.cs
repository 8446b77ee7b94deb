namespace Hmm.Formats.Jsonl;

/// <summary>Python writes <c>NaN</c> and <c>Infinity</c> into JSON, which has no such words.</summary>
internal static class PythonJson
{
    /// <summary>The same line as JSON, with every value where it was. NaN becomes an empty string.</summary>
    public static ReadOnlyMemory<byte> Standard(ReadOnlyMemory<byte> line) =>
        HasWords(line.Span) ? Replace(line.ToArray()) : line;

    /// <inheritdoc cref="Standard(ReadOnlyMemory{byte})"/>
    public static ReadOnlySpan<byte> Standard(ReadOnlySpan<byte> line) =>
        HasWords(line) ? Replace(line.ToArray()) : line;

    private static bool HasWords(ReadOnlySpan<byte> line) =>
        line.IndexOf("NaN"u8) >= 0 || line.IndexOf("Infinity"u8) >= 0;

    private static byte[] Replace(byte[] line)
    {
        bool inString = false;
        for (int at = 0; at < line.Length; at += inString && line[at] == '\\' ? 2 : 1)
        {
            var rest = line.AsSpan(at);
            var standard =
                inString ? default
                : rest.StartsWith("NaN"u8) ? "\"\" "u8
                : rest.StartsWith("Infinity"u8) ? "\"Inf\"   "u8
                : rest.StartsWith("-Infinity"u8) ? "\"-Inf\"   "u8
                : default;
            standard.CopyTo(rest);
            inString ^= rest[0] == '"';
        }

        return line;
    }
}
