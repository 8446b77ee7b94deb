using System.Text;

namespace Hmm.Features;

/// <summary>A user's list of words and phrases, such as a gazetteer. It is matched without regard to case.</summary>
/// <param name="Name">What templates call it.</param>
/// <param name="Phrases">Each entry in lower case, and each of its beginnings with a space after it.</param>
internal sealed record WordList(string Name, Vocabulary Phrases) : IPackable
{
    public static WordList Of(string name, IEnumerable<string>? entries)
    {
        OptionException.ThrowIf(
            name is not [>= 'A', ..]
                || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_')
                || TokenAttribute.Named(name, [], []) is not null,
            $"{Quoting.Quote(name)} cannot name a word list. Use letters and digits, and no name that templates already have."
        );
        var phrases = new Vocabulary();
        var scratch = new ArrayBufferWriter<byte>();
        foreach (string entry in entries ?? [])
        {
            string[] words = Spelling.Compose(entry ?? "").Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            for (int length = 1; length <= words.Length; length++)
            {
                string phrase = string.Join(' ', words[..length]) + (length < words.Length ? " " : "");
                phrases.Add(Spelling.Recase(Encoding.UTF8.GetBytes(phrase), 0, scratch));
            }
        }

        return new WordList(name, phrases);
    }

    public static WordList Unpack(Unpacker unpacker) => new(unpacker.Text(), Vocabulary.Unpack(unpacker));

    public void Pack(Packer packer)
    {
        packer.Text(Name);
        Phrases.Pack(packer);
    }

    /// <summary>
    /// How many tokens the longest entry that begins at <paramref name="start"/> has; 0 if none does.
    /// </summary>
    public int Match(
        in SentenceView sentence,
        int start,
        ArrayBufferWriter<byte> phrase,
        ArrayBufferWriter<byte> scratch
    )
    {
        int longest = 0;
        phrase.ResetWrittenCount();
        for (int i = start; i < sentence.Length && (i == start || Phrases.Find(phrase.WrittenSpan) >= 0); i++)
        {
            phrase.Write(Spelling.Recase(Spelling.Compose(sentence.Word(i)), 0, scratch));
            longest = Phrases.Find(phrase.WrittenSpan) >= 0 ? i + 1 - start : longest;
            phrase.Write(" "u8);
        }

        return longest;
    }
}
