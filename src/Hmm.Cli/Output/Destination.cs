using System.Runtime.InteropServices;
using Hmm.Storage;

namespace Hmm.Cli.Output;

/// <summary>Where a command's result goes: standard output, or a file that appears only once it is whole.</summary>
internal static class Destination
{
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

        using var file = new AtomicFile(path);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => file.Discard());
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => file.Discard());
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => file.Discard());
        write(file.Stream);
        file.Commit();
    }

    /// <summary>Keeps a model from being written over a file of the corpus that it is made from.</summary>
    public static void RefuseToOverwrite(string path, Corpus? read)
    {
        if (read is null || !File.Exists(path))
        {
            return;
        }

        string written = RealPath(path);
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        OptionException.ThrowIf(
            read.Files.Any(file => RealPath(file.Name).Equals(written, comparison)),
            $"{path} is read as a corpus, and the model would overwrite it. Give -m another file."
        );
    }

    /// <summary>The full path, with every symbolic link in it followed.</summary>
    private static string RealPath(string path, int linksLeft = 40)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        parent = RealPath(parent, linksLeft);
        path = Path.Join(parent, Path.GetFileName(path));
        return linksLeft > 0 && new FileInfo(path).LinkTarget is { } target
            ? RealPath(Path.Combine(parent, target), linksLeft - 1)
            : path;
    }
}
