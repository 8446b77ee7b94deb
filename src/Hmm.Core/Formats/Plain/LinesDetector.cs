namespace Hmm.Formats.Plain;

/// <summary>Takes whatever no other format claims.</summary>
internal sealed class LinesDetector : FormatDetector
{
    public override string Sign => "words between spaces, and no sign of another format";

    public override bool Claims(Sample sample) => true;
}
