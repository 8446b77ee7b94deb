using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>Reads, as BIO tags, a column that marks spans in a notation of its own.</summary>
/// <param name="webAnno">Whether that is WebAnno's <c>PER[1]</c>, and not OntoNotes's <c>(PER*</c>.</param>
internal sealed class SpanCells(bool webAnno)
{
    private byte[] open = []; // the label of the span that the token before was in
    private int depth;

    /// <summary>Takes away the backslashes by which WebAnno escapes its own signs.</summary>
    public static byte[] Unescape(ReadOnlySpan<byte> cell) =>
        Encoding.UTF8.GetBytes(
            string.Join('\\', Encoding.UTF8.GetString(cell).Split(@"\\").Select(part => part.Replace("\\", "")))
        );

    /// <summary>Of spans within each other, the outermost counts.</summary>
    public Slice Tag(ReadOnlySpan<byte> cell, SentenceBatch batch)
    {
        (open, depth) = batch.IsBetweenSentences ? ([], 0) : (open, depth);
        return webAnno ? Stacked(cell, batch) : Bracketed(cell, batch);
    }

    private Slice Bracketed(ReadOnlySpan<byte> cell, SentenceBatch batch)
    {
        bool begins = depth == 0 && cell is [(byte)'(', ..];
        open = begins ? cell[1..(cell[1..].IndexOfAny("(*)"u8) is >= 0 and int end ? end + 1 : ^0)].ToArray() : open;
        var tag = begins ? batch.Keep("B-"u8, open) : depth > 0 ? batch.Keep("I-"u8, open) : batch.Keep("O"u8);
        depth = Math.Max(0, depth + cell.Count((byte)'(') - cell.Count((byte)')'));
        return tag;
    }

    /// <summary>The tokens of one span share a number in brackets, and spans on one token stand between bars.</summary>
    private Slice Stacked(ReadOnlySpan<byte> cell, SentenceBatch batch)
    {
        string[] labels = Encoding.UTF8.GetString(cell).Replace(@"\|", "\0").Split('|');
        string before = Encoding.UTF8.GetString(open);
        bool goesOn = IsNumbered(before) && labels.Contains(before);
        string label = goesOn ? before : Array.Find(labels, IsNumbered) ?? labels[0];
        open = Encoding.UTF8.GetBytes(label);
        string type = (IsNumbered(label) ? label[..label.LastIndexOf('[')] : label).Replace('\0', '|');
        return type is "_" or ""
            ? batch.Keep("O"u8)
            : batch.Keep(goesOn ? "I-"u8 : "B-"u8, Unescape(Encoding.UTF8.GetBytes(type)));

        static bool IsNumbered(string label) => label is [.., >= '0' and <= '9', ']'] && label.Contains('[');
    }
}
