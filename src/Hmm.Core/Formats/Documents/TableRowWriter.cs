using System.Text;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Documents;

/// <summary>Writes tagged documents as a table, with JSON in the added cells. A table's own text is copied.</summary>
/// <remarks>Each added cell starts with a bracket, so no spreadsheet runs it.</remarks>
internal sealed class TableRowWriter(Target target) : TaggedRowWriter(target)
{
    private readonly ArrayBufferWriter<byte> cell = new();
    private int copied;

    private bool IsTable => Layout.TextColumn >= 0;

    private char Separator => IsTable ? Layout.Separator : ',';

    public override void Begin()
    {
        Array.ForEach(OwnNames, name => RequireFree(name, 0));
        if (!IsTable && Layout.Join is Join.First or Join.Abutting)
        {
            CsvCells.WriteRow(Output, [.. OwnNames.Select(Encoding.UTF8.GetBytes)]);
            WriteNames();
            Output.Write("\n"u8);
        }
    }

    public override void End()
    {
        base.End();
        Output.Write(IsTable ? Block.Text.Span[copied..] : default);
    }

    protected override void WriteRow(Document row)
    {
        var text = Block.Text.Span;
        if (row.Kind == DocumentKind.Header && Layout.Join == Join.Continuing)
        {
            copied = row.Row.End + text[row.Row.End..].IndexOf((byte)'\n') + 1;
            return;
        }

        if (IsTable)
        {
            Output.Write(text[copied..(copied = row.Row.End)]);
        }
        else
        {
            CsvCells.WriteRow(Output, OwnCells(row));
        }

        if (row.Kind == DocumentKind.Header)
        {
            WriteNames();
        }
        else
        {
            WriteAdded(row);
        }

        Output.Write(IsTable ? default : "\n"u8);
    }

    private void WriteNames() =>
        Array.ForEach(Added, added => CsvCells.WriteAdded(Output, Separator, Encoding.UTF8.GetBytes(added.Name)));

    private void WriteAdded(Document row)
    {
        foreach (var (field, _) in IsTable && row.Kind == DocumentKind.Invalid ? [] : Added)
        {
            cell.ResetWrittenCount();
            if (row.Kind == DocumentKind.Text)
            {
                Tagging.Write(field, Batch.Bytes(row.Text), cell);
            }

            CsvCells.WriteAdded(Output, Separator, cell.WrittenSpan);
        }

        Tagging.Clear();
    }

    private byte[][] OwnCells(Document row)
    {
        var own = Batch.Bytes(row.Row);
        byte[][] cells = Array.ConvertAll(OwnNames, _ => Array.Empty<byte>());
        if (!IsJson || row.Kind == DocumentKind.Invalid)
        {
            cells[0] = JsonRow.Mended(own);
            return cells;
        }

        return CsvCells.OfJson(own, OwnNames, cells) is not { } stray
            ? cells
            : throw Block.Error(
                row.Row.Start,
                $"the field {Quoting.Quote(stray)} is not among those of the first rows, so it has no column. "
                    + "Use `to` jsonl."
            );
    }
}
