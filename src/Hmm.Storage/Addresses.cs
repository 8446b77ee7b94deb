using System.Text.RegularExpressions;
using Hmm.Formats.Sources;

namespace Hmm.Storage;

/// <summary>Finds the files that an address stands for: one, all in a folder, or those that match a glob.</summary>
internal static class Addresses
{
    /// <summary>The same as files to read, with brat's annotations joined to their texts.</summary>
    public static IEnumerable<CorpusFile> Open(string text, Action<string>? say) =>
        Standoff.Paired(List(text, AllowList.Everything, say).Select(file => file.ToCorpusFile(AllowList.Everything)));

    /// <returns>At least one file, in the order of their names.</returns>
    public static List<ListedFile> List(string text, AllowList access, Action<string>? say)
    {
        var address = Address.Parse(text);
        int star = address.Path.IndexOf('*', StringComparison.Ordinal);
        var fixedPart = address with { Path = star < 0 ? address.Path : address.Path[..star] };
        var folder = star < 0 ? address.AsFolder : fixedPart.Folder;
        var system = access.Check(star < 0 ? address : folder);
        if (system.Find(address) is { } single)
        {
            var annotated = Standoff.IsAnnotation(text) ? List(Standoff.TextOf(text), access, say) : [];
            return [new ListedFile(single, ListedFile.Named + address.Name), .. annotated];
        }

        var glob = star < 0 ? null : Glob(address.Path[folder.Path.Length..]);
        bool isDeep = star < 0 || address.IsFolder || address.Path.Contains("**", StringComparison.Ordinal);
        var found = (
            from file in system.List(folder, star < 0 ? "" : fixedPart.Name, Enters)
            let name = file.Address.Path[folder.Path.Length..]
            where Matches(name) && !access.IsInStore(file.Address)
            select new ListedFile(file with { Address = folder.Join(name) }, name)
        ).OrderBy(file => file.Name, StringComparer.Ordinal).ToList();
        if (found.Count == 0)
        {
            throw new HmmException($"{Quoting.Printable(text)}: there is no such file. Check the address.");
        }

        var data = Listing.Data(Quoting.Printable(text), found.ConvertAll(file => file.ToCorpusFile(access)), say);
        var names = data.Select(file => file.Relative).ToHashSet();
        found = found.FindAll(file => names.Contains(file.Name) && access.Check(file.File.Address) is not null);
        return found.Find(file => file.File.IsMissing) is { File.Name: var missing }
            ? throw new HmmException(
                $"{missing}: this is a link to nothing, or its name is not UTF-8. Mend it, or name the other files."
            )
            : found;

        // Annotations need their texts.
        bool Matches(string name) =>
            glob?.IsMatch(name) != false
            || (Standoff.AnnotationOf(name) is { } annotations
                && Standoff.IsAnnotation(text)
                && glob.IsMatch(annotations)
                && system.Find(folder.Join(annotations)) is not null);

        // A link to a file is checked only if the file is wanted.
        bool Enters(Address entry) =>
            !Directory.Exists(entry.Path)
            || ((isDeep || entry.Path.Count('/') < address.Path.Count('/'))
                && !Listing.IsHidden(entry.Name)
                && !access.IsInStore(entry)
                && access.Check(entry) is not null);
    }

    /// <summary>
    /// <c>*</c> stays within a name, and <c>**</c> crosses folders. A glob that ends in a slash takes whole folders.
    /// </summary>
    private static Regex Glob(string pattern) =>
        new(
            @"\A"
                + Regex.Replace(Regex.Escape(pattern), @"(\\\*){2,}/?|\\\*", Translate)
                + (pattern.EndsWith('/') ? "" : @"\z"),
            RegexOptions.Singleline | RegexOptions.NonBacktracking
        );

    private static string Translate(Match stars) =>
        stars.Length == 2 ? "[^/]*"
        : stars.Value.EndsWith('/') ? "(.*/)?"
        : ".*";
}
