using System.Globalization;
using System.Text.Json.Serialization;

namespace Hmm;

/// <summary>A sequence of tokens, with or without tags.</summary>
/// <param name="Tokens">The words or symbols.</param>
/// <param name="Tags">A tag for each token, null where it has none; or null if none has.</param>
public sealed record Sentence(IReadOnlyList<string> Tokens, IReadOnlyList<string?>? Tags = null)
{
    /// <summary>One more list, as long as <see cref="Tokens"/>, for each further input column.</summary>
    public IReadOnlyList<IReadOnlyList<string>>? Features { get; init; }

    /// <summary>For each token a row of numbers, in the order of the model's columns. Null is missing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyList<double?>>? Readings { get; init; }

    /// <summary>A sequence of readings with no words. Each of its tokens is <c>_</c>.</summary>
    /// <param name="rows">The rows of numbers. NaN is a missing value.</param>
    /// <param name="tags">A tag for each row, if they have any.</param>
    public static Sentence FromReadings(IEnumerable<IReadOnlyList<double>> rows, IReadOnlyList<string?>? tags = null) =>
        new Sentence(null!, tags) { Readings = [.. rows.Select(row => ToRow([.. row]))] }.WithTokens();

    internal static double?[][] ToRows(ReadOnlySpan<double> readings, int width) =>
        [.. readings.ToArray().Chunk(width).Select(ToRow)];

    /// <summary>Gives tokens to readings that came without any.</summary>
    internal Sentence WithTokens() =>
        Tokens is null && Readings is not null
            ? this with { Tokens = [.. Enumerable.Repeat(ReadingSchema.NoWord, Readings.Count)] }
            : this;

    /// <summary>Checks its readings against the columns that a model reads, and adds them to a table.</summary>
    /// <param name="missing">The token for a missing value, which may be a number such as -999.</param>
    internal void AddReadings(ReadingSchema? observed, string? missing, ReadingRows table)
    {
        if (observed is null)
        {
            OptionException.ThrowIf(Readings is [_, ..], "This model reads no readings. Give it tokens alone.");
            return;
        }

        if ((Readings?.Count ?? 0) != Tokens.Count || Readings?.Any(row => row?.Count != table.Width) == true)
        {
            throw new HmmException(
                $"The model reads {Quoting.Some(observed.Columns)}. "
                    + $"Give readings, with a row of {table.Width} for every position."
            );
        }

        bool isNumber = double.TryParse(missing, NumberStyles.Float, CultureInfo.InvariantCulture, out double gap);
        foreach (var row in Readings ?? [])
        {
            var room = table.Add();
            for (int column = 0; column < room.Length; column++)
            {
                room[column] = row[column] is { } value && !(isNumber && value == gap) ? value : double.NaN;
                if (observed.Fault(room[column]) is { } fault)
                {
                    string name = Quoting.Quote(observed.Columns[column]);
                    throw new HmmException($"A reading of {name} is {fault}. Give null if it is missing.");
                }
            }
        }
    }

    internal void Validate(int featureColumns)
    {
        if (Tokens is null || Tokens.Any(string.IsNullOrEmpty))
        {
            throw new HmmException("A token is null or empty. Leave it out.");
        }

        if (Tags is not null && Tags.Count != Tokens.Count)
        {
            throw new HmmException($"A sentence has {Tokens.Count} tokens and {Tags.Count} tags. Give one for each.");
        }

        if ((Features ?? []).Take(featureColumns).Count(column => column?.Count == Tokens.Count) < featureColumns)
        {
            throw new HmmException(
                $"The model reads {featureColumns} further columns. Give each as features, a value for every token."
            );
        }
    }

    private static double?[] ToRow(double[] row) =>
        Array.ConvertAll(row, value => double.IsNaN(value) ? null : (double?)value);
}
