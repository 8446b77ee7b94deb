namespace Hmm.Features;

/// <summary>
/// The templates that every MEMM and CRF has. A model file holds its own, so these may change freely.
/// </summary>
internal static class BuiltInTemplates
{
    private static readonly string[] OfWords =
    [
        "word[0]",
        "lower[0]",
        "shape[0]",
        "class[0]",
        "length[0]",
        "prefix1[0]",
        "prefix2[0]",
        "prefix3[0]",
        "prefix4[0]",
        "suffix1[0]",
        "suffix2[0]",
        "suffix3[0]",
        "suffix4[0]",
        "suffix5[0]",
        "suffix6[0]",
        "tags[0]",
        "othertags[0] class[0]",
        "likely[0]",
        "lower[-2]",
        "lower[-1]",
        "lower[1]",
        "lower[2]",
        "lower[-1] lower[0]",
        "lower[0] lower[1]",
        "shape[-1]",
        "shape[1]",
        "class[-1] class[0] class[1]",
        "suffix3[-1]",
        "suffix3[1]",
        "word[-1]",
        "word[1]",
        "suffix2[1]",
        "lower[-1] class[0]",
        "class[0] lower[1]",
        "lower[0] tags[1]",
        "tags[-1]",
        "tags[1]",
        "casing[0] class[0]",
        "guess[0]",
        "guess[1] guess[2]",
        "guess[-2] guess[-1]",
        "lower[0] guess[1]",
        "guess[-1] lower[0]",
        "suffix3[0] guess[1]",
        "guess[-1] suffix3[0]",
    ];

    /// <summary>What is read of a further column, and of the states of a model learnt from untagged text.</summary>
    private static readonly string[] OfLabels =
    [
        "#[-2]",
        "#[-1]",
        "#[0]",
        "#[1]",
        "#[2]",
        "#[-2] #[-1]",
        "#[-1] #[0]",
        "#[0] #[1]",
        "#[1] #[2]",
    ];

    private static readonly string[] OfColumns =
    [
        "#[-2] #[-1] #[0]",
        "#[-1] #[0] #[1]",
        "#[0] #[1] #[2]",
        "lower[-1] #[0]",
        "lower[0] #[0]",
        "#[0] lower[1]",
        "#[-1] lower[0]",
        "lower[0] #[1]",
    ];

    private static readonly string[] OfLists = ["#[-1]", "#[0]", "#[1]", "#[0] class[0]"];

    /// <summary>What is read of the classes of word vectors, at every grain.</summary>
    private static readonly string[] OfClusters = ["#[-1]", "#[0]", "#[1]", "#[0] class[0]"];

    /// <summary>A word's capital against its habit in the raw text.</summary>
    private static readonly string[] OfVectors =
    [
        "capitals[0] class[0]",
        "capitals[-1] class[-1]",
        "capitals[1] class[1]",
    ];

    public static IEnumerable<string> For(VectorFeatures? vectors) =>
        vectors is null
            ? []
            : [.. Enumerable.Range(1, vectors.Grains).SelectMany(n => Fill(OfClusters, $"cluster{n}")), .. OfVectors];

    public static IEnumerable<string> For(IEnumerable<int> columns, IEnumerable<string> lists, bool states) =>
        [
            .. OfWords,
            .. columns.SelectMany(column => Fill([.. OfLabels, .. OfColumns], $"column{column}")),
            .. lists.SelectMany(list => Fill(OfLists, list)),
            .. states ? Fill(OfLabels, "state") : [],
        ];

    private static IEnumerable<string> Fill(string[] templates, string attribute) =>
        templates.Select(template => template.Replace("#", attribute, StringComparison.Ordinal));
}
