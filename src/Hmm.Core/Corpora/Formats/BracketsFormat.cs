using System.Buffers;
using System.Text;
using Hmm.Spans;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>A sentence a line, as <c>[PER Jane Doe] flew to [LOC Oslo]</c>. It reads as BIO tags.</summary>
/// <remarks>A backslash goes before a bracket or a backslash that is part of a word.</remarks>
internal sealed class BracketsFormat : CorpusFormat
{
    public override string Name => "brackets";

    public override string Doubt => "The first words in square brackets are read as words";

    private static ReadOnlySpan<byte> Escaped => @"[]\"u8;

    /// <summary>Prose has brackets too, so types must be common, and be in capitals or come again and again.</summary>
    public override bool Claims(Sample sample)
    {
        string[] rows = Array.FindAll(sample.Rows, row =>
            row.IndexOf('[') is >= 0 and int open && row.IndexOf(']', open) > open + 3
        );
        if (rows.Length == 0 || 20 * rows.Length < sample.Rows.Length)
        {
            return false;
        }

        string[] types = Types(rows);
        return types.Length >= rows.Length / 2.0
            && !Array.TrueForAll(types, type => type != "A" && FamiliarNames.OpensAside(type))
            && (
                2 * Sample.Count(types, type => !type.Any(char.IsLower)) > types.Length
                || 2 * types.Distinct().Count() < types.Length
                || 2 * Sample.Count(types, FamiliarNames.IsSpanType) > types.Length
            );
    }

    /// <summary>
    /// Most types must be familiar or come again. Prose repeats one, as in [Footnote 1] and [Footnote 2].
    /// </summary>
    public override bool IsEvident(Sample sample)
    {
        string[] types = Types(sample.Rows);
        string[] repeated =
        [
            .. types
                .Where(type => !FamiliarNames.OpensAside(type) && char.IsLetterOrDigit(type[^1]))
                .GroupBy(type => type)
                .Where(same => same.Count() > 1)
                .Select(same => same.Key),
        ];
        int likely = Sample.Count(types, type =>
            FamiliarNames.IsSpanType(type)
            || ((repeated.Length > 1 || !type.Any(char.IsLower)) && repeated.Contains(type))
        );
        return 2 * likely >= types.Length;
    }

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        RefuseFeatures(block, selection);
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            ParseLine(block, lines.Current, selection.Tags != TagUse.Ignored, batch);
            batch.EndSentence(lines.Next);
        }
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        WriteLine(sentence, annotation, output);
        output.Write("\n"u8);
    }

    public override void Rewrite(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        var line = sentence.Tokens[0].Place;
        output.Write(sentence.Text[sentence.Extent.Start..line.Start]);
        WriteLine(sentence, annotation, output);
        output.Write(sentence.Text[line.End..sentence.Extent.End]);
    }

    private static string[] Types(string[] rows) =>
        [
            .. rows.SelectMany(Sample.Words)
                .Where(word => word is ['[', _, ..] && char.IsLetter(word[1]) && !word.Contains(']'))
                .Select(word => word[1..]),
        ];

    private static void ParseLine(TextBlock block, Slice line, bool tagged, SentenceBatch batch)
    {
        var text = block.Text.Span;
        Slice type = default;
        int inside = 0;
        for (var rest = line; rest.Length > 0;)
        {
            var word = Lines.TakeWord(text, ref rest);
            int close = Closing(text.At(word));
            if (text.At(word) is [(byte)'[', _, ..] && close < 0)
            {
                type =
                    type.Length == 0
                        ? new Slice(word.Start + 1, word.Length - 1)
                        : throw Broken("a span opens inside another");
                inside = 0;
            }
            else if (type.Length == 0 || close < 0)
            {
                Add(text, word);
            }
            else
            {
                Add(text, word with { Length = close });
                type = inside > 0 ? default : throw Broken("a span has no words");
                Add(text, Slice.Between(word.Start + close + 1, word.End));
            }
        }

        if (type.Length > 0)
        {
            throw Broken("a span is not closed");
        }

        void Add(ReadOnlySpan<byte> text, Slice word)
        {
            if (word.Length > 0)
            {
                var tag =
                    !tagged ? default
                    : type.Length == 0 ? batch.Keep("O"u8)
                    : batch.Keep(inside == 0 ? "B-"u8 : "I-"u8, text.At(type));
                batch.AddToken(
                    text.At(word).Contains((byte)'\\') ? batch.Keep(Unescape(text.At(word))) : word,
                    tag,
                    line
                );
                inside++;
            }
        }

        BrokenRowException Broken(string cause) =>
            block.Broken(
                line.Start,
                $@"{cause} in {Quoting.Quote(block.Text.Span.At(line))}. "
                    + @"Write each as [TYPE some words], and a bracket in a word as \[ or \]."
            );
    }

    /// <summary>Where the first closing bracket that is not escaped stands, or -1.</summary>
    private static int Closing(ReadOnlySpan<byte> word)
    {
        for (int i = 0; i < word.Length; i += word[i] == '\\' ? 2 : 1)
        {
            if (word[i] == ']')
            {
                return i;
            }
        }

        return -1;
    }

    private static byte[] Unescape(ReadOnlySpan<byte> word)
    {
        List<byte> plain = new(word.Length);
        for (int i = 0; i < word.Length; i++)
        {
            i += word[i] == '\\' && i + 1 < word.Length && Escaped.Contains(word[i + 1]) ? 1 : 0;
            plain.Add(word[i]);
        }

        return [.. plain];
    }

    private void WriteLine(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        var tag = TagAt(sentence, annotation, 0);
        var previous = SpanTag.Outside;
        for (int i = 0; i < sentence.Length; i++)
        {
            var next = i + 1 < sentence.Length ? TagAt(sentence, annotation, i + 1) : SpanTag.Outside;
            output.Write(i > 0 ? " "u8 : default);
            if (tag.Role != 'O' && !tag.Continues(previous))
            {
                byte[] type = Encoding.UTF8.GetBytes(tag.Type);
                output.Write("["u8);
                output.Write(
                    type.AsSpan().ContainsAny(Escaped)
                        ? throw CannotHold(sentence, i, type)
                        : Checked(sentence, i, type, ' ')
                );
                output.Write(" "u8);
            }

            var word = Checked(sentence, i, sentence.Word(i), ' ');
            for (int at; (at = word.IndexOfAny(Escaped)) >= 0; word = word[(at + 1)..])
            {
                output.Write(word[..at]);
                output.Write([(byte)'\\', word[at]]);
            }

            output.Write(word);
            output.Write(tag.Role != 'O' && !next.Continues(tag) ? "]"u8 : default);
            (previous, tag) = (tag, next);
        }
    }

    private static SpanTag TagAt(in SentenceView sentence, Annotation annotation, int position) =>
        SpanTag.Parse(Encoding.UTF8.GetString(annotation.Tag(position)))
        ?? throw sentence.Error(
            position,
            $"brackets hold spans, and {Quoting.Quote(annotation.Tag(position))} "
                + "is not a tag such as B-PER or O. Choose another --to."
        );
}
