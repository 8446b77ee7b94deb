using System.Text;

namespace Hmm.Data;

/// <summary>Turns one tag set into another. A tag that the map has only in another casing is found too.</summary>
internal sealed class TagMap
{
    private readonly Dictionary<string, string> exact = [];
    private readonly Dictionary<string, string> anyCase = new(StringComparer.OrdinalIgnoreCase);

    private TagMap(IReadOnlyDictionary<string, string> map)
    {
        foreach (var (tag, target) in map.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            OptionException.ThrowIf(string.IsNullOrEmpty(target), $"The map has no tag for {Quoting.Quote(tag)}.");
            exact[Spelling.Compose(tag)] = Spelling.Compose(target);
            anyCase.TryAdd(Spelling.Compose(tag), Spelling.Compose(target));
        }
    }

    public static TagMap? Of(IReadOnlyDictionary<string, string>? map) => map is null ? null : new TagMap(map);

    /// <summary>What to tell a user whose corpus has tags that the map does not.</summary>
    public static string Lacks(IEnumerable<string> tags) =>
        $"the map lacks {Quoting.Some(tags, 20)}. Add a line for each.";

    public string? Find(string tag) => exact.GetValueOrDefault(tag) ?? anyCase.GetValueOrDefault(tag);

    /// <summary>Whether some tag is mapped to this one.</summary>
    public bool Gives(string tag) => exact.ContainsValue(tag);

    /// <summary>The mapped tag of one token.</summary>
    public string Apply(in SentenceView sentence, int position)
    {
        string tag = Encoding.UTF8.GetString(Spelling.Compose(sentence.Tag(position)));
        return Find(tag) ?? throw sentence.Error(position, Lacks([tag]));
    }

    /// <returns>The id in <paramref name="targets"/>, to which it adds, of each of <paramref name="tags"/>.</returns>
    public int[] Apply(Vocabulary tags, Vocabulary targets)
    {
        string[] names = [.. tags.Texts()];
        string[] missing = Array.FindAll(names, tag => Find(tag) is null);
        return missing.Length == 0
            ? Array.ConvertAll(names, tag => targets.Add(Find(tag)!))
            : throw new HmmException($"`map`: {Lacks(missing)}");
    }
}
