using Hmm.Formats.Parquet;
using Hmm.Formats.Sources;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Containers;

/// <summary>An open Parquet file: its rows as JSON Lines, and its own bytes for whoever writes it again.</summary>
internal sealed class ParquetInput
{
    private const int PieceBytes = 256 << 10;

    private readonly OpenedFile file;
    private readonly CorpusOptions options;
    private readonly Footer footer;
    private readonly SchemaNode? text; // a document's, if the names of the columns leave no doubt

    public ParquetInput(OpenedFile file, CorpusOptions options)
    {
        (this.file, this.options) = (file, options);
        footer = Guarded(() => Footer.Read(Name, file.Seekable));
        if (!file.File.RowGroups.Equals(Range.All))
        {
            footer.Metadata.Set(FileMetaData.RowGroups, footer.RowGroups.Take(file.File.RowGroups));
        }

        var columns = Guarded(() => footer.Schema.Children);
        string[] names = [.. columns.Select(column => column.Name)];
        int found = HeaderNames.Find(names, names.Length, options.TextColumn ?? options.Remembered?.Text ?? "text");
        bool words = names
            .Where((_, column) => column != found)
            .Any(name => HeaderNames.WordNames.Contains(HeaderNames.Key(name)));
        text =
            found >= 0
            && columns[found].Children is []
            && (options.TextColumn is not null || (!words && options.WordColumn is null))
                ? columns[found]
                : null;
    }

    private string Name => file.File.Name;

    /// <summary>How many row groups a file has, so that ranges of them can be read apart.</summary>
    public static int CountRowGroups(OpenedFile file) => new ParquetInput(file, new()).footer.RowGroups.Count;

    public IEnumerable<ReadOnlyMemory<byte>> Rows()
    {
        // Beside tags, a column called text may hold tokens, and then any column may matter.
        bool tags = footer.Schema.Children.Exists(column =>
            HeaderNames.TagNames.Contains(HeaderNames.Key(column.Name))
        );
        bool all =
            options.KeepsFields
            || text is null
            || tags
            || options.Column is not null
            || options.Format == "csv"
            || options.Observes;
        using var rows = Guarded(() =>
            new ParquetRows(Name, file.Seekable, footer, column => all || Matters(column), NamesLabels)
                .Read()
                .GetEnumerator()
        );
        while (Guarded(rows.MoveNext))
        {
            yield return rows.Current;
        }
    }

    /// <summary>Its footer and then its pages, in pieces; or no bytes, if it is not to be written again.</summary>
    public IEnumerable<TextBlock> Carried(Layout? rows)
    {
        bool lists = footer.Schema.Children.Exists(column => column.Name is "tokens" or "words");
        var layout = (
            rows
            ?? new Layout(
                text is not null ? "documents"
                : lists ? "jsonl"
                : "csv"
            )
        ) with
        {
            Container = FileText.Parquet,
            Join = Join.Plain,
        };
        if (!options.KeepsContainer)
        {
            yield break;
        }

        var (start, end) = Guarded(footer.Pages);
        yield return new TextBlock(Name, 1, layout with { Carried = Carrying.Footer }, footer.Metadata.ToBytes());
        for (long at = start; at < end; at += PieceBytes)
        {
            yield return new TextBlock(
                Name,
                1,
                new Layout(layout.Format) { Carried = Carrying.Pages },
                Guarded(() => Read(at, (int)Math.Min(PieceBytes, end - at)))
            );
        }
    }

    /// <summary>Spans are lists of lists or of structs, or structs of lists.</summary>
    private static bool MayHoldSpans(SchemaNode column) =>
        !column.IsMap && column.All.Any(node => node.Repetition > (column.Columns.Length > 1 ? 0 : 1));

    /// <summary>Prodigy's answer says whether a row counts.</summary>
    private bool Matters(SchemaNode column) => column == text || column.Name == "answer" || MayHoldSpans(column);

    /// <summary>A document's own class stays a number. The labels of its spans are tags.</summary>
    private bool NamesLabels(SchemaNode column) => text is null || MayHoldSpans(column);

    private byte[] Read(long offset, int length)
    {
        byte[] piece = new byte[length];
        file.Seekable.Position = offset;
        file.Seekable.ReadExactly(piece);
        return piece;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (UnpackedStream.IsDamage(error))
        {
            throw new HmmException(
                $"{Name}: this Parquet file is damaged, encrypted or cut short. Copy or write it again.",
                error
            );
        }
    }
}
