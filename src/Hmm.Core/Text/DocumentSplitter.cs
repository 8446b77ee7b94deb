using System.Text;

namespace Hmm.Text;

/// <summary>Splits a whole text into tokens and sentences. It is filled again for each text.</summary>
internal sealed class DocumentSplitter(WordConventions conventions)
{
    /// <summary>A line of so many bytes that stops after a word has been wrapped. A shorter one is a heading.</summary>
    private const int MinWrapped = 50;
    private const int MaxWrapped = 100;

    private Slice[] tokens = [];
    private bool[] starts = [];
    private int count;

    public ReadOnlySpan<Slice> Tokens => tokens.AsSpan(0, count);

    /// <summary>[token]: whether a sentence ends before it.</summary>
    public Span<bool> Starts => starts.AsSpan(0, count);

    public void Split(ReadOnlySpan<byte> text)
    {
        var (tokeniser, ends) = (new Tokeniser(conventions), default(SentenceEnds));
        count = 0;
        for (int at = 0, last = 0; tokeniser.Next(text, ref at) is { Length: > 0 } token; last = at)
        {
            Buffers.Grow(ref tokens, count + 1);
            Buffers.Grow(ref starts, count + 1);
            bool parted = token.Start > last && text[last..token.Start] is not [(byte)' '] && Parts(text, last, token);
            starts[count] = ends.Before(text, token) || parted;
            tokens[count++] = token;
        }
    }

    /// <summary>A blank line ends a sentence, and so does a line's end unless the sentence plainly goes on.</summary>
    private static bool Parts(ReadOnlySpan<byte> text, int last, Slice token)
    {
        var gap = text[last..token.Start];
        int breaks = Math.Max(gap.Count((byte)'\n'), gap.Count((byte)'\r')) + (2 * gap.Count("\u2029"u8));
        if (breaks != 1)
        {
            return breaks > 1;
        }

        var before = Characters.Before(text, last);
        var line = text[Math.Max(0, last - MaxWrapped - 1)..last];
        int length = line.Length - line.LastIndexOf((byte)'\n') - 1;
        bool wrapped = length is >= MinWrapped and <= MaxWrapped && Rune.IsLetter(before);
        return !wrapped && before.Value is not (',' or ';') && !Rune.IsLower(Characters.At(text, token.Start));
    }
}
