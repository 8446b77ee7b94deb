using System.Runtime.InteropServices;
using Hmm.Cli.Arguments;
using Hmm.Formats;
using Hmm.Formats.Sources;
using Hmm.Models;
using Hmm.Primitives;

namespace Hmm.Cli.Output;

/// <summary>Where a command's result goes: standard output, or a file that appears only once it is whole.</summary>
internal static class Destination
{
    public const string StandardInput = "standard input";

    /// <remarks>
    /// The file is opened first, so that a place that cannot be written is found before any long work.
    /// </remarks>
    public static void Write(string? path, Action<Stream> write)
    {
        if (path is null or "-")
        {
            using var output = Terminal.OpenOutput();
            write(output);
            return;
        }

        if (Places.IsAddress(path))
        {
            Places.Write(path, Guarded);
            return;
        }

        using var file = new AtomicFile(path);
        Guarded(file.Stream, file.Discard);
        file.Commit();

        void Guarded(Stream stream, Action discard)
        {
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => discard());
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => discard());
            using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => discard());
            write(stream);
        }
    }

    /// <summary>The same, unless the file there is something else, such as a corpus that slipped into -m.</summary>
    public static void WriteModel(string path, Action<Stream> write)
    {
        OptionException.ThrowIf(
            HoldsModel(path) == false && !path.EndsWith(".hmm", StringComparison.OrdinalIgnoreCase),
            $"{path} is not a model file, and the model would overwrite it. Give -m another file, or remove this one."
        );
        Write(path, write);
    }

    /// <summary>The same for anything but a model, unless the file there is one.</summary>
    public static void WriteText(string? path, Action<Stream> write)
    {
        OptionException.ThrowIf(
            HoldsModel(path) == true,
            $"{path} is a model, and the output would overwrite it. Give -o another file, or remove this one."
        );
        Write(path, write);
    }

    /// <summary>Writes a corpus to one file, packed as its name says, or each of its files into a folder.</summary>
    /// <remarks>
    /// <paramref name="write"/> writes some files as one, in the format or container that it is given.
    /// </remarks>
    public static void WriteCorpus(
        string? path,
        string? to,
        CorpusInput corpus,
        Action<CorpusInput, string?, Stream> write
    )
    {
        if (!OutputFiles.IsFolder(Places.Local(path)))
        {
            WriteText(path, stream =>
                Packing.Write(Packing.Named(path ?? ""), stream, packed =>
                    write(corpus, to ?? OutputFiles.Implied(corpus.Files, path, stream is PrintableStream), packed)
                )
            );
            return;
        }

        RequireFolderFor(corpus, path!);
        var options = corpus.Options with { Live = false };
        var outputs = Places.IsAddress(path)
            ? Places.Prepare(corpus.Files, path, to)
            : OutputFiles.Prepare(corpus.Files, path!, to, Places.Resolved);
        foreach (var (input, output) in outputs)
        {
            WriteText(output, stream =>
                OutputFiles.Write(input, options, to, stream, (file, packed) => write(new([file], options), to, packed))
            );
        }

        if (Places.IsAddress(path))
        {
            Places.Seal(path);
        }
    }

    /// <summary>Refuses an output in place that the server cannot tell from the files which are sent to it.</summary>
    public static void RequireApart(CorpusInput uploaded, string address, string? to)
    {
        bool isFolder = OutputFiles.IsFolder(Places.Local(address));
        if (isFolder)
        {
            RequireFolderFor(uploaded, address);
        }

        var outputs = isFolder
            ? Places.Plan(uploaded.Files, address, to)
            : [.. uploaded.Files.Select(file => (file, address))];
        OutputFiles.RequireNoInput(outputs, Places.Resolved);
    }

    /// <returns>Null if there is nothing there to lose.</returns>
    public static bool? HoldsModel(string? path)
    {
        using var file = Places.OpenIfThere(path);
        return file is null ? null : ModelFile.IsBinary(file);
    }

    private static void RequireFolderFor(CorpusInput corpus, string path)
    {
        OptionException.ThrowIf(
            corpus.Files.Any(file => file.Name == StandardInput),
            "Standard input has no name to give an output in a folder. Give -o a file."
        );
        OptionException.ThrowIf(
            path.Contains("://", StringComparison.Ordinal) && !Places.IsAddress(path),
            "-o takes a path, or an address that starts with s3:// or file:///."
        );
    }
}
