using System.Globalization;

namespace Hmm.Formats.Conllu;

/// <summary>The ten fields of a row of CoNLL-U, numbered from 0.</summary>
internal static class ConlluFields
{
    public const int Fields = 10;
    public const int Form = 1;
    public const int Upos = 3;
    public const int Feats = 5;
    public const int Misc = 9;

    /// <summary>
    /// The name of two fields read as one tag: <c>NOUN|Number=Sing</c>, or <c>ADP</c> with no features.
    /// </summary>
    public const string Joined = "upos+feats";

    public static readonly string[] FieldNames = "id form lemma upos xpos feats head deprel deps misc".Split(' ');

    /// <summary>Whether a field's name is misc, or that of an attribute in it, such as <c>misc:NER</c>.</summary>
    public static bool IsMisc(string? name) =>
        name is not null && name.StartsWith(FieldNames[Misc], StringComparison.Ordinal);

    /// <summary>The field that holds the tags of a selection.</summary>
    public static (int Field, string Name) FieldOf(Selection selection)
    {
        if (
            (selection.Column ?? selection.Field)?.Split(':', 2) is [var misc, [_, ..] attribute]
            && misc.Equals(FieldNames[Misc], StringComparison.OrdinalIgnoreCase)
        )
        {
            return (Misc, $"{FieldNames[Misc]}:{attribute}");
        }

        string name = (selection.Column ?? selection.Field ?? FieldNames[Upos]).ToLowerInvariant();
        int field = int.TryParse(name, CultureInfo.InvariantCulture, out int number)
            ? number - 1
            : Array.IndexOf(FieldNames, name);
        return name == Joined ? (Upos, Joined)
            : field is > Form and < Fields ? (field, FieldNames[field])
            : throw new HmmException(
                $"CoNLL-U has no tags in {Quoting.Quote(name)}. Use `column` upos, xpos, feats or {Joined}."
            );
    }
}
