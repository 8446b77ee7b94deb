using System.Buffers;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>One way of writing sentences down. A format holds no state, so one instance serves every thread.</summary>
internal abstract class CorpusFormat
{
    /// <summary>Every format, in the order in which they get to claim a file: the most distinctive first.</summary>
    public static IReadOnlyList<CorpusFormat> All { get; } =
        [new JsonlFormat(), new ConlluFormat(), new SlashFormat(), new ColumnsFormat(), new LinesFormat()];

    public abstract string Name { get; }

    /// <summary>The format that tagging writes for this one unless told otherwise.</summary>
    public virtual CorpusFormat Tagged => this;

    public static CorpusFormat Named(string name)
    {
        foreach (var format in All)
        {
            if (format.Name == name)
            {
                return format;
            }
        }

        throw new OptionException(
            $"There is no format {Quoting.Quote(name)}. Choose from {string.Join(", ", All.Select(f => f.Name))}.");
    }

    /// <summary>Finds a file's layout from its first bytes.</summary>
    public static Layout Recognise(ReadOnlySpan<byte> head, CorpusOptions options)
    {
        string[] lines = Lines.Sample(head);
        var format = options.Format is { } name ? Named(name) : All.First(format => format.Claims(lines));
        return format.Describe(lines);
    }

    /// <summary>Whether a file that starts with these lines is in this format.</summary>
    public abstract bool Claims(string[] lines);

    /// <summary>The layout of a file in this format that starts with these lines.</summary>
    public virtual Layout Describe(string[] lines) => new(Name);

    /// <summary>How many bytes at the start of <paramref name="text"/> are whole sentences.</summary>
    public virtual int WholeSentences(ReadOnlySpan<byte> text) => text.LastIndexOf((byte)'\n') + 1;

    public abstract void Parse(TextBlock block, Selection selection, SentenceBatch batch);

    /// <summary>Writes a sentence, read in any format, in this one.</summary>
    public abstract void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output);

    /// <summary>Copies a sentence's text, read in this format, with its tags replaced and all else as it came.</summary>
    public virtual void Rewrite(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        int copied = sentence.Extent.Start;
        for (int i = 0; i < sentence.Length; i++)
        {
            var place = sentence.Tokens[i].Place;
            output.Write(sentence.Text[copied..place.Start]);
            WriteTag(sentence, i, annotation.Tag(i), output);
            copied = place.End;
        }

        output.Write(sentence.Text[copied..sentence.Extent.End]);
    }

    /// <summary>Writes what takes the <see cref="Token.Place"/> of one token.</summary>
    protected virtual void WriteTag(
        in SentenceView sentence, int position, ReadOnlySpan<byte> tag, ArrayBufferWriter<byte> output) =>
        output.Write(tag);

    /// <summary>Returns a word or tag unless it holds a byte that would break this format apart.</summary>
    protected ReadOnlySpan<byte> Checked(
        in SentenceView sentence, int position, ReadOnlySpan<byte> value, SearchValues<byte> breaking) =>
        value.ContainsAny(breaking)
            ? throw sentence.Error(position, $"the {Name} format cannot hold {Quoting.Quote(value)}. Use --to jsonl.")
            : value;
}
