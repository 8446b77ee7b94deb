
using Hmm.Formats.Sources;

namespace Hmm.Formats.Splits;

/// <summary>Reads a range of one file's bytes or row groups, as a reader of the whole file would have.</summary>
/// <remarks>
/// A range of bytes is read behind the file's head, which is then dropped. So its encoding and layout are found from
/// the same bytes, by the same code, as they are for the whole file.
/// </remarks>
internal sealed class SplitReader(CorpusInput input, Selection? needs, Split split, SplitReport report)
{
    /// <summary>More than any detector looks at.</summary>
    public const int HeadBytes = 256 << 10;

    private readonly CorpusFile file = input.Files.Single();
    private long start; // of the range, once it is aligned
    private long dropped; // the lines of the head

    /// <summary>The first block of text, without a word to the user.</summary>
    public static TextBlock? Head(CorpusInput input, Selection? needs) =>
        (input with { Options = input.Options with { Say = null, KeepsContainer = false } })
            .Blocks(needs)
            .FirstOrDefault(block => block.Layout is { Carried: null, Invalid: false });

    /// <summary>Whether the head's lines can be counted by their LFs, as they must be to drop them.</summary>
    public static bool CanDropHead(Stream stream, TextBlock head)
    {
        var front = Front(stream, head).AsSpan();
        return front.Count((byte)'\r') == front.Count("\r\n"u8);
    }

    /// <summary>Hands the blocks on. An error in them, whoever finds it, gets its line in the file.</summary>
    public T Read<T>(Func<IEnumerable<TextBlock>, T> use)
    {
        try
        {
            return use(Blocks());
        }
        catch (HmmException error) when (split.Start > 0)
        {
            string message = SplitReport.Shift(error.Message, file.Name, line => line - dropped + LinesBefore());
            throw new HmmException(message, error);
        }
    }

    /// <summary>The first end of a sentence after the line that holds a position.</summary>
    private static long Align(Stream stream, TextBlock head, long position)
    {
        for (long size = 16 << 10; position > 0 && position < stream.Length; size *= 2)
        {
            byte[] window = new byte[Math.Min(size, stream.Length - position)];
            stream.Position = position;
            stream.ReadExactly(window);
            var lines = head with { Text = window.AsMemory(window.AsSpan().IndexOf((byte)'\n') + 1) };
            int length = lines.Text.Length < window.Length ? head.Format.Reader.FirstSentence(lines) : int.MaxValue;
            if (length < lines.Text.Length || position + window.Length == stream.Length)
            {
                return position + window.Length - Math.Max(0, lines.Text.Length - length);
            }

            // A sentence that long is refused by whichever split starts it.
            position = size > Limits.SentenceBytes ? stream.Length : position;
        }

        return position;
    }

    private static byte[] Front(Stream stream, TextBlock head)
    {
        byte[] front = new byte[Math.Min(stream.Length, Align(stream, head, HeadBytes))];
        stream.Position = 0;
        stream.ReadExactly(front);
        return front;
    }

    private IEnumerable<TextBlock> Blocks()
    {
        var head = Head(input, needs) ?? throw new HmmException($"{file.Name}: this file has changed. Try again.");
        var options = input.Options with { Say = split.Start > 0 ? null : report.Notes.Add, KeepsContainer = false };
        var part = split.Kind == SplitKind.Bytes ? Spliced(head) : RowGroups((int)split.Start..(int)split.End);
        var reader = new CorpusReader(
            options with { Format = split.Kind == SplitKind.Bytes ? options.Format : head.Layout.Format },
            needs,
            Skip
        );
        report.Source = file.Name;
        foreach (var read in reader.Read(part))
        {
            var block = WithoutHead(read);
            if (
                report.EncodingLine == 0
                && block.Text.Span.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and int odd
            )
            {
                report.EncodingLine = block.FirstLine - dropped + block.Text.Span[..odd].Count((byte)'\n');
            }

            var join = split.Start > 0 ? Join.Plain : block.Layout.Join;
            if (!block.Text.IsEmpty)
            {
                yield return block with { Layout = head.Layout with { Join = join, Invalid = block.Layout.Invalid } };
            }
        }

        report.Lines = reader.LineCount - dropped;
        report.Encoding = report.EncodingLine == 0 ? null : reader.EncodingsMet.FirstOrDefault();
        if (split.Start == 0)
        {
            reader.Finish();
        }
    }

    private void Skip(string fault)
    {
        bool isOwn = true;
        string note = SplitReport.Shift(fault, file.Name, line => (isOwn = line > dropped) ? line - dropped : 0);
        report.Notes.AddRange(isOwn && report.Notes.Count < 1000 ? [$"skipped {note}"] : []);
    }

    private TextBlock WithoutHead(TextBlock block)
    {
        var lines = new Lines(block.Text.Span);
        for (long line = block.FirstLine; line <= dropped && lines.MoveNext(); line++) { }

        return block.FirstLine > dropped ? block : block.After(block.Head(Math.Min(lines.Next, block.Text.Length)));
    }

    private CorpusFile RowGroups(Range groups) => file with { RowGroups = groups };

    private CorpusFile Spliced(TextBlock head)
    {
        using var stream = file.Open();
        (start, long end) = (Align(stream, head, split.Start), Align(stream, head, split.End));
        byte[] front = split.Start > 0 && start < end ? Front(stream, head) : [];
        dropped = front.AsSpan().Count((byte)'\n');
        return file with { Open = () => new SplicedStream(front, file.Open(), start, end) };
    }

    private long LinesBefore()
    {
        if (split.Kind == SplitKind.RowGroups)
        {
            var before = new CorpusInput([RowGroups(..(int)split.Start)], input.Options with { Say = null });
            var rows = before.Blocks(needs).Where(block => block.Layout.Carried is null);
            return rows.Sum(block => (long)block.Text.Span.Count((byte)'\n'));
        }

        using var text = new SplicedStream(default, file.Open(), 0, start);
        var (decoded, lines) = (new DecodedInput(file.Name, text, input.Options.Encoding, live: false), 0L);
        decoded.KeepsReturns = Head(input, needs)?.Format.Reader.HasDocuments == true;
        while (decoded.Read() is { IsEmpty: false } stretch)
        {
            lines += stretch.Span.Count((byte)'\n');
        }

        return lines;
    }
}
