using System.Text;

namespace Hmm.Formats.Conllu;

/// <summary>A tag as one attribute among the others in MISC, such as <c>SpaceAfter=No|Tag=B-PER</c>.</summary>
internal static class MiscField
{
    private const string Usual = "Tag";

    /// <summary>
    /// The attribute's value. Without it, a named attribute is O, and otherwise the whole cell is the tag.
    /// </summary>
    /// <param name="field">Either misc, or misc and an attribute's name after a colon.</param>
    public static Slice Read(ReadOnlySpan<byte> text, Slice cell, string field, SentenceBatch batch)
    {
        byte[] key = Encoding.UTF8.GetBytes($"{NameIn(field)}=");
        foreach (var part in text.At(cell).Split((byte)'|'))
        {
            if (text.At(cell)[part] is var attribute && attribute.StartsWith(key))
            {
                return batch.Keep(
                    Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(attribute[key.Length..]).Replace(@"\p", "|"))
                );
            }
        }

        return field.Contains(':') ? batch.Keep("O"u8) : cell;
    }

    /// <summary>
    /// A cell with the tag in place of any earlier one. A tag that was a whole cell is its own attributes.
    /// </summary>
    public static byte[] With(ReadOnlySpan<byte> cell, string field, ReadOnlySpan<byte> tag)
    {
        string value = Encoding.UTF8.GetString(tag);
        bool whole = !field.Contains(':') && value.Split('|').All(part => part.IndexOf('=') > 0);
        string[] added = whole ? value.Split('|') : [$"{NameIn(field)}={value.Replace("|", @"\p")}"];
        var kept = Encoding
            .UTF8.GetString(cell)
            .Split('|')
            .Where(old => old is not ("_" or "") && !added.Any(one => Key(one) == Key(old)));
        return Encoding.UTF8.GetBytes(string.Join('|', kept.Concat(added)));

        static string Key(string attribute) => attribute.Split('=')[0];
    }

    private static string NameIn(string field) => field.Split(':', 2) is [_, var name] ? name : Usual;
}
