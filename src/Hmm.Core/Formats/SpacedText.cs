using System.Runtime.InteropServices;

namespace Hmm.Formats;

/// <summary>
/// A sentence as one line of text: its words, with a space wherever running text had any between them.
/// </summary>
internal sealed class SpacedText
{
    private readonly ArrayBufferWriter<byte> text = new();
    private readonly List<Slice> words = [];

    public ReadOnlySpan<byte> Bytes => text.WrittenSpan;

    public ReadOnlySpan<Slice> Words => CollectionsMarshal.AsSpan(words);

    /// <summary>Whether the next word follows this one with no space.</summary>
    public bool Touches(int position) => position + 1 < words.Count && words[position].End == words[position + 1].Start;

    public void Of(in SentenceView sentence)
    {
        bool running =
            sentence.Offset is not null || (sentence.Batch.Block as TextBlock)?.Format.Reader.HasDocuments == true;
        text.ResetWrittenCount();
        words.Clear();
        for (int i = 0; i < sentence.Length; i++)
        {
            bool touches =
                i == 0
                || (
                    running
                    && Math.Abs(sentence.Tokens[i].Word.Start - sentence.Tokens[i - 1].Word.Start) == words[^1].Length
                );
            text.Write(touches ? default : " "u8);
            words.Add(new Slice(text.WrittenCount, sentence.Word(i).Length));
            text.Write(sentence.Word(i));
        }
    }
}
