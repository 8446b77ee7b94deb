namespace Hmm.Primitives;

/// <summary>Finds where a path really leads.</summary>
internal static class Links
{
    /// <summary>As many links in a row as Linux follows.</summary>
    private const int MaxLinks = 40;

    /// <summary>A path in full, with the links followed in as much of it as exists, as realpath does.</summary>
    public static string Resolve(string path)
    {
        var (resolved, rest) = ("", new Stack<string>());
        Follow(Path.Combine(Path.IsPathFullyQualified(path) ? "" : Environment.CurrentDirectory, path));
        for (int links = 0; rest.TryPop(out string? part);)
        {
            string next = Path.GetFullPath(Path.Join(resolved, part));
            if (part is "" or "." or ".." || new FileInfo(next).LinkTarget is not { } target)
            {
                resolved = next;
                continue;
            }

            Follow(
                ++links <= MaxLinks
                    ? target
                    : throw new HmmException($"{Quoting.Printable(path)}: its links go in a circle. Mend them.")
            );
        }

        return resolved;

        void Follow(string onward)
        {
            string root = Path.GetPathRoot(onward) ?? "";
            resolved = root.Length > 0 ? root : resolved;
            Array.ForEach([.. onward[root.Length..].Split(['/', Path.DirectorySeparatorChar]).Reverse()], rest.Push);
        }
    }
}
