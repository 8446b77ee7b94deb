using System.Text;

namespace Hmm.Formats.Inline;

/// <summary>Finds the training format of OpenNLP's name finder.</summary>
internal sealed class OpenNlpDetector : FormatDetector
{
    public override string Sign => "names between <START:TYPE> and <END>";

    public override bool Claims(Sample sample) =>
        Array.Exists(sample.Rows, row =>
            row.Contains(" <END>") && (row.Contains("<START:") || row.Contains("<START> ")) && !IsFramed(row)
        );

    /// <summary>Language models mark whole sentences so.</summary>
    private static bool IsFramed(string row) =>
        row.StartsWith("<START> ", StringComparison.Ordinal)
        && row.IndexOf("<END>", StringComparison.Ordinal) == row.Length - "<END>".Length;
}

/// <summary>A sentence a line, as <c>&lt;START:PER&gt; Jane Doe &lt;END&gt; flew</c>. It reads as BIO tags.</summary>
internal sealed class OpenNlpReader : FormatReader
{
    public static bool IsMark(ReadOnlySpan<byte> word) => word.SequenceEqual("<END>"u8) || Opens(word);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        RefuseFeatures(block, selection);
        for (var lines = new Lines(text); lines.MoveNext(); )
        {
            ReadOnlySpan<byte> type = default;
            bool sound = true,
                first = false;
            for (var rest = lines.Current; rest.Length > 0; )
            {
                var word = Lines.TakeWord(text, ref rest);
                var bytes = text.At(word);
                if (IsMark(bytes))
                {
                    sound &= Opens(bytes) ? type.IsEmpty : !type.IsEmpty && !first;
                    type =
                        !Opens(bytes) ? default
                        : bytes.Length > "<START:>".Length ? bytes["<START:".Length..^1]
                        : "default"u8;
                    first = true;
                    continue;
                }

                var tag =
                    selection.Tags == TagUse.Ignored ? default
                    : type.IsEmpty ? batch.Keep("O"u8)
                    : batch.Keep(first ? "B-"u8 : "I-"u8, type);
                batch.AddToken(word, tag, lines.Current);
                first = false;
            }

            if (!sound || !type.IsEmpty)
            {
                throw block.Broken(
                    lines.Current.Start,
                    $"a name is empty, not closed or inside another in {Quoting.Quote(text.At(lines.Current))}. "
                        + "Write each as <START:TYPE> some words <END>, with the spaces."
                );
            }

            batch.EndSentence(lines.Next);
        }
    }

    private static bool Opens(ReadOnlySpan<byte> word) =>
        word.StartsWith("<START"u8) && word[6..] is [(byte)'>'] or [(byte)':', .., (byte)'>'];
}

/// <summary>Writes names between OpenNLP's marks, a sentence a line.</summary>
internal sealed class OpenNlpWriter(Target target) : BracketsWriter(target)
{
    protected override ReadOnlySpan<byte> Closing => " <END>"u8;

    protected override void WriteOpening(in SentenceView sentence, int position, string type)
    {
        Output.Write("<START:"u8);
        Output.Write(Checked(sentence, position, Encoding.UTF8.GetBytes(type), ' '));
        Output.Write("> "u8);
    }

    protected override void WriteWord(in SentenceView sentence, int position, ReadOnlySpan<byte> word) =>
        Output.Write(OpenNlpReader.IsMark(word) ? throw CannotHold(sentence, position, word) : word);
}
