namespace Hmm.Formats.Readings;

/// <summary>A table with a row for each moment, and columns of numbers. It reads a table of words' too.</summary>
internal sealed class ReadingsReader : FormatReader
{
    public const string Name = "readings";

    private const string Predicted = "predicted";

    public override bool HasRows => true;

    public override string Explain(TextBlock block, Selection selection)
    {
        var layout = block.Layout;
        var (_, _, tag, sequence) = ObservedColumns.For(block, selection);
        return Name
            + (tag < 0 ? "" : $", tags in {Quoting.Quote(ObservedColumns.NameOf(layout, tag))}")
            + (sequence < 0 ? "" : $", sequences by {Quoting.Quote(ObservedColumns.NameOf(layout, sequence))}")
            + (layout.DecimalMark == ',' ? ", decimal commas" : "");
    }

    public override int WholeSentences(TextBlock block)
    {
        if (block.Layout is { SentenceColumn: < 0, Names.Count: > 0 })
        {
            return 0;
        }

        var (rows, end) = (RowCursor.Over(block), 0);
        for (bool open = false; rows.MoveNext(); open |= rows.Role == RowRole.Data)
        {
            bool parts = rows.Parts(block.Layout.SentenceColumn);
            end = !parts || !open ? end : rows.Role == RowRole.Blank ? rows.Next : rows.Start;
        }

        return end;
    }

    public override int FirstSentence(TextBlock block)
    {
        for (var rows = RowCursor.Over(block); rows.MoveNext();)
        {
            if (rows.Parts(block.Layout.SentenceColumn) && (rows.Start > 0 || rows.Role != RowRole.Data))
            {
                return rows.Start > 0 && rows.Role != RowRole.Blank ? rows.Start : rows.Next;
            }
        }

        return block.Text.Length;
    }

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var (layout, columns) = (block.Layout, ObservedColumns.For(block, selection));
        Tables.ColumnChoice.FeaturesOf(block, selection);
        batch.Observe(selection.Readings is { } wanted ? columns.Schema(layout, wanted) : null);
        batch.Unusable = selection.Readings is null ? NeedsObserve(block) : null;
        var taken = layout.Names.ToHashSet(StringComparer.OrdinalIgnoreCase);
        var names = Enumerable.Range(2, taken.Count).Select(n => $"{Predicted}{n}").Prepend(Predicted);
        (batch.AddedColumn, batch.HasLongSentences) = (names.First(name => !taken.Contains(name)), true);
        var (rows, noWord) = (RowCursor.Over(block), batch.Keep("_"u8));
        var numbers = new NumberParser(layout.DecimalMark, batch.Missing, semicolons: layout.Separator == ';');
        while (rows.MoveNext())
        {
            if (rows.Parts(columns.Sequence))
            {
                batch.EndSentence(rows.Role == RowRole.Blank ? rows.Next : rows.Start);
            }

            if (rows.Role == RowRole.Header)
            {
                batch.HeaderEnds.Add(rows.End);
            }
            else if (rows.Role is RowRole.Data or RowRole.Broken)
            {
                AddRow(block, rows, columns, selection, batch, noWord);
                AddReadings(block, rows, columns.Readings, numbers, batch);
            }
        }

        batch.EndSentence(block.Text.Length);
    }

    /// <summary>What reads the numbers of a block, which may have been taken for words.</summary>
    public static FormatReader For(TextBlock block) =>
        CorpusFormat
            .Named(
                block.Layout.Format switch
                {
                    Name or "csv" or "columns" => Name,
                    SequenceLinesReader.Name or "jsonl" => SequenceLinesReader.Name,
                    var other => throw block.Error(
                        0,
                        $"readings are wanted, and this reads as {other}. If it is a table, give `format` {Name}."
                    ),
                }
            )
            .Reader;

    /// <summary>The error for a model of words that is given numbers.</summary>
    public static HmmException NeedsObserve(TextBlock block) =>
        block.Error(
            0,
            "this is a table of readings, and words are wanted. To train on numbers, name their columns in `observe`"
                + (block.Layout.Names.Count > 0 ? $", from {Quoting.Some(block.Layout.Names, 8)}" : "")
                + ". If a column holds symbols, name it with `wordColumn`."
        );

    private static void AddRow(
        TextBlock block,
        RowCursor rows,
        ObservedColumns columns,
        Selection selection,
        SentenceBatch batch,
        Slice noWord
    )
    {
        if (rows.Role == RowRole.Broken)
        {
            throw block.Broken(rows.Start, rows.Fault);
        }

        var tag = columns.Tag < 0 ? default : rows[columns.Tag];
        if (columns.Tag >= 0 && selection.Tags == TagUse.Required && (tag.IsEmpty || tag.Contains((byte)'\n')))
        {
            string name = Quoting.Quote(ObservedColumns.NameOf(block.Layout, columns.Tag));
            throw block.Broken(rows.Start, $"there is no tag in {name}. Fill it in, or choose another `column`.");
        }

        if (batch.IsBetweenSentences && (rows.Name is not null || block.Layout.Names.Count > 0))
        {
            batch.Names.Add(rows.Name ?? Path.GetFileName(block.Source));
        }

        bool free = tag.IsEmpty || (selection.Tags == TagUse.Optional && tag is [(byte)'_']);
        var word = columns.Word < 0 || rows[columns.Word].IsEmpty ? noWord : batch.Keep(rows[columns.Word]);
        batch.AddToken(word, free ? default : batch.Keep(tag), new Slice(rows.End, 0));
        for (int f = 0; f < batch.FeatureColumns; f++)
        {
            batch.AddFeature(batch.Keep(rows[selection.Features[f] - 1]));
        }
    }

    private static void AddReadings(
        TextBlock block,
        RowCursor rows,
        int[] columns,
        NumberParser numbers,
        SentenceBatch batch
    )
    {
        var readings = columns.Length > 0 ? batch.Readings.Add() : default;
        for (int i = 0; i < readings.Length; i++)
        {
            double? number = numbers.Parse(rows[columns[i]]);
            string? fault = number is null ? null : batch.Observed!.Fault(readings[i] = number.Value);
            if (number is null || fault is not null)
            {
                string column = batch.Observed!.Columns[i];
                throw block.Broken(rows.Start, NumberParser.Refusal(rows[columns[i]], column, fault));
            }
        }
    }
}
