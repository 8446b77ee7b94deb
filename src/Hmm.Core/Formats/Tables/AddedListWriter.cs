using System.Text;
using Hmm.Formats.Documents;

namespace Hmm.Formats.Tables;

/// <summary>Copies a table of lists, and adds a column with the tags.</summary>
internal sealed class AddedListWriter(Target target) : RowWriter(target)
{
    private string[] tags = [];
    private int copied;

    public override void End()
    {
        base.End();
        Output.Write(Block.Text.Span[copied..]);
    }

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation) =>
        tags = annotation.Texts(annotation.Path);

    protected override void WriteRow(Document row)
    {
        Output.Write(Block.Text.Span[copied..(copied = row.Row.End)]);
        CsvCells.WriteAdded(
            Output,
            Layout.Separator,
            row.Kind == DocumentKind.Header ? Encoding.UTF8.GetBytes(Batch.AddedColumn!) : ListsWriter.Json(tags)
        );
        tags = [];
    }
}
