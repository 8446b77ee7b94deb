using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Hmm.ClusterTests;

/// <summary>An <c>hmm</c> process that runs beside a test: a coordinator, a worker, or a command that waits.</summary>
internal sealed class Host : IDisposable
{
    private static int lastPort = Random.Shared.Next(10_000, 18_000);

    private readonly ProcessStartInfo start;
    private readonly ConcurrentQueue<string> lines = [];
    private Process process;

    /// <param name="args">Its arguments.</param>
    /// <param name="settings">Its environment, as NAME=VALUE.</param>
    public Host(string[] args, params string[] settings)
    {
        start = Tool.StartInfo(args);
        start.RedirectStandardError = start.RedirectStandardOutput = true;

        // These processes are short-lived, and would spend most of their time optimising code that hardly runs.
        start.Environment["DOTNET_TC_CallCountThreshold"] = "FFFF";
        foreach (string[] setting in settings.Select(text => text.Split('=', 2)))
        {
            start.Environment[setting[0]] = setting[1];
        }

        Start();
    }

    /// <summary>What it has written since it last started.</summary>
    public string Log => string.Join('\n', lines);

    public bool IsRunning => !process.HasExited;

    /// <summary>
    /// A port from below the range that the kernel gives to clients, so that none takes it during a restart.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref lastPort);
            using var listener = new TcpListener(IPAddress.Loopback, port);
            try
            {
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // It is taken.
            }
        }
    }

    public bool IsCalled(string worker) => worker.Split('-')[^2] == $"{process.Id}";

    public void Start()
    {
        process?.Dispose();
        lines.Clear();
        process = Process.Start(start);
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
    }

    public Host Says(params string[] anyOf)
    {
        Wait.Until(() => HasSaid() || !IsRunning);
        if (!IsRunning)
        {
            process.WaitForExit();
        }

        Assert.True(HasSaid(), Log);
        return this;

        bool HasSaid() => anyOf.Any(Log.Contains);
    }

    public Host Started() => Says("Listening on", "Waiting for tasks");

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    /// <param name="name">STOP, CONT or TERM.</param>
    public void Signal(string name) =>
        Tool.Run(new ProcessStartInfo("bash", ["-c", $"kill -{name} {process.Id}"])).Succeeded();

    public Exit Ended()
    {
        Wait.Until(() => !IsRunning);
        process.WaitForExit();
        return new Exit(process.ExitCode, Log, Log);
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
