namespace Hmm.Formats.Fasta;

/// <summary>Finds FASTA: a line that starts with &gt;, and under it lines of nothing but letters.</summary>
internal sealed class FastaDetector : FormatDetector
{
    public override string Sign => "a line that starts with >, and lines of letters under it";

    public override bool Claims(Sample sample)
    {
        if (Array.Find(sample.Rows, row => row[0] != ';') is not ['>', ..])
        {
            return false;
        }

        // Where a whole chromosome is one line, only its title has been read so far.
        if (sample.Rows is [[_, not (' ' or '>'), ..]])
        {
            return true;
        }

        // A quoted line of mail starts so too, but few of those are followed by one long word.
        string[] lines = Letters(sample);
        string extension = Path.GetExtension(sample.Name.Replace(".gz", "", StringComparison.OrdinalIgnoreCase));
        return extension.ToLowerInvariant() is ".fa" or ".fasta" or ".fna" or ".faa" or ".fas" or ".ffn"
            || (
                lines.All(line => line.All(c => char.IsAsciiLetter(c) || c is '-' or '*'))
                && (lines.Any(line => line.Length > 20) || (lines.Length > 0 && !IsProtein(lines)))
            );
    }

    /// <summary>N is any base, but in a protein it is asparagine, and X is any amino acid.</summary>
    public override Layout Describe(Sample sample, Layout layout) =>
        layout with { Missing = IsProtein(Letters(sample)) ? "X" : "N" };

    private static string[] Letters(Sample sample) => Array.FindAll(sample.Rows, row => row[0] is not ('>' or ';'));

    /// <summary>These are the amino acids that are no IUPAC code for a base.</summary>
    private static bool IsProtein(string[] lines) => lines.Any(line => line.Any("EFILPQefilpq".Contains));
}
