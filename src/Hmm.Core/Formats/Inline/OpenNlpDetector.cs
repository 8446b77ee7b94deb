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
