using System.Buffers;
using System.Diagnostics;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>One way of writing sentences down. A format holds no state, so one instance serves every thread.</summary>
internal abstract class CorpusFormat
{
    /// <summary>Every format, in the order in which they get to claim a file: the most distinctive first.</summary>
    private static readonly CorpusFormat[] All =
    [
        new JsonlFormat(),
        new ConlluFormat(),
        new CsvFormat(),
        new SlashFormat(),
        new BracketsFormat(),
        new ColumnsFormat(),
        new TextFormat(),
        new LinesFormat(),
    ];

    public static IEnumerable<string> Names => All.Select(format => format.Name);

    public abstract string Name { get; }

    /// <summary>The format that tagging writes for this one unless told otherwise.</summary>
    public virtual CorpusFormat Tagged => this;

    /// <summary>What stands once before the sentences that <see cref="Write"/> writes.</summary>
    public virtual ReadOnlySpan<byte> Header => default;

    /// <summary>Whether a sentence takes several lines, and a blank line ends it.</summary>
    public virtual bool HasRows => false;

    /// <summary>Tells the user what was read as words because this format was not evident.</summary>
    public virtual string Doubt => "All cells are read as words";

    public static CorpusFormat Named(string name)
    {
        foreach (var format in All)
        {
            if (format.Name == name)
            {
                return format;
            }
        }

        throw new OptionException($"There is no format {Quoting.Quote(name)}. Choose from {string.Join(", ", Names)}.");
    }

    /// <summary>Finds a file's layout, in the format that the user named if they did.</summary>
    /// <remarks>
    /// What might be either tags or words is read as words, unless tags are needed, so that none is lost.
    /// </remarks>
    public static Layout Recognise(Sample sample, string? name)
    {
        if (name is not null)
        {
            return Named(name).Describe(sample);
        }

        string? rival = null;
        foreach (var format in All)
        {
            if (format.Claims(sample))
            {
                if (sample.NeedsTags || format.IsEvident(sample))
                {
                    return format.Describe(sample) with { Rival = rival };
                }

                rival ??= format.Name;
            }
        }

        throw new UnreachableException("The last format claims every file.");
    }

    /// <summary>Whether a file that starts like this has this format's shape.</summary>
    public abstract bool Claims(Sample sample);

    /// <summary>
    /// Whether a file that this format claims is more than plain words that have its shape by chance.
    /// </summary>
    public virtual bool IsEvident(Sample sample) => true;

    /// <summary>The layout of a file in this format that starts like this.</summary>
    public virtual Layout Describe(Sample sample) => new(Name);

    /// <summary>How a block will be read, in a few words for the user.</summary>
    public virtual string Explain(TextBlock block, Selection selection) => Name;

    /// <summary>The layout of the block that follows this one.</summary>
    public virtual Layout Following(TextBlock block) => block.Layout;

    /// <summary>How many bytes are whole sentences, at the start of a block whose end has yet to be read.</summary>
    public virtual int WholeSentences(TextBlock block) =>
        HasRows ? Lines.UpToLastBlank(block.Text.Span) : block.Text.Span.LastIndexOf((byte)'\n') + 1;

    /// <summary>How many bytes, at least one, are lost if a block's first sentence is broken.</summary>
    public virtual int FirstSentence(TextBlock block)
    {
        var lines = new Lines(block.Text.Span);
        while (lines.MoveNext() && HasRows && lines.Current.Length > 0) { }

        return lines.Next;
    }

    public abstract void Parse(TextBlock block, Selection selection, SentenceBatch batch);

    /// <summary>Writes a sentence, read in any format, in this one.</summary>
    public abstract void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output);

    /// <summary>
    /// Copies a sentence's text, read in this format, with its tags replaced and all else as it came.
    /// </summary>
    public virtual void Rewrite(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        int copied = sentence.Tokens[0].Place.Start;
        Copy(sentence.Batch, Slice.Between(sentence.Extent.Start, copied), output);
        var text = sentence.Text;
        var written = sentence.Batch.WrittenTags;
        bool alike = WritesEachTagAlike(sentence.Batch);
        var path = annotation.Path;
        for (int i = 0; i < path.Length; i++)
        {
            var place = sentence.Tokens[i].Place;
            output.Write(text, Slice.Between(copied, place.Start));
            copied = place.End;
            if (written.Find(path[i]) is { Length: > 0 } known)
            {
                output.Write(written.Text, known);
                continue;
            }

            int start = output.WrittenCount;
            WriteTag(sentence, i, annotation.Tag(i), output);
            written.Keep(path[i], alike ? output.WrittenSpan[start..] : default);
        }

        output.Write(text[copied..sentence.Extent.End]);
    }

    /// <summary>Copies text that stands between sentences. A header in it gains the column that tagging adds.</summary>
    public void Copy(SentenceBatch batch, Slice text, ArrayBufferWriter<byte> output)
    {
        var whole = batch.Block!.Text.Span;
        foreach (int end in batch.HeaderEnds)
        {
            if (batch.AddedColumn is { } name && end > text.Start && end < text.End)
            {
                output.Write(whole[text.Start..end]);
                WriteAddedName(batch.Block.Layout, name, output);
                text = Slice.Between(end, text.End);
            }
        }

        output.Write(whole.At(text));
    }

    /// <summary>Writes a separator and a column's name, for a format that has headers.</summary>
    protected virtual void WriteAddedName(Layout layout, string name, ArrayBufferWriter<byte> output) { }

    /// <summary>Whether <see cref="WriteTag"/> gives the same text for a tag at every token of a batch.</summary>
    protected virtual bool WritesEachTagAlike(SentenceBatch batch) => true;

    /// <summary>Writes what takes the <see cref="Token.Place"/> of one token.</summary>
    protected virtual void WriteTag(
        in SentenceView sentence,
        int position,
        ReadOnlySpan<byte> tag,
        ArrayBufferWriter<byte> output
    ) => output.Write(tag);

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
            if (
                character <= ' '
                && (character == separator || character is 0 or (byte)'\t' or (byte)'\r' or (byte)'\n')
            )
            {
                throw CannotHold(sentence, position, value);
            }
        }

        return value is [] or [(byte)' ', ..] or [.., (byte)' '] ? throw CannotHold(sentence, position, value) : value;
    }

    protected HmmException CannotHold(in SentenceView sentence, int position, ReadOnlySpan<byte> value) =>
        sentence.Error(position, $"the {Name} format cannot hold {Quoting.Quote(value)}. Use --to jsonl.");

    /// <summary>Refuses to read further columns from a format that has none.</summary>
    protected void RefuseFeatures(TextBlock block, Selection selection)
    {
        if (selection.Features.Count > 0)
        {
            throw block.Error(
                0,
                $"further columns are to be read, and {Name} has none. Use columns, conllu, csv or jsonl."
            );
        }
    }

    /// <summary>Refuses to read tags from a format that has none.</summary>
    protected void RefuseTags(TextBlock block, Selection selection)
    {
        if (selection.Tags == TagUse.Required && block.Text.Span.IndexOfAnyExcept(" \t\r\n"u8) is >= 0 and int first)
        {
            throw block.Error(first, $"this reads as {Name}, which has no tags. If it has tags, name its --format.");
        }
    }
}
