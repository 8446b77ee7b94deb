using System.Globalization;

namespace Hmm.Features;

/// <summary>
/// The kinds of thing that a template can read at a token. Those up to Likely depend on its word alone.
/// </summary>
internal enum AttributeKind
{
    Word,
    Lower,

    /// <summary>The word with each run of capitals as X, of other letters as x, and of digits as d.</summary>
    Shape,

    /// <summary>Its <see cref="Text.Shape"/>.</summary>
    Class,
    Length,
    Prefix,
    Suffix,

    /// <summary>The tags that training gave the word.</summary>
    Tags,

    /// <summary>The tags that training gave the word in its other casing.</summary>
    OtherTags,

    /// <summary>The class of the word's vector, at one grain.</summary>
    Cluster,

    /// <summary>How often the raw text gave the word a capital.</summary>
    Capitals,

    /// <summary>The word's likeliest tag, from its counts or its spelling.</summary>
    Likely,

    /// <summary>The tag that a trigram HMM gives the token.</summary>
    Guess,

    /// <summary>Whether the sentence is in lower case, in capitals or mixed.</summary>
    Casing,

    /// <summary>The state that a model learnt from untagged text gives the token.</summary>
    State,

    /// <summary>A further column of the input.</summary>
    Column,

    /// <summary>B where an entry of a word list begins, and I inside one.</summary>
    List,
}

/// <summary>One thing that a template can read at a token.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Number">An affix's length, or which of the model's grains, further columns or word lists.</param>
internal readonly record struct TokenAttribute(AttributeKind Kind, int Number = 0)
{
    public const int LongestAffix = 9;

    public bool IsOfWord => Kind <= AttributeKind.Likely;

    public bool IsOfVectors => Kind is AttributeKind.Cluster or AttributeKind.Capitals;

    /// <param name="name">Its name in a template.</param>
    /// <param name="columns">The further columns that the model reads.</param>
    /// <param name="lists">The names of its word lists.</param>
    /// <param name="grains">How many grains of classes its vectors have; 0 if it has none.</param>
    /// <returns>Null if the name means nothing.</returns>
    public static TokenAttribute? Named(string name, int[] columns, string[] lists, int grains = 0)
    {
        string stem = name.TrimEnd("0123456789".ToCharArray());
        int number = int.TryParse(name.AsSpan(stem.Length), CultureInfo.InvariantCulture, out int parsed) ? parsed : 0;
        return stem switch
        {
            "prefix" when number is > 0 and <= LongestAffix => new(AttributeKind.Prefix, number),
            "suffix" when number is > 0 and <= LongestAffix => new(AttributeKind.Suffix, number),
            "column" when Array.IndexOf(columns, number) is >= 0 and int column => new(AttributeKind.Column, column),
            "cluster" when number > 0 && number <= grains => new(AttributeKind.Cluster, number - 1),
            _ => name switch
            {
                "word" => new(AttributeKind.Word),
                "lower" => new(AttributeKind.Lower),
                "shape" => new(AttributeKind.Shape),
                "class" => new(AttributeKind.Class),
                "length" => new(AttributeKind.Length),
                "tags" => new(AttributeKind.Tags),
                "othertags" => new(AttributeKind.OtherTags),
                "likely" => new(AttributeKind.Likely),
                "guess" => new(AttributeKind.Guess),
                "casing" => new(AttributeKind.Casing),
                "capitals" when grains > 0 => new(AttributeKind.Capitals),
                "state" => new(AttributeKind.State),
                _ => Array.IndexOf(lists, name) is >= 0 and int list
                    ? new TokenAttribute(AttributeKind.List, list)
                    : null,
            },
        };
    }
}
