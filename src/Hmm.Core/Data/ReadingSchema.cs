namespace Hmm.Data;

/// <summary>The columns of numbers that a model reads of a table, and the columns that it was trained beside.</summary>
/// <param name="Columns">Their names. Until a table has been read, these may be numbers and runs too.</param>
/// <param name="WithWords">Whether a table's words are read as well, if it has any.</param>
/// <param name="SequenceColumn">The column that parted the sequences, if one did.</param>
/// <param name="TagColumn">The column that held the tags, if one did.</param>
internal sealed record ReadingSchema(
    IReadOnlyList<string> Columns,
    bool WithWords = false,
    string? SequenceColumn = null,
    string? TagColumn = null
)
{
    public const int MaxColumns = 4096;

    /// <summary>The token of a row that has readings and no word.</summary>
    public const string NoWord = "_";

    /// <summary>The largest reading whose square, summed over any corpus, is still a number.</summary>
    public const double Largest = 1e100;

    /// <summary>Whether the user has just named the columns. If not, they are a model's own, to the letter.</summary>
    public bool IsRequest { get; init; }

    /// <summary>Whether each reading must be a whole number that is not negative.</summary>
    public bool AreCounts { get; init; }

    /// <summary>What the user asked to observe; null if nothing.</summary>
    public static ReadingSchema? Requested(IReadOnlyList<string>? columns, bool withWords)
    {
        OptionException.ThrowIf(columns?.Any(string.IsNullOrWhiteSpace) == true, "`observe` has an empty name.");
        return columns is [_, ..] ? new ReadingSchema(columns, withWords) { IsRequest = true } : null;
    }

    /// <returns>What keeps a number from being one of these readings, or null. NaN is a missing one.</returns>
    public string? Fault(double value) =>
        Math.Abs(value) > Largest ? "infinite or beyond 1e100"
        : AreCounts && (value < 0 || value > Math.Floor(value)) ? "no count, as Poisson emissions need"
        : null;
}
