using System.Globalization;
using System.Text;

namespace Hmm.Formats.Readings;

/// <summary>Writes a run of equal tags a line, as BED does: sequence, start from 0, end and tag.</summary>
internal sealed class SegmentsWriter(Target target) : FormatWriter(target)
{
    private byte[] name = [];
    private int start;
    private int tag;

    /// <summary>A sequence's own name, or else its file and line.</summary>
    public static string NameOf(in SentenceView sentence) =>
        sentence.Name ?? Path.GetFileName(sentence.Batch.WhereIs(sentence.OffsetOf(0)));

    /// <remarks>A long sentence comes in pieces, and a run may go on from one into the next.</remarks>
    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        var path = annotation.Path;
        if (annotation.Start == 0)
        {
            (name, start, tag) = (Encoding.UTF8.GetBytes(Quoting.Printable(NameOf(sentence))), 0, path[0]);
        }

        for (int at = 0; path[at..].IndexOfAnyExcept(tag) is >= 0 and int length;)
        {
            at += length;
            WriteRun(sentence, annotation, annotation.Start + at);
            (start, tag) = (annotation.Start + at, path[at]);
        }

        if (annotation.Start + path.Length == sentence.Length)
        {
            WriteRun(sentence, annotation, sentence.Length);
        }
    }

    private void WriteRun(in SentenceView sentence, Annotation annotation, int end)
    {
        const int TwoNumbers = 24;
        Output.Write(name);
        var room = Output.GetSpan(TwoNumbers);
        System.Text.Unicode.Utf8.TryWrite(room, CultureInfo.InvariantCulture, $"\t{start}\t{end}\t", out int written);
        Output.Advance(written);
        Output.Write(Checked(sentence, start, annotation.Names[tag], '\t'));
        Output.Write("\n"u8);
    }
}

/// <summary>Segments are only written.</summary>
internal sealed class SegmentsReader : FormatReader
{
    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch) =>
        throw block.Error(0, "segments hold no tokens, so they can only be written. Name another `format`.");
}

internal sealed class SegmentsDetector : FormatDetector
{
    public override bool Claims(Sample sample) => false;
}
