using System.Formats.Tar;
using System.IO.Compression;

namespace Hmm.Formats.Sources;

/// <summary>Gives each input an output of its own, with the same relative name and the same packing.</summary>
internal static class OutputFiles
{
    private static readonly string[] Sheets = [".xlsx", ".xlsm", ".xlsb", ".xls"];

    /// <summary>Whether an output's path means a folder.</summary>
    public static bool IsFolder(string? path) => Path.EndsInDirectorySeparator(path) || Directory.Exists(path);

    /// <summary>
    /// What one output's name asks for, where rows would else be written in another container than it says.
    /// </summary>
    /// <param name="terminal">Whether it goes to a terminal, which cannot show Parquet.</param>
    public static string? Implied(IEnumerable<CorpusFile> inputs, string? output, bool terminal) =>
        (ExtensionOf(inputs.FirstOrDefault()?.Name ?? ""), terminal ? ".jsonl" : ExtensionOf(output ?? "")) switch
        {
            (_, ".parquet") => "parquet",
            (".parquet", ".jsonl" or ".json" or ".csv") and var (_, other) => other[1..],
            (".json", ".jsonl") when !terminal => "jsonl",
            _ => null,
        };

    /// <summary>Each input's output, as a path under the output's folder. No two may be the same.</summary>
    public static List<(CorpusFile Input, string Name)> Plan(IEnumerable<CorpusFile> inputs, string? to)
    {
        Dictionary<string, CorpusFile> taken = [];
        foreach (var input in inputs)
        {
            string name = NameFor(input, to);
            OptionException.ThrowIf(
                !taken.TryAdd(name, input),
                $"{taken[name].Name} and {input.Name} would both be written as {name}. Name a folder that holds both."
            );
        }

        return [.. taken.Select(output => (output.Value, output.Key))];
    }

    /// <summary>The same as paths in a local folder, whose subfolders it makes. None may be an input.</summary>
    /// <param name="resolve">Gives what all the names of one file have in common, if some may be no paths.</param>
    public static List<(CorpusFile Input, string Path)> Prepare(
        IEnumerable<CorpusFile> inputs,
        string folder,
        string? to,
        Func<string, string>? resolve = null
    )
    {
        var outputs = Plan(inputs, to).ConvertAll(output => (output.Input, Path: Path.Join(folder, output.Name)));
        RequireNoInput(outputs, resolve ?? Links.Resolve);
        try
        {
            outputs.ForEach(output => Directory.CreateDirectory(Path.GetDirectoryName(output.Path)!));
            return outputs;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HmmException($"{folder}: this folder cannot be made. Choose another place.", error);
        }
    }

    public static void RequireNoInput(List<(CorpusFile Input, string Path)> outputs, Func<string, string> resolve)
    {
        var read = outputs.Select(output => resolve(output.Input.Name)).ToHashSet();
        foreach (var (_, path) in outputs)
        {
            OptionException.ThrowIf(
                read.Contains(resolve(path)),
                $"{path} is an input, and would be overwritten. Choose another `output`."
            );
        }
    }

    /// <summary>The input's own name, unless its extension would then name a container that it is not.</summary>
    public static string NameFor(CorpusFile input, string? to)
    {
        string name = input.Relative ?? Path.GetFileName(input.Name);
        string packing = Packing.Named(name) is { } packed ? name[^packed.Extension.Length..] : "";
        string extension = ExtensionOf(name);
        string? other =
            extension is ".zip" or ".tar" or ".tgz" ? null
            : Sheets.Contains(extension) ? to ?? "csv"
            : (extension == ".parquet") != (to == "parquet") ? to
            : null;
        return other is null ? name : $"{name[..^(packing.Length + extension.Length)]}.{other}{packing}";
    }

    /// <summary>Writes one input's output, packed as the input is. An archive gives an archive.</summary>
    /// <param name="write">Writes the output of one file, which is neither packed nor an archive.</param>
    public static void Write(
        CorpusFile input,
        CorpusOptions options,
        string? to,
        Stream output,
        Action<CorpusFile, Stream> write
    )
    {
        using var opened = new OpenedFile(input, options with { Live = false });
        Packing.Write(opened.Packing, output, packed =>
        {
            if (opened.Kind is not (FileKind.Zip or FileKind.Tar))
            {
                write(opened.Unpacked(), packed);
                return;
            }

            var entries = Plan(Listing.Choose(input.Name, Archive.Entries(opened), options.Say), to);
            var archive = opened.Kind == FileKind.Zip ? WriteZip : (WriteArchive)WriteTar;

            // A zip file would have other bytes on a stream that can seek.
            Packing.WriteEvenly(packed, forward => archive(entries, forward, WriteEntry));
        });

        void WriteEntry(CorpusFile entry, Stream stream)
        {
            using var inner = new OpenedFile(entry, options with { Live = false });
            Packing.Write(inner.Packing, stream, packed => write(inner.Unpacked(), packed));
        }
    }

    /// <summary>A name's extension, before that of any packing.</summary>
    private static string ExtensionOf(string name) =>
        Path.GetExtension(name[..^(Packing.Named(name)?.Extension.Length ?? 0)]).ToLowerInvariant();

    private delegate void WriteArchive(
        List<(CorpusFile, string)> entries,
        Stream output,
        Action<CorpusFile, Stream> write
    );

    // Entries carry no time of day, so that equal results are equal files.
    private static void WriteZip(List<(CorpusFile, string)> entries, Stream output, Action<CorpusFile, Stream> write)
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var (input, name) in entries)
        {
            var entry = zip.CreateEntry(name);
            entry.LastWriteTime = new DateTime(2000, 1, 1);
            using var stream = entry.Open();
            Packing.WriteEvenly(stream, pieces => write(input, pieces));
        }
    }

    private static void WriteTar(List<(CorpusFile, string)> entries, Stream output, Action<CorpusFile, Stream> write)
    {
        using var tar = new TarWriter(output, leaveOpen: true);
        foreach (var (input, name) in entries)
        {
            // An entry's length goes before it.
            using var content = TemporaryFile.Open();
            write(input, content);
            content.Position = 0;
            var time = DateTimeOffset.UnixEpoch;
            tar.WriteEntry(
                new GnuTarEntry(TarEntryType.RegularFile, name) { DataStream = content, ModificationTime = time }
            );
        }
    }
}
