using System.Buffers;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>A sentence a line, as <c>the/DT dog/NN</c> or <c>the_DT dog_NN</c>.</summary>
internal sealed class SlashFormat : CorpusFormat
{
    public override string Name => "slash";

    public override string Doubt => "The endings after / or _ are read as parts of words";

    public override bool Claims(Sample sample)
    {
        string[] words = sample.Words();
        double share = Math.Max(Share(words, '/'), Share(words, '_'));
        return share > 0.9 || (share > 0.6 && !sample.IsTabbed);
    }

    /// <summary>Words such as and/or, 1/2 and snake_case have the shape, but their endings are not like tags.</summary>
    public override bool IsEvident(Sample sample)
    {
        const int Telling = 12;
        char separator = Describe(sample).Separator;
        HashSet<string> tags = [];
        var (tokens, likely) = (0, 0);
        foreach (string token in sample.Words())
        {
            if (token.AsSpan(..^1).LastIndexOf(separator) is > 0 and int split)
            {
                var (word, tag) = (token[..split], token[(split + 1)..]);
                if (tag == "_" || (word == tag && !tag.Any(char.IsLetterOrDigit)))
                {
                    return true;
                }

                tags.Add(tag);
                tokens++;
                likely += (FamiliarNames.IsTag(tag) && token != "I/O") || StandsOut(word, tag, separator) ? 1 : 0;
            }
        }

        return 2 * likely >= tokens || (tokens >= Telling && tags.Count > 1 && 2 * tags.Count <= tokens);
    }

    public override Layout Describe(Sample sample)
    {
        string[] words = sample.Words();
        return new(Name) { Separator = Share(words, '_') > Share(words, '/') ? '_' : '/' };
    }

    public override string Explain(TextBlock block, Selection selection) =>
        $"{Name}, as word{block.Layout.Separator}TAG";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        char separator = block.Layout.Separator;
        RefuseFeatures(block, selection);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            for (var rest = lines.Current; rest.Length > 0;)
            {
                var token = Lines.TakeWord(text, ref rest);
                int split = Split(text.At(token), separator);
                if (split <= 0)
                {
                    throw block.Broken(
                        token.Start,
                        $"{Quoting.Quote(text.At(token))} has no tag. "
                            + $"Write it as word{separator}TAG, or name the --format."
                    );
                }

                var tag = Slice.Between(token.Start + split + 1, token.End);
                batch.AddToken(new Slice(token.Start, split), text.Tag(tag, selection.Tags), tag);
            }

            batch.EndSentence(lines.Next);
        }
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            output.Write(Checked(sentence, i, sentence.Word(i), ' '));
            output.Write("/"u8);
            output.Write(CheckedTag(sentence, i, annotation.Tag(i), '/'));
            output.Write(i + 1 < sentence.Length ? " "u8 : "\n"u8);
        }
    }

    protected override void WriteTag(
        in SentenceView sentence,
        int position,
        ReadOnlySpan<byte> tag,
        ArrayBufferWriter<byte> output
    ) => output.Write(CheckedTag(sentence, position, tag, sentence.Batch.Block!.Layout.Separator));

    /// <summary>Whether a tag is written unlike its word, which it is not in TCP/IP, Paris/London or 3/4.</summary>
    private static bool StandsOut(string word, string tag, char separator) =>
        char.IsUpper(tag[0])
            ? !word.Any(char.IsUpper) || (word.Any(char.IsLower) && !tag.Any(char.IsLower))
            : separator == '/' && tag.All(char.IsAsciiDigit) && !word.Any(char.IsAsciiDigit);

    /// <summary>The last separator but a final one, so that a word may hold any and a tag may be one; or -1.</summary>
    private static int Split(ReadOnlySpan<byte> token, char separator)
    {
        int split = token.Length - 2;
        while (split >= 0 && token[split] != separator)
        {
            split--;
        }

        return split;
    }

    /// <summary>The share of the words that have the separator inside them. In a web address it parts no tag.</summary>
    private static double Share(string[] words, char separator)
    {
        int tagged = Sample.Count(words, word => word.AsSpan(..^1).LastIndexOf(separator) > 0 && !word.Contains("://"));
        return tagged / Math.Max(1.0, words.Length - Sample.Count(words, word => word.Contains("://")));
    }

    private ReadOnlySpan<byte> CheckedTag(
        in SentenceView sentence,
        int position,
        ReadOnlySpan<byte> tag,
        char separator
    ) => Split(tag, separator) >= 0 ? throw CannotHold(sentence, position, tag) : Checked(sentence, position, tag, ' ');
}
