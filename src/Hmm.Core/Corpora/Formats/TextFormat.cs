using System.Buffers;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>Untagged running text, which is split into sentences and tokens.</summary>
internal sealed class TextFormat : CorpusFormat
{
    public override string Name => "text";

    public override CorpusFormat Tagged => Named("slash");

    /// <summary>In running text, punctuation clings to words. In <c>lines</c> it stands alone.</summary>
    public override bool Claims(Sample sample)
    {
        string[] words = sample.Words();
        int alone = Sample.Count(words, word => word is ['.' or ',' or '!' or '?' or ';']);
        int clinging = Sample.Count(words, word =>
            word.TrimEnd('"', '\'', '”', '’', ')') is [.., not ('.' or '!' or '?'), '.' or ',' or '!' or '?' or ';']
            && !Abbreviations.IsCommon(word)
        );
        return clinging > alone;
    }

    /// <summary>
    /// Text is hard-wrapped if many lines stop in the middle of a sentence, before a word that would not fit.
    /// </summary>
    public override Layout Describe(Sample sample)
    {
        string[] lines = sample.Lines;
        int widest = 0;
        Array.ForEach(lines, line => widest = Math.Max(widest, line.Length));
        var (pairs, broken) = (0, 0);
        for (int i = 1; i < lines.Length; i++)
        {
            if (lines[i - 1].Length > 0 && lines[i].Length > 0)
            {
                bool open =
                    lines[i - 1].TrimEnd('"', '\'', '”', '’', ')') is not [.., '.' or '!' or '?']
                    || Abbreviations.IsCommon(Sample.Words(lines[i - 1])[^1]);
                bool full = widest >= 30 && lines[i - 1].Length + Sample.Words(lines[i])[0].Length >= 0.8 * widest;
                pairs++;
                broken += open && (full || char.IsLower(lines[i][0])) ? 1 : 0;
            }
        }

        return new Layout(Name) { Wrapped = 4 * broken > pairs };
    }

    public override string Explain(TextBlock block, Selection selection) =>
        block.Layout.Wrapped ? $"{Name}, hard-wrapped" : Name;

    public override Layout Following(TextBlock block) =>
        block.Layout with
        {
            Offset = block.Layout.Offset + Characters.Count(block.Text.Span),
        };

    public override int WholeSentences(TextBlock block)
    {
        var text = block.Text.Span;
        int end = block.Layout.Wrapped ? Lines.UpToLastBlank(text) : text.LastIndexOf((byte)'\n') + 1;
        return end > 0 ? end : SentenceEnds.LastCertain(text);
    }

    public override int FirstSentence(TextBlock block) =>
        block.Layout.Wrapped ? Named("columns").FirstSentence(block) : base.FirstSentence(block);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        RefuseFeatures(block, selection);
        RefuseTags(block, selection);
        var text = block.Text.Span;
        var tokeniser = new Tokeniser(WordHabits.Of(selection.Words));
        var (start, counted, offset) = (0, 0, block.Layout.Offset);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            if (block.Layout.Wrapped && lines.Current.Length > 0 && lines.Next < text.Length)
            {
                continue;
            }

            var paragraph = text[..lines.Next];
            var ends = default(SentenceEnds);
            for (int at = start; tokeniser.Next(paragraph, ref at) is { Length: > 0 } word;)
            {
                if (ends.Before(paragraph, word))
                {
                    EndSentence(word.Start);
                }

                if (batch.IsBetweenSentences)
                {
                    offset += Characters.Count(text[counted..word.Start]);
                    counted = word.Start;
                }

                batch.AddToken(word, default, default);
            }

            EndSentence(start = lines.Next);
        }

        void EndSentence(int end)
        {
            if (!batch.IsBetweenSentences)
            {
                batch.Offsets.Add(offset);
                batch.EndSentence(end);
            }
        }
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output) =>
        Named("lines").Write(sentence, annotation, output);
}
