using System.Text;
using Hmm.Formats.Readings;

namespace Hmm.Formats.Fasta;

/// <summary>Writes the symbols alone, sixty to a line.</summary>
internal sealed class FastaWriter(Target target) : FormatWriter(target)
{
    private const int LineLength = 60;

    private int records;

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        string name = Batch.Block is null ? $"{++records}" : SegmentsWriter.NameOf(sentence);
        Encoding.UTF8.GetBytes($">{Quoting.Printable(name)}\n", Output);
        for (int i = 0; i < sentence.Length; i++)
        {
            var word = sentence.Word(i);
            bool isSymbol = word is [var only] && (char.IsAsciiLetter((char)only) || "-*."u8.Contains(only));
            Output.Write(isSymbol ? word : throw CannotHold(sentence, i, word));
            Output.Write((i + 1) % LineLength == 0 || i + 1 == sentence.Length ? "\n"u8 : default);
        }
    }
}
