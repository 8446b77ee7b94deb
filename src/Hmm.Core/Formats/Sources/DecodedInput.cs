using System.Text;

namespace Hmm.Formats.Sources;

/// <summary>
/// Any text file as UTF-8, a stretch at a time: the one place that knows of encodings and lone CRs.
/// </summary>
/// <remarks>
/// What cannot be decoded is passed on as it is or as a zero byte, for <see cref="Encodings.FirstFault"/> to find, so
/// that it is reported with its line like any other broken row.
/// </remarks>
/// <param name="name">The file's name, for messages.</param>
/// <param name="stream">The file, unpacked.</param>
/// <param name="named">The encoding that the user named, if they did. A byte-order mark overrules it.</param>
/// <param name="live">Whether to pass on whatever has arrived, instead of waiting for a whole stretch.</param>
internal sealed class DecodedInput(string name, Stream stream, string? named, bool live)
{
    /// <summary>Small enough to stay in cache and off the large-object heap.</summary>
    public const int Stretch = 60 << 10;

    private const char Undecodable = '\uFFFF';

    private readonly byte[] raw = GC.AllocateUninitializedArray<byte>(Stretch);
    private int length;
    private bool started;
    private bool ended;
    private Encoding? encoding; // null for as long as every byte has been ASCII
    private Transcoder? transcoder;
    private byte[] text = [];
    private int heldReturns;
    private long passed; // the bytes of the stretches so far
    private List<long>? loneReturns = []; // where those were, until it is settled what they mean

    /// <summary>Whether a CR by itself is part of a text, and no line's end.</summary>
    public bool KeepsReturns { get; set; }

    /// <summary>Whether the file did not say that it is Windows-1252, and is being read so.</summary>
    public bool Guessed { get; private set; }

    public string EncodingName => encoding?.WebName ?? "utf-8";

    /// <summary>What to tell the user of a line that could not be decoded.</summary>
    public string Fault =>
        $"this line is not {(Guessed ? "utf-8, nor likely to be " : "")}{EncodingName} text, or it holds a zero byte. "
        + "Mend it, or name the file's `encoding`, such as windows-1252, windows-1251 or utf-16.";

    /// <returns>The next stretch, which is valid until the next call; empty at the end.</returns>
    public ReadOnlyMemory<byte> Read()
    {
        if (!started)
        {
            Start();
        }

        while (true)
        {
            if (length == 0 || !live)
            {
                Fill(1);
            }

            int count = Decodable();
            var stretch = Decode(raw.AsSpan(0, count), last: ended && count == length);
            Drop(count);
            if (!stretch.IsEmpty || (ended && length == 0))
            {
                return stretch;
            }
        }
    }

    /// <summary>Settles what a CR by itself is. In documents whose lines end with LF, it is part of a text.</summary>
    /// <param name="documents">All that has been read, to be mended, if it is documents.</param>
    public void SettleReturns(Span<byte> documents)
    {
        int firstBreak = documents[..(int)Math.Min(documents.Length, passed)].IndexOf((byte)'\n');
        KeepsReturns |= loneReturns is not null && firstBreak >= 0 && !loneReturns.Contains(firstBreak);
        for (int i = 0; KeepsReturns && i < loneReturns?.Count; i++)
        {
            long at = loneReturns[i];
            documents[(int)at] = at + 1 < documents.Length ? (byte)'\r' : (byte)'\n';
        }

        loneReturns = null;
    }

    private void Start()
    {
        started = true;
        var given = named is null ? null : Encodings.Named(named);
        FillHead();
        var head = raw.AsSpan(0, length);
        Packing.RefuseOtherKinds(name, head);
        var marked = Encodings.Marked(head);
        Use(marked ?? given ?? Encodings.Wide(head));
        Drop(marked?.Preamble.Length ?? 0);
    }

    /// <summary>Reads enough to see a mark, yet no more than the shortest line that someone might type.</summary>
    private void FillHead()
    {
        Fill(2);
        if (length > 0 && !raw.AsSpan(0, length).EndsWith((byte)'\n'))
        {
            Fill(4);
        }
    }

    private void Fill(int least)
    {
        int wanted = (live ? least : raw.Length) - length;
        if (!ended && wanted > 0)
        {
            int read = stream.ReadAtLeast(raw.AsSpan(length), wanted, throwOnEndOfStream: false);
            (length, ended) = (length + read, read < wanted);
        }
    }

    /// <summary>How many bytes can be decoded now. The choice of encoding waits for the first that needs one.</summary>
    private int Decodable()
    {
        int odd = encoding is null ? raw.AsSpan(0, length).IndexOfAnyInRange((byte)0x80, byte.MaxValue) : -1;
        if (odd < 0)
        {
            return length;
        }

        // The ASCII goes first, so that the guess has a whole stretch of evidence.
        if (odd > 0 && !live && !ended)
        {
            return odd;
        }

        Use(Encodings.Guess(raw.AsSpan(0, length), ended));
        Guessed = transcoder is not null;
        if (encoding is null && odd == 0)
        {
            Fill(length + 1);
        }

        return encoding is null ? odd : length;
    }

    private void Use(Encoding? chosen)
    {
        encoding = chosen;
        transcoder = chosen is null or UTF8Encoding ? null : new Transcoder(chosen);
    }

    private ReadOnlyMemory<byte> Decode(Span<byte> bytes, bool last)
    {
        if (Guessed)
        {
            Encodings.MarkDoubts(bytes);
        }

        var utf8 = transcoder is null ? bytes : transcoder.ToUtf8(bytes, last);
        int count = heldReturns + utf8.Length;
        Buffers.Grow(ref text, count);
        "\r\r"u8[..heldReturns].CopyTo(text);
        utf8.CopyTo(text.AsSpan(heldReturns));
        heldReturns = KeepsReturns ? 0 : EndLines(text.AsSpan(0, count), last);
        passed += count - heldReturns;
        return text.AsMemory(0, count - heldReturns);
    }

    /// <summary>Turns each CR that ends a line by itself into LF. CRLF stays, also with its CR doubled.</summary>
    /// <returns>How many CRs at the end have to wait for what follows them.</returns>
    private int EndLines(Span<byte> text, bool last)
    {
        long end = passed + text.Length;
        for (int at; (at = text.IndexOf((byte)'\r')) >= 0; text = text[(at + 1)..])
        {
            var next = text[(at + 1)..];
            if (!last && next is [] or [(byte)'\r'])
            {
                return next.Length + 1;
            }

            if (next is not ([(byte)'\n', ..] or [(byte)'\r', (byte)'\n', ..]))
            {
                text[at] = (byte)'\n';
                loneReturns?.Add(end - next.Length - 1);
            }
        }

        return 0;
    }

    private void Drop(int count)
    {
        raw.AsSpan(count..length).CopyTo(raw);
        length -= count;
    }

    private sealed class Transcoder
    {
        private readonly Decoder decoder;
        private readonly Encoder encoder = Encoding.UTF8.GetEncoder();
        private readonly char[] characters;
        private readonly byte[] bytes;

        public Transcoder(Encoding from)
        {
            var lenient = (Encoding)from.Clone();
            lenient.DecoderFallback = new DecoderReplacementFallback(Undecodable.ToString());
            decoder = lenient.GetDecoder();
            characters = new char[lenient.GetMaxCharCount(Stretch)];
            bytes = new byte[Encoding.UTF8.GetMaxByteCount(characters.Length)];
        }

        public Span<byte> ToUtf8(ReadOnlySpan<byte> input, bool last)
        {
            var decoded = characters.AsSpan(0, decoder.GetChars(input, characters, last));
            decoded.Replace(Undecodable, '\0');
            return bytes.AsSpan(0, encoder.GetBytes(decoded, bytes, last));
        }
    }
}
