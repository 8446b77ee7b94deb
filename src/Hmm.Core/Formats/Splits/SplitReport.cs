using System.Globalization;
using System.Text.RegularExpressions;

namespace Hmm.Formats.Splits;

/// <summary>What was found in a split. Its lines are numbered from its own start.</summary>
internal sealed record SplitReport
{
    private const int MaxNotes = 1000;

    /// <summary>The name of its file, if that has other splits that number their lines so too.</summary>
    public string? Source { get; set; }

    public long Tokens { get; set; }

    /// <summary>The token, among its own, at which its last sentence starts.</summary>
    public long LastStart { get; set; }

    public long Lines { get; set; }

    /// <summary>The encoding that it was read in, unless it is all ASCII.</summary>
    public string? Encoding { get; set; }

    /// <summary>Its first line that is not ASCII, or 0.</summary>
    public long EncodingLine { get; set; }

    public List<string> Notes { get; init; } = [];

    /// <summary>Adds to the line that a message about a file starts with.</summary>
    public static string Shift(string message, string source, Func<long, long> line) =>
        Regex.Replace(message, $@"(?<=\A(skipped )?{Regex.Escape(source)}:)\d+", number =>
            line(long.Parse(number.Value, CultureInfo.InvariantCulture)).ToString(CultureInfo.InvariantCulture)
        );

    /// <summary>The notes of some splits, in order, as one reader would have given them.</summary>
    /// <exception cref="HmmException">Splits of one file were taken to be in different encodings.</exception>
    public static List<string> Merge(IEnumerable<SplitReport> reports)
    {
        var (notes, said) = (new List<string>(), new HashSet<string>());
        var (source, lines, encoding) = (default(string), 0L, default(string));
        foreach (var report in reports)
        {
            (lines, encoding) = report.Source is not null && report.Source == source ? (lines, encoding) : (0, null);
            (source, encoding) = (report.Source, encoding ?? report.Encoding);
            if (report.Encoding is not null && report.Encoding != encoding)
            {
                throw new HmmException(
                    $"{source}:{lines + report.EncodingLine}: the text from here on seems to be {report.Encoding}, and "
                        + $"that before is {encoding}. Mend it, or name the file's `encoding`."
                );
            }

            // Of files that are read alike, only the first is described.
            var shifted = report.Notes.Select(note => source is null ? note : Shift(note, source, n => n + lines));
            notes.AddRange(shifted.Where(note => said.Add(note.Split(": reading ", 2)[^1])));
            lines += report.Lines;
        }

        return notes.Count > MaxNotes ? [.. notes[..MaxNotes], $"There are {notes.Count - MaxNotes} more."] : notes;
    }
}
