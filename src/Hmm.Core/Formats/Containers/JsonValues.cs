using Hmm.Formats.Jsonl;
using Hmm.Formats.Readings;

namespace Hmm.Formats.Containers;

/// <summary>Turns a JSON array, or objects that run over several lines, into a row a line. It holds one row.</summary>
/// <remarks>It follows only strings and brackets. Whoever reads a row finds out whether it is JSON.</remarks>
internal sealed class JsonValues(string name, Func<ReadOnlyMemory<byte>> read, CorpusOptions options)
{
    private readonly ArrayBufferWriter<byte> value = new();
    private readonly ArrayBufferWriter<byte> rows = new();
    private int depth; // within the value
    private bool inArray;
    private bool inString;
    private bool escaped;
    private long count;
    private byte[]? pairText;

    /// <summary>Whether the rows were the items of one array, or within one object.</summary>
    public bool IsArray { get; private set; }

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>Whether enough of a pipe has come for <see cref="AreNotRows"/>.</summary>
    public static bool ShowsItsKind(ReadOnlySpan<byte> head) =>
        head.TrimStart(Blanks) is [var first, .. var rest]
        && (first is not ((byte)'{' or (byte)'[') || Lines.SkipBlanks(rest).Contains((byte)'\n'));

    /// <summary>Whether a file that starts like this is JSON, and other than a row a line.</summary>
    public static bool AreNotRows(ReadOnlySpan<byte> head, CorpusOptions options)
    {
        head = Lines.SkipBlanks(head);
        if (head is not [(byte)'[' or (byte)'{', ..])
        {
            return false;
        }

        var next = head[1..].TrimStart(Blanks);
        if (head is [(byte)'[', ..])
        {
            var inner = next is [(byte)'[', ..] ? next[1..].TrimStart(Blanks) : next;
            bool opensObject = next is [(byte)'{', ..] && next[1..].TrimStart(Blanks) is [(byte)'"', ..];
            return opensObject || (inner is [(byte)'"', ..] && IsJson(head)) || next.TrimEnd(Blanks) is [(byte)']'];
        }

        int end = head.IndexOf((byte)'\n');
        bool spread =
            end > 0
            && head[..end].TrimEnd(Blanks) is [.., (byte)'{' or (byte)'[' or (byte)',']
            && !head[end..].StartsWith("\n{\""u8)
            && IsJson(head);
        bool alone = end < 0 || head[end..].TrimStart(Blanks).IsEmpty;
        return head is [(byte)'{', ..]
            && next is [(byte)'"', ..]
            && (
                spread
                || (alone && !SequenceLinesDetector.HasRows(head) && JsonWrapper.MayBe(new JsonShape(head, options)))
            );
    }

    public IEnumerable<ReadOnlyMemory<byte>> Rows()
    {
        while (read() is { IsEmpty: false } stretch)
        {
            rows.ResetWrittenCount();
            Scan(stretch.Span);
            yield return rows.WrittenMemory;
        }

        if (inArray || value.WrittenCount > 0)
        {
            throw new HmmException(
                $"{name}:{count + 1}: this JSON is cut short, or a bracket is missing. Export it again."
            );
        }
    }

    /// <summary>Whether the first few tokens are JSON's, as those of prose that opens with a bracket are not.</summary>
    private static bool IsJson(ReadOnlySpan<byte> head)
    {
        try
        {
            var json = new System.Text.Json.Utf8JsonReader(
                head,
                false,
                new(JsonRow.Options with { AllowMultipleValues = true })
            );
            for (int tokens = 0; tokens < 6 && json.Read(); tokens++) { }

            return true;
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            return false;
        }
    }

    private void Scan(ReadOnlySpan<byte> text)
    {
        while (!text.IsEmpty)
        {
            int plain =
                inString && !escaped
                    ? text.IndexOfAny("\"\\\n"u8) is >= 0 and int stop
                        ? stop
                        : text.Length
                    : 0;
            value.Write(text[..plain]);
            if (plain < text.Length)
            {
                Take(text[plain++]);
            }

            text = text[plain..];
        }

        if (value.WrittenCount > Limits.SentenceBytes)
        {
            throw new HmmException($"{name}:{count + 1}: {Documents.DocumentsReader.TooLong}");
        }
    }

    private void Take(byte next)
    {
        if (inString)
        {
            value.Write([
                next != '\n'
                    ? next
                    : throw new HmmException(
                        $"{name}:{count + 1}: a string of this JSON is not closed on its line. Mend it."
                    ),
            ]);
            (inString, escaped) = (escaped || next != '"', !escaped && next == '\\');
        }
        else if (depth == 0 && (next == ',' || next == (inArray ? ']' : '[')))
        {
            EndValue(closes: next == ']');
            (inArray, IsArray) = (next == ',' ? inArray : !inArray, IsArray || next == '[');
        }
        else if (!Blanks.Contains(next))
        {
            value.Write([next]);
            inString = next == '"';
            depth +=
                next is (byte)'{' or (byte)'[' ? 1
                : next is (byte)'}' or (byte)']' && depth > 0 ? -1
                : 0;
            if (depth == 0 && next == '}' && !inArray)
            {
                EndValue(closes: true);
            }
        }
    }

    /// <summary>A string may be a row, or the first half of spaCy's pair of a text and its annotations.</summary>
    private void EndValue(bool closes)
    {
        var whole = value.WrittenSpan;
        if (pairText is not null && whole is [(byte)'{', ..])
        {
            Add([(byte)'[', .. pairText, (byte)',', .. whole, (byte)']']);
            (pairText, IsArray) = (null, false);
        }
        else if (!inArray && count == 0 && JsonWrapper.Rows(whole, options) is { } inner)
        {
            IsArray = true;
            inner.ForEach(row => Add(row));
        }
        else
        {
            Add(pairText);
            pairText = whole is [(byte)'"', ..] && !closes ? whole.ToArray() : null;
            Add(pairText is null ? whole : default);
        }

        value.ResetWrittenCount();
    }

    private void Add(ReadOnlySpan<byte> row)
    {
        if (!row.IsEmpty)
        {
            rows.Write(JsonWrapper.AsObject(row));
            rows.Write("\n"u8);
            count++;
        }
    }
}
