namespace Hmm.Formats.Plain;

/// <summary>Takes whatever no other format claims.</summary>
internal sealed class LinesDetector : FormatDetector
{
    public override bool Claims(Sample sample) => true;
}
