namespace Hmm.Formats.Inline;

/// <summary>A sentence a line, as <c>[PER Jane Doe] flew to [LOC Oslo]</c>. It reads as BIO tags.</summary>
/// <remarks>A backslash goes before a bracket or a backslash that is part of a word.</remarks>
internal sealed class BracketsReader : FormatReader
{
    public static ReadOnlySpan<byte> Escaped => @"[]\"u8;

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        RefuseFeatures(block, selection);
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            ParseLine(block, lines.Current, selection.Tags != TagUse.Ignored, batch);
            batch.EndSentence(lines.Next);
        }
    }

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
                bool escaped = text.At(word).Contains((byte)'\\');
                batch.AddToken(escaped ? batch.Keep(Unescape(text.At(word))) : word, tag, line);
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
}
