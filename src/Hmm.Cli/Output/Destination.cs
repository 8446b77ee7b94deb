using System.Runtime.InteropServices;
using Hmm.Models;
using Hmm.Primitives;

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

    /// <returns>Null if there is nothing there to lose.</returns>
    private static bool? HoldsModel(string? path)
    {
        if (path is null or "" or "-" || InputFile.Length(path) is null)
        {
            return null;
        }

        using var file = InputFile.Open(path);
        Span<byte> head = stackalloc byte[8];
        return ModelFile.IsBinary(head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)]);
    }
}
