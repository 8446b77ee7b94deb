namespace Hmm.Formats.Sources;

/// <summary>Tells which files of a folder or an archive are the corpus.</summary>
internal static class Listing
{
    private static readonly string[] Notes =
        "readme license licence licenses copying copyright notice contributing changelog citation".Split(' ');

    /// <summary>What treebanks, brat, Hugging Face and Spark keep beside their data.</summary>
    private static readonly string[] Bookkeeping = (
        "stats.xml eval.log annotation.conf visual.conf tools.conf kb_shortcuts.conf dataset_info.json "
        + "dataset_infos.json _success _metadata _common_metadata thumbs.db desktop.ini"
    ).Split(' ');

    public static bool IsHidden(string relative) =>
        Array.Exists(relative.Split('/'), part => part is (['.', ..] and not ("." or "..")) or "__MACOSX");

    /// <summary>The files that are data, in the order of their names, with annotations joined to their texts.</summary>
    /// <param name="place">The folder or archive, for messages.</param>
    /// <param name="found">All that it holds, each with its <see cref="CorpusFile.Relative"/> name.</param>
    public static List<CorpusFile> Choose(string place, List<CorpusFile> found, Action<string>? say)
    {
        var data = Data(place, found, say);
        return data.Exists(file => Standoff.IsAnnotation(file.Name)) ? [.. Standoff.Paired(data)] : data;
    }

    /// <summary>The same, with annotations and their texts apart.</summary>
    public static List<CorpusFile> Data(string place, List<CorpusFile> found, Action<string>? say)
    {
        found.Sort((a, b) => string.CompareOrdinal(a.Relative, b.Relative));
        var (data, others) = (found.FindAll(IsData), found.FindAll(file => !IsData(file)));
        string passed = Quoting.Some(others.Select(file => file.Relative!), 8);
        if (data.Count == 0)
        {
            string only = others.Count > 0 ? $" but {passed}" : "";
            throw new HmmException($"{place}: this folder holds no files{only}. Check the path.");
        }

        if (others.Count > 0)
        {
            say?.Invoke($"{place}: passing over {passed}. Name a file itself to have it read.");
        }

        return data;
    }

    /// <summary>
    /// Refuses a folder with training and held-out files, since the score of such a mix means nothing.
    /// </summary>
    public static void RequireOneSplit(IEnumerable<CorpusFile> files)
    {
        var (train, heldOut) = (default(CorpusFile), default(CorpusFile));
        foreach (var file in files)
        {
            string[] parts = (file.IsNamed ? "" : file.Relative ?? "").ToLowerInvariant().Split([.. "/._- 0123456789"]);
            string? split = Array.FindLast(parts, part => IsTraining(part) || IsHeldOut(part));
            train ??= IsTraining(split) ? file : null;
            heldOut ??= IsHeldOut(split) ? file : null;
        }

        if (train is not null && heldOut is not null)
        {
            throw new HmmException(
                $"{train.Name} and {heldOut.Name} are different splits of a corpus (train, dev, test), "
                    + "and would be read as one. Name the files that you mean."
            );
        }

        static bool IsTraining(string? part) => part is "train" or "training";

        static bool IsHeldOut(string? part) =>
            part is "dev" or "devel" or "val" or "valid" or "validation" or "test" or "testa" or "testb";
    }

    private static bool IsData(CorpusFile file)
    {
        string name = Path.GetFileName(file.Relative!).ToLowerInvariant();
        string[] parts = name.Split('.');
        bool prose = parts is [_] or [_, .., "md" or "txt" or "rst" or "html" or "pdf" or "cff" or "bib"];
        bool note = parts[0] == "readme" || (prose && Notes.Contains(parts[0]));
        bool licence = prose && parts[0].Split('-', '_')[0] is "license" or "licence" or "readme";
        return !IsHidden(file.Relative!) && !note && !licence && !Bookkeeping.Contains(name);
    }
}
