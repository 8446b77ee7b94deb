namespace Hmm.Formats.Tables;

/// <summary>Finds CSV by its header. It claims a table without one too, so as to say what is missing.</summary>
internal sealed class CsvDetector : FormatDetector
{
    public override string Sign => "a header that names a column of words";

    public override bool Claims(Sample sample) =>
        CsvHeader.Find(sample, certain: false) is not null
        || CsvHeader.IsTableWithoutHeader(sample);

    public override Layout Describe(Sample sample, Layout layout) =>
        (CsvHeader.Find(sample, certain: false) ?? CsvHeader.Find(sample, certain: true)) is { } found
            ? found with { Rival = layout.Rival }
            : throw CsvHeader.Missing(sample);
}
