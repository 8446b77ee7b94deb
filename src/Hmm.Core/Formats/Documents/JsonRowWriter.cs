using System.Text;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Documents;

/// <summary>Writes tagged documents as JSON Lines. A row that came as JSON keeps its fields byte for byte.</summary>
internal sealed class JsonRowWriter(Target target) : TaggedRowWriter(target)
{
    private CsvRows? cells;

    private byte[][] Keys => field ??= Array.ConvertAll(Added, added => Key(added.Name));

    public override void End()
    {
        base.End();
        cells?.Dispose();
    }

    protected override void WriteRow(Document row)
    {
        if (row.Kind == DocumentKind.Header)
        {
            return;
        }

        var own = Batch.Bytes(row.Row);
        if (IsJson && row.Kind == DocumentKind.Invalid)
        {
            Output.Write([.. own, (byte)'\n']);
            return;
        }

        if (IsJson)
        {
            JsonRow.Members(own).ForEach(member => RequireFree(member.Name, row.Row.Start));
            Output.Write(own[..^1]);
        }
        else
        {
            WriteCells(row, own);
        }

        for (int i = 0; i < Added.Length && row.Kind == DocumentKind.Text; i++)
        {
            Output.Write(Keys[i]);
            Tagging.Write(Added[i].Field, Batch.Bytes(row.Text), Output);
        }

        Output.Write("}\n"u8);
        Tagging.Clear();
    }

    /// <summary>A field's name, between a comma and a colon.</summary>
    private static byte[] Key(string name)
    {
        var key = new ArrayBufferWriter<byte>();
        JsonRow.WriteString(key, Encoding.UTF8.GetBytes(name));
        return [(byte)',', .. key.WrittenSpan, (byte)':'];
    }

    /// <summary>A record, or a row that cannot be taken apart, is all text.</summary>
    private void WriteCells(Document row, ReadOnlySpan<byte> own)
    {
        if (Layout.TextColumn < 0 || row.Kind == DocumentKind.Invalid)
        {
            Output.Write("{\"text\":"u8);
            JsonRow.WriteString(Output, row.Kind == DocumentKind.Invalid ? JsonRow.Mended(own) : own);
            return;
        }

        cells ??= new CsvRows(Block);
        while (cells.MoveNext() && cells.Start < row.Row.Start) { }

        for (int column = 0; column < OwnNames.Length; column++)
        {
            RequireFree(OwnNames[column], row.Row.Start);
            Output.Write(column == 0 ? [(byte)'{', .. Key(OwnNames[column]).AsSpan(1)] : Key(OwnNames[column]));
            JsonRow.WriteString(Output, cells.Exact(column));
        }
    }
}
