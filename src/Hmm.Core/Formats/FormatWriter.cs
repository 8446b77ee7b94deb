namespace Hmm.Formats;

/// <summary>The format in which a batch is to be written, and where.</summary>
internal sealed record Target(CorpusFormat Format, SentenceBatch Batch, ArrayBufferWriter<byte> Output);

/// <summary>Writes one batch's sentences: into their own text if the format stays the same, or else anew.</summary>
internal abstract class FormatWriter(Target target)
{
    private readonly bool inPlace =
        (target.Batch.Block as TextBlock)?.Format == target.Format
        && target.Format is { HoldsTags: true, Rewrites: true };

    // The text that each tag has been written as, so that it is checked and quoted once.
    private byte[] written = new byte[256];
    private int writtenLength;
    private Slice[] writtenAt = [];

    /// <summary>What may take the output in the middle of a sentence, if there is too much to hold.</summary>
    public Stream? Spill { get; set; }

    protected SentenceBatch Batch { get; } = target.Batch;
    protected ArrayBufferWriter<byte> Output { get; } = target.Output;

    /// <summary>How the batch's own text is laid out. Sentences that a program gave start a file.</summary>
    protected Layout Layout { get; } = (target.Batch.Block as TextBlock)?.Layout ?? new("") { Join = Join.First };

    /// <summary>What stands once before the sentences that <see cref="WriteAnew"/> writes.</summary>
    protected virtual ReadOnlySpan<byte> Header => default;

    /// <summary>Whether <see cref="WriteTag"/> gives the same text for a tag at every token.</summary>
    protected virtual bool WritesEachTagAlike => true;

    /// <summary>Writes what goes before the first sentence.</summary>
    public virtual void Begin() =>
        Output.Write(
            Layout.Join switch
            {
                Join.First when !inPlace => Header,
                Join.Abutting when inPlace && target.Format.Reader.HasRows => "\n"u8,
                _ => default,
            }
        );

    public virtual void Write(in SentenceView sentence, Annotation annotation)
    {
        if (inPlace)
        {
            Rewrite(sentence, annotation);
            return;
        }

        WriteAnew(sentence, annotation);
    }

    /// <summary>Writes what comes after the last sentence.</summary>
    public virtual void End() => Copy(inPlace ? Batch.Remainder : default);

    /// <summary>Writes a sentence, read in any format, in this one.</summary>
    protected abstract void WriteAnew(in SentenceView sentence, Annotation annotation);

    /// <summary>Copies a sentence's own text, with its tags replaced and all else as it came.</summary>
    protected virtual void Rewrite(in SentenceView sentence, Annotation annotation)
    {
        int copied = sentence.Tokens[0].Place.Start;
        Copy(Slice.Between(sentence.Extent.Start, copied));
        var (output, alike) = (Output, WritesEachTagAlike);
        var text = sentence.Text;
        var path = annotation.Path;
        Buffers.Grow(ref writtenAt, annotation.Names.Count);
        for (int i = 0; (i = CopyKnown(sentence, path, i, ref copied)) < path.Length; i++)
        {
            var place = sentence.Tokens[i].Place;
            output.Write(text[copied..place.Start]);
            int start = output.WrittenCount;
            WriteTag(sentence, i, annotation.Tag(i));
            Remember(path[i], alike ? output.WrittenSpan[start..] : default);
            copied = place.End;
        }

        output.Write(text[copied..sentence.Extent.End]);
    }

    /// <summary>Writes a separator and a column's name, for a format that has headers.</summary>
    protected virtual void WriteAddedName(string name) { }

    /// <summary>Writes what takes the <see cref="Token.Place"/> of one token.</summary>
    protected virtual void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag) =>
        Output.Write(tag);

    /// <summary>Returns a word or tag unless it would not read back as itself between such separators.</summary>
    /// <remarks>A space as the separator stands for any blanks.</remarks>
    protected ReadOnlySpan<byte> Checked(
        scoped in SentenceView sentence,
        int position,
        ReadOnlySpan<byte> value,
        char separator
    )
    {
        foreach (byte character in value)
        {
            if (character <= ' ' && (character == separator || (char)character is '\0' or '\t' or '\r' or '\n'))
            {
                throw CannotHold(sentence, position, value);
            }
        }

        return value is [] or [(byte)' ', ..] or [.., (byte)' '] ? throw CannotHold(sentence, position, value) : value;
    }

    protected HmmException CannotHold(in SentenceView sentence, int position, ReadOnlySpan<byte> value) =>
        sentence.Error(
            position,
            $"the {target.Format.Name} format cannot hold {Quoting.Quote(value)}. Use `to` jsonl."
        );

    /// <summary>Copies text that stands between sentences. A header in it gains the column that tagging adds.</summary>
    protected void Copy(Slice text)
    {
        foreach (int end in Batch.HeaderEnds)
        {
            if (Batch.AddedColumn is { } name && end > text.Start && end < text.End)
            {
                Output.Write(Batch.Bytes(Slice.Between(text.Start, end)));
                WriteAddedName(name);
                text = Slice.Between(end, text.End);
            }
        }

        Output.Write(Batch.Bytes(text));
    }

    /// <summary>Writes tokens from one on, for as long as their tags have been written before, and fit.</summary>
    /// <param name="copied">How far the text has been written.</param>
    /// <returns>The token at which it stopped.</returns>
    private int CopyKnown(in SentenceView sentence, ReadOnlySpan<int> path, int first, ref int copied)
    {
        var text = sentence.Text;
        var tokens = sentence.Tokens;
        var (places, tags, from, used, i) = (writtenAt, written, copied, 0, first);
        var room = Output.GetSpan(Bytes.Step);
        for (; i < path.Length && places[path[i]] is { Length: > 0 } tag; i++)
        {
            var place = tokens[i].Place;
            var before = Slice.Between(from, place.Start);
            if (before.Length + tag.Length + Bytes.Step > room.Length - used)
            {
                break;
            }

            Bytes.Copy(text, before, room[used..]);
            Bytes.Copy(tags, tag, room[(used += before.Length)..]);
            (used, from) = (used + tag.Length, place.End);
        }

        Output.Advance(used);
        copied = from;
        return i;
    }

    private void Remember(int tag, ReadOnlySpan<byte> text)
    {
        Buffers.Grow(ref written, (long)writtenLength + text.Length);
        text.CopyTo(written.AsSpan(writtenLength));
        writtenAt[tag] = Slice.Between(writtenLength, writtenLength += text.Length);
    }
}
