using System.Text;

namespace Hmm.Formats.Fasta;

/// <summary>A sequence a record and a symbol a letter, in capitals. A record's name ends at its first space.</summary>
internal sealed class FastaReader : FormatReader
{
    private static readonly SearchValues<byte> Symbols = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ-*."u8);

    public override string Explain(TextBlock block, Selection selection) =>
        $"fasta, with {Quoting.Quote(block.Layout.Missing ?? "")} as missing";

    public override int WholeSentences(TextBlock block) => block.Text.Span.LastIndexOf("\n>"u8) + 1;

    public override int FirstSentence(TextBlock block) =>
        block.Text.Span.IndexOf("\n>"u8) is >= 0 and int end ? end + 1 : block.Text.Length;

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        RefuseFeatures(block, selection);
        RefuseTags(block, selection);
        batch.HasLongSentences = true;
        var text = block.Text.Span;
        var room = batch.ReserveLetters(text.Length);
        string name = Path.GetFileName(block.Source);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            var line = text.At(lines.Current);
            if (line is [(byte)'>', ..])
            {
                batch.EndSentence(lines.Untrimmed.Start);
                var title = text.Trim(Slice.Between(lines.Current.Start + 1, lines.Current.End));
                var id = text.At(Lines.TakeWord(text, ref title));
                name = id.IsEmpty ? "unnamed" : Encoding.UTF8.GetString(id);
            }
            else if (line is [not (byte)';', ..])
            {
                if (batch.IsBetweenSentences)
                {
                    batch.Names.Add(name);
                }

                int count = Capitalise(block, lines.Current, room[batch.TokenCount..]);
                batch.AddLetters(count);
            }
        }

        batch.EndSentence(text.Length);
    }

    /// <returns>How many symbols the line has. Blanks may stand between them.</returns>
    private static int Capitalise(TextBlock block, Slice line, Span<byte> letters)
    {
        var text = block.Text.Span.At(line);
        Ascii.ToUpper(text, letters, out int count);
        if (count == text.Length && !letters[..count].ContainsAnyExcept(Symbols))
        {
            return count;
        }

        count = 0;
        for (int i = 0; i < text.Length; i++)
        {
            letters[count] = (byte)char.ToUpperInvariant((char)text[i]);
            count += Lines.IsBlank(text[i]) ? 0
                : text[i] < 0x80 && Symbols.Contains(letters[count]) ? 1
                : throw block.Broken(
                    line.Start,
                    $"{Quoting.Quote(text[i..])} starts with no letter of a sequence. Take it out, or write N."
                );
        }

        return count;
    }
}
