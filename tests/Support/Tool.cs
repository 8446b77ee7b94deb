using System.Diagnostics;
using System.Text;

namespace Hmm.Tests;

/// <summary>How a process ended.</summary>
internal sealed record Exit(int Code, string Output, string Error)
{
    /// <returns>Its standard output, having checked that it succeeded.</returns>
    public string Succeeded()
    {
        Assert.True(Code == 0, $"Exit code {Code}: {Error}");
        return Output;
    }

    /// <returns>Its standard error, having checked the exit code and that there is no stack trace.</returns>
    public string Failed(int code = 1)
    {
        Assert.True(Code == code, $"Exit code {Code}, not {code}: {Error}");
        Assert.DoesNotMatch(@"(?m)^\s+at \S+\(|Hmm has a fault", Error);
        return Error;
    }
}

/// <summary>Runs the built <c>hmm</c> as a process, as a user would. The test project must reference Hmm.Cli.</summary>
internal static class Tool
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static Exit Run(params string[] args) => Run(StartInfo(args));

    /// <summary>Runs it with text on its standard input.</summary>
    public static Exit Pipe(string input, params string[] args) => Run(StartInfo(args), input);

    /// <summary>How to start it, with none of the user's own settings for Hmm in its environment.</summary>
    public static ProcessStartInfo StartInfo(params string[] args)
    {
        // scripts/test.sh names the published tool, which is precompiled and so starts much sooner.
        string folder = Environment.GetEnvironmentVariable("HMM_PUBLISHED") ?? AppContext.BaseDirectory;
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Join(folder, "hmm.dll"), .. args]
        );
        string[] prefixes = ["HMM_", "ConnectionStrings__", "ASPNETCORE_", "OTEL_", "AWS_"];
        foreach (string name in start.Environment.Keys.ToList())
        {
            if (prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)))
            {
                start.Environment.Remove(name);
            }
        }

        // Whatever it may make an S3 client for, that finds nothing but loopback.
        start.Environment["AWS_ENDPOINT_URL"] = "http://127.0.0.1:9";
        start.Environment["AWS_REGION"] = "us-east-1";
        start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        start.Environment["AWS_ACCESS_KEY_ID"] = start.Environment["AWS_SECRET_ACCESS_KEY"] = "none";
        return start;
    }

    /// <summary>Runs any program to its end.</summary>
    public static Exit Run(ProcessStartInfo start, string input = "")
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardInputEncoding =
            start.StandardOutputEncoding =
            start.StandardErrorEncoding =
                new UTF8Encoding(false);
        using var process = Process.Start(start);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        try
        {
            process.StandardInput.Write(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It ended without reading its input, and its exit code says why.
        }

        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{string.Join(' ', start.ArgumentList)} did not end: {error.Result}");
        }

        return new Exit(process.ExitCode, output.Result, error.Result);
    }
}
