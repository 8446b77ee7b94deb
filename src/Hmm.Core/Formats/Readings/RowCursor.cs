using System.Text;

namespace Hmm.Formats.Readings;

/// <summary>What a line of a table of readings is.</summary>
internal enum RowRole
{
    Data,
    Blank,

    /// <summary>A title above the header, or a comment.</summary>
    Remark,

    /// <summary>The header, or the same again where files were joined.</summary>
    Header,

    /// <summary>A row with the wrong number of cells, or one that cannot be taken apart.</summary>
    Broken,
}

/// <summary>Walks the rows of a table of readings, whether its cells stand between separators or in JSON.</summary>
internal abstract class RowCursor(TextBlock block)
{
    private byte[]? name;

    public RowRole Role { get; protected set; }

    public int Start { get; protected set; }

    /// <summary>Where a cell that is added to the row goes.</summary>
    public int End { get; protected set; }

    public int Next { get; protected set; }

    /// <summary>The value of the sequence column in the latest row that had one.</summary>
    public string? Name => name is null ? null : Encoding.UTF8.GetString(name);

    /// <summary>What is wrong with a broken row, and what to do.</summary>
    public abstract string Fault { get; }

    protected TextBlock Block => block;

    /// <summary>What a cell holds, without quotation marks or the spaces around it.</summary>
    public abstract ReadOnlySpan<byte> this[int column] { get; }

    public static RowCursor Over(TextBlock block) =>
        block.Layout.Separator == JsonRows.Mark ? new JsonRows(block) : new DelimitedRows(block);

    public abstract bool MoveNext();

    /// <summary>Whether any sequence before this row has ended. It is to be asked once of every row.</summary>
    /// <remarks>Blank lines part only a table of words, or one that has no header to name a column by.</remarks>
    /// <param name="column">The sequence column, or -1. An empty cell there goes on with the sequence above.</param>
    public bool Parts(int column)
    {
        if (Role == RowRole.Header || (Role == RowRole.Blank && column < 0))
        {
            name = null;
            return Role == RowRole.Header || block.Layout is not { Format: ReadingsReader.Name, HeaderLine: > 0 };
        }

        if (column < 0 || Role != RowRole.Data || this[column].IsEmpty || this[column].SequenceEqual(name))
        {
            return false;
        }

        name = this[column].ToArray();
        return true;
    }
}
