using System.Text;
using Hmm.Cli.Arguments;
using Hmm.Primitives;
using Microsoft.Win32.SafeHandles;

namespace Hmm.Cli.Output;

/// <summary>
/// Standard output for results, and standard error for everything else. Both are UTF-8 under any locale.
/// </summary>
internal static class Terminal
{
    private const int BrokenPipe = 32;

    /// <summary>
    /// While a progress bar is live, what writes a line above it. Any other writing would tear the bar.
    /// </summary>
    public static Action<string>? AboveBar { get; set; }

    /// <summary>Opens standard output. On a terminal, control characters in users' text are spelt out.</summary>
    public static Stream OpenOutput()
    {
        if (!Console.IsOutputRedirected)
        {
            return new PrintableStream(Console.OpenStandardOutput());
        }

        return OpenPipe(1) ?? Console.OpenStandardOutput();
    }

    public static bool IsClosedPipe(IOException error) => error.HResult == BrokenPipe;

    /// <summary>Writes lines of results.</summary>
    public static void Print(params IEnumerable<string> lines)
    {
        using var output = new StreamWriter(OpenOutput(), bufferSize: 1 << 14) { NewLine = "\n" };
        foreach (string line in lines)
        {
            output.WriteLine(line);
        }
    }

    /// <summary>Writes a line of progress, a warning or an error.</summary>
    public static void Say(string line)
    {
        line = FlagNames.Reword(line);
        if (AboveBar is { } write)
        {
            write(Quoting.Printable(line));
            return;
        }

        try
        {
            using var log = OpenPipe(2) ?? Console.OpenStandardError();
            log.Write(Encoding.UTF8.GetBytes(Quoting.Printable(line) + "\n"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A log on a full disk is no reason to lose the work, and there is nowhere left to say so.
        }
    }

    /// <summary>Console's streams take long to set up, and hide a closed pipe: work would go on for nobody.</summary>
    /// <returns>Null for a file, whose position other processes may share.</returns>
    private static FileStream? OpenPipe(int descriptor) =>
        !OperatingSystem.IsWindows()
        && new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0)
            is { CanSeek: false } pipe
            ? pipe
            : null;
}
