namespace Hmm.Formats.Tables;

/// <summary>Finds a table of columns between tabs or spaces.</summary>
internal sealed class ColumnsDetector : FormatDetector
{
    public override string Sign => "lines that all have the same number of columns";

    public override string Doubt => "The lines are equally long, and their last words are read as words";

    public override bool Claims(Sample sample) =>
        (sample.Body.Length > 1 || sample.IsTabbed) && new ColumnSample(sample).IsTable();

    public override bool IsEvident(Sample sample) => new ColumnSample(sample).IsEvident();

    public override Layout Describe(Sample sample, Layout layout) => new ColumnSample(sample).Describe(layout);
}
