using System.Globalization;

namespace Hmm.Formats.Tables;

/// <summary>What people call the columns of a table. In each list the likeliest name comes first.</summary>
internal static class HeaderNames
{
    public static readonly string[] WordNames = Names("word token form words tokens wordform symbol observation text");

    public static readonly string[] TagNames = Names(
        "tag tags label labels ner nertag nertags upos pos postag xpos chunk state"
    );

    public static readonly string[] SentenceNames = Names(
        "sentenceid sentid sentenceno sentencenumber sentencenum sentenceidx sentenceindex "
            + "sentno sentence sent sid sequenceid seqid sequence seq"
    );

    /// <summary>Columns that may hold running text.</summary>
    public static readonly string[] ProseNames = Names(
        "text words tokens sentence sentences content body review comment message tweet utterance"
    );

    private static readonly string[] DocumentNames = Names(
        "doc document article file filename chapter section paragraph para par"
    );

    private static readonly string[] NumberNames = ["", "id", "no", "num", "number", "idx", "index"];

    /// <summary>Whether words between spaces are a header, such as <c>Word POS</c>.</summary>
    public static bool IsSpaced(string[] names)
    {
        string[] keys = Array.ConvertAll(names, Key);
        return IndexOfAny(keys, WordNames) >= 0
            && IndexOfAny(keys, TagNames) >= 0
            && (
                NumberNames.Contains(keys[0])
                || IsDocument(keys[0])
                || IndexOfAny(keys[..1], [.. WordNames, .. TagNames, .. SentenceNames]) == 0
            );
    }

    public static bool IsDocument(string key) =>
        key == "textid"
        || Array.Exists(DocumentNames, name =>
            key.StartsWith(name, StringComparison.Ordinal) && NumberNames.Contains(key[name.Length..])
        );

    /// <returns>The column with a name, in any case, or else with a number from 1; or -1.</returns>
    public static int Find(IReadOnlyList<string> names, int width, string name)
    {
        string[] all = [.. names];
        int found = Array.IndexOf(all, name);
        found =
            found >= 0
                ? found
                : Array.FindIndex(all, header => header.Equals(name, StringComparison.OrdinalIgnoreCase));
        return
            found < 0
            && int.TryParse(name, CultureInfo.InvariantCulture, out int number)
            && number > 0
            && number <= width
            ? number - 1
            : found;
    }

    /// <summary>What to tell a user whose option names a column that is not there.</summary>
    public static string Lacks(IReadOnlyList<string> names, int width, string name, string option) =>
        $"there is no column {Quoting.Quote(name)}. Give {option} a number up to {width}"
        + (names.Count > 0 ? $", or one of {Quoting.Some(names, 20)}." : ".");

    /// <returns>The column with the likeliest of the names, or -1.</returns>
    public static int IndexOfAny(string[] keys, string[] names) =>
        Array.Find(names, name => Array.IndexOf(keys, name) >= 0) is { } found ? Array.IndexOf(keys, found) : -1;

    /// <summary>A name without its case, spaces and punctuation, which is how names are compared.</summary>
    public static string Key(string name)
    {
        const int Longest = 40;
        Span<char> key = stackalloc char[Longest];
        int length = 0;
        foreach (char character in name.AsSpan(0, Math.Min(name.Length, Longest)))
        {
            key[length] = char.ToLowerInvariant(character);
            length += char.IsLetterOrDigit(character) ? 1 : 0;
        }

        return new string(key[..length]);
    }

    private static string[] Names(string names) => names.Split(' ');
}
