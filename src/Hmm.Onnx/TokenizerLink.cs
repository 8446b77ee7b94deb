using System.Diagnostics;
using System.IO.Pipes;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Hmm.Onnx;

/// <summary>The way to one <see cref="TokenizerProgram"/>, which ends when this is disposed of or collected.</summary>
/// <remarks>
/// The tokenizers' library ends its process at a fault that it does not expect, so it gets a process of its own. Only a
/// self-contained program has no dotnet to start one with, and gives it a thread.
/// </remarks>
internal sealed class TokenizerLink(Stream input, Stream output, Process? process) : IDisposable
{
    private readonly BinaryWriter requests = new(new BufferedStream(input));
    private readonly BinaryReader answers = new(new BufferedStream(output));

    public static TokenizerLink Start()
    {
        if (Command() is not { } command)
        {
            return OnThread();
        }

        // Left unread, what it says as it dies stays in the pipe.
        command.RedirectStandardInput = command.RedirectStandardOutput = command.RedirectStandardError = true;
        command.Environment["DOTNET_EnableDiagnostics"] = "0";
        command.Environment.Remove("DOTNET_STARTUP_HOOKS");
        command.Environment.Remove("RUST_BACKTRACE");
        var process = Process.Start(command)!;
        return new(process.StandardInput.BaseStream, process.StandardOutput.BaseStream, process);
    }

    public static TokenizerLink OnThread()
    {
        var (input, output) = (
            new AnonymousPipeServerStream(PipeDirection.Out),
            new AnonymousPipeServerStream(PipeDirection.In)
        );
        var requests = new AnonymousPipeClientStream(PipeDirection.In, input.ClientSafePipeHandle);
        var answers = new AnonymousPipeClientStream(PipeDirection.Out, output.ClientSafePipeHandle);
        new Thread(() => TokenizerProgram.Serve(requests, answers)) { IsBackground = true }.Start();
        return new(input, output, null);
    }

    /// <exception cref="InvalidDataException">The library refuses it.</exception>
    /// <exception cref="IOException">The process has ended.</exception>
    public int[][] Ask(params string[] texts)
    {
        requests.Write(texts.Length);
        Array.ForEach(texts, requests.Write);
        requests.Flush();
        return answers.ReadString() is [_, ..] complaint
            ? throw new InvalidDataException(complaint)
            : Array.ConvertAll(texts, _ => Pieces());

        int[] Pieces() => [.. Enumerable.Range(0, answers.ReadInt32()).Select(_ => answers.ReadInt32())];
    }

    /// <summary>What a process that has ended said of its end.</summary>
    public string LastWords()
    {
        string[] lines = process?.StandardError.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries) ?? [];
        bool panicked = lines is [var first, _, ..] && first.Contains("panicked", StringComparison.Ordinal);
        return lines.ElementAtOrDefault(panicked ? 1 : 0)?.TrimEnd('.', '\r') ?? "its process ended";
    }

    public void Dispose()
    {
        input.Dispose();
        output.Dispose();
        process?.StandardError.Dispose();
        process?.Dispose();
    }

    /// <summary>Runs this assembly on the runtime, and with the libraries, of the program that has loaded it.</summary>
    private static ProcessStartInfo? Command()
    {
        string root = Path.GetFullPath(Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        string dotnet = Path.Join(root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
        var (program, own) = (Assembly.GetEntryAssembly()?.Location, typeof(TokenizerLink).Assembly.Location);
        string? settings = Path.ChangeExtension(program, ".runtimeconfig.json");
        string? libraries = Path.ChangeExtension(program, ".deps.json");
        bool isShared = Path.GetDirectoryName(typeof(object).Assembly.Location) != Path.GetDirectoryName(program);
        string[] found = File.Exists(libraries) ? ["--depsfile", libraries] : [];
        return isShared && File.Exists(dotnet) && File.Exists(settings) && File.Exists(own)
            ? new(dotnet, ["exec", "--runtimeconfig", settings, .. found, own]) { CreateNoWindow = true }
            : null;
    }
}
