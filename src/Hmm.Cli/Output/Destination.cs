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
}
