namespace Hmm.Formats.Tables;

/// <summary>A header, then a token a row, with a sentence column or blank rows.</summary>
/// <remarks>
/// A cell that a spreadsheet would run as a formula is written after an apostrophe, and read without it.
/// </remarks>
internal sealed class CsvTableReader : FormatReader
{
    public const string Quotes =
        "Put a cell that holds a separator or a quotation mark in quotation marks, and double those inside it.";

    public override bool HasRows => true;

    public override string Explain(TextBlock block, Selection selection)
    {
        var layout = block.Layout;
        string sentences =
            layout.SentenceColumn < 0 ? "blank rows" : ColumnChoice.Name(layout, layout.SentenceColumn);
        sentences += string.Concat(
            layout.DocumentColumns.Select(column => $" and {Quoting.Quote(layout.Names[column])}")
        );
        return $"csv, {ColumnChoice.Explain(block, selection)}, sentences by {sentences}";
    }

    public override int WholeSentences(TextBlock block)
    {
        int end = 0;
        using var rows = new CsvRows(block);
        for (bool open = false; rows.MoveNext() && !rows.RunsOn; open |= rows.Kind is RowKind.Token or RowKind.Broken)
        {
            end =
                !rows.Parts || !open ? end
                : rows.Kind == RowKind.Blank ? rows.Next
                : rows.Start;
        }

        return end;
    }

    public override int FirstSentence(TextBlock block)
    {
        using var rows = new CsvRows(block);
        while (rows.MoveNext())
        {
            if (rows.Parts && (rows.Start > 0 || rows.Kind is not (RowKind.Token or RowKind.Broken)))
            {
                return rows.Start > 0 && rows.Kind != RowKind.Blank ? rows.Start : rows.Next;
            }
        }

        return block.Text.Length;
    }

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var columns = ColumnChoice.For(block, selection, batch);
        batch.AddedColumn = columns.Written < 0 ? CsvHeader.NewName(block.Layout, selection) : null;
        using var rows = new CsvRows(block);
        while (rows.MoveNext())
        {
            if (rows.Parts)
            {
                batch.EndSentence(rows.Kind == RowKind.Blank ? rows.Next : rows.Start);
            }

            if (rows.Kind == RowKind.Header)
            {
                batch.HeaderEnds.Add(rows.Place(block.Layout.Columns - 1).End);
            }
            else if (rows.Kind is RowKind.Token or RowKind.Broken)
            {
                AddToken(block, rows, columns, selection, batch);
            }
        }

        batch.EndSentence(block.Text.Length);
    }

    private static void AddToken(
        TextBlock block,
        CsvRows rows,
        ColumnChoice columns,
        Selection selection,
        SentenceBatch batch
    )
    {
        int width = block.Layout.Columns;
        if (rows.Kind == RowKind.Broken)
        {
            throw rows.Fault(
                rows.Count == 0
                    ? "a quotation mark is out of place, or a word has a line break, or the row is over 1 MB,"
                    : $"expected {width} cells and found {rows.Count}",
                Quotes
            );
        }

        var word = Cell(columns.Word);
        var tag = columns.Read < 0 ? default : Cell(columns.Read);
        if (word.Length == 0 || (tag.Length == 0 && selection.Tags == TagUse.Required))
        {
            throw rows.Fault($"there is no {(word.Length == 0 ? "word" : "tag")}", "Fill it in.");
        }

        if (batch.Bytes(tag).Contains((byte)'\n'))
        {
            throw rows.Fault("a quotation mark makes the tag run over several lines", Quotes);
        }

        bool free = selection.Tags == TagUse.Optional && batch.Bytes(tag) is [(byte)'_'];
        var place = columns.Written < 0 ? new Slice(rows.Place(width - 1).End, 0) : rows.Place(columns.Written);
        batch.AddToken(word, free ? default : tag, place);
        for (int f = 0; f < batch.FeatureColumns; f++)
        {
            batch.AddFeature(Cell(columns.Features[f]));
        }

        Slice Cell(int column) => batch.Keep(rows.Unguarded(column));
    }

    /// <summary>Apostrophes before it count too, so that a word that starts with one reads back with it.</summary>
    public static bool IsFormula(ReadOnlySpan<byte> value) =>
        value.TrimStart((byte)'\'') is [(byte)'=' or (byte)'+' or (byte)'-' or (byte)'@', ..];
}
