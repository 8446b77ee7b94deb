using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;

namespace Hmm.Onnx;

/// <summary>Starts ONNX Runtime silent, on its caller's thread, and with nothing reported to its maker.</summary>
internal static class Sessions
{
    private const string NoTelemetry = "ORT_DISABLE_TELEMETRY";

    /// <summary>Only this variable stops the first report. On Unix, native code does not see .NET's own.</summary>
    static Sessions()
    {
        Environment.SetEnvironmentVariable(NoTelemetry, "1");
        if (!OperatingSystem.IsWindows() && SetNativeVariable(Terminated(NoTelemetry), Terminated("1"), 1) != 0)
        {
            throw new InvalidOperationException($"{NoTelemetry} could not be set.");
        }

        OrtEnv.Instance().DisableTelemetryEvents();
        OrtEnv.Instance().EnvLogLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL;
    }

    /// <summary>Threads share the session, and each runs it alone, so their number changes no sum.</summary>
    public static InferenceSession Open(byte[] graph)
    {
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            InterOpNumThreads = 1,
            EnableMemoryPattern = false,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };

        // The runtime has a second format, which the check of a graph does not read.
        options.AddSessionConfigEntry("session.load_model_format", "ONNX");
        return new InferenceSession(graph, options);
    }

    private static byte[] Terminated(string text) => System.Text.Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetNativeVariable(byte[] name, byte[] value, int overwrite);
}
