using System.Diagnostics;

namespace Hmm.Benchmarks;

/// <summary>A finished process: how long it took, what it printed, and when each line of its progress came.</summary>
internal sealed record Timed(double Seconds, string Output, List<(double At, string Line)> Progress, long PeakBytes)
{
    /// <summary>
    /// The mean time of a round in the second half of the run, by when the shards are cached. The last round is left
    /// out, since it writes the model.
    /// </summary>
    public double RoundSeconds
    {
        get
        {
            var rounds = Progress.FindAll(p =>
                p.Line.StartsWith("round ", StringComparison.Ordinal) || p.Line == "line search"
            );
            rounds = rounds[((rounds.Count / 2) - 1)..^1];
            return (rounds[^1].At - rounds[0].At) / (rounds.Count - 1);
        }
    }
}

/// <summary>A scratch folder, and the means to time processes in it and print what they came to.</summary>
internal sealed class Bench : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("hmm-bench-");

    public Bench() => Data = new Data(this);

    public static string Hmm { get; } = Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "../hmm/hmm"));

    public static string Empty { get; } = Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "../empty/Empty"));

    public static string Self { get; } = Environment.ProcessPath!;

    /// <summary>How often the sides of a comparison take turns.</summary>
    public static int Runs { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("HMM_RUNS"), out int runs) ? runs : 3;

    /// <summary>Whether a row is to be measured: all are, unless HMM_ROWS lists parts of their names.</summary>
    public static bool Wants(string row) =>
        Environment.GetEnvironmentVariable("HMM_ROWS") is not [_, ..] parts || parts.Split(',').Any(row.Contains);

    public Data Data { get; }

    public string this[string name] => Path.Join(folder.FullName, name);

    public static Process Start(params string[] command) => Process.Start(Describe(command))!;

    public static Timed Run(params string[] command) => Run(Describe(command), command);

    /// <summary>Runs a command with a variable set, given as NAME=VALUE.</summary>
    public static Timed RunWith(string setting, string[] command)
    {
        var start = Describe(command);
        start.Environment[setting.Split('=')[0]] = setting.Split('=')[1];
        return Run(start, command);
    }

    /// <summary>Runs a command that reads standard input and writes standard output, from and to files.</summary>
    public static Timed Filter(string input, string output, params string[] command) =>
        Run(["sh", "-c", """i=$1 o=$2; shift 2; exec "$@" <"$i" >"$o" """, "sh", input, output, .. command]);

    public static bool Succeeds(params string[] command)
    {
        try
        {
            return Run(command) is not null;
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }

    /// <summary>The CPU time of a process, and that of its children that have ended. Both are 0 if it has.</summary>
    public static (double Own, double Children) CpuSeconds(int id)
    {
        try
        {
            // After the name come the state and ten more fields, then four times in hundredths of a second.
            string[] fields = File.ReadAllText($"/proc/{id}/stat").Split(") ")[^1].Split(' ');
            double[] times = [.. fields[11..15].Select(field => double.Parse(field, null) / 100)];
            return (times[0] + times[1], times[2] + times[3]);
        }
        catch (IOException)
        {
            return (0, 0);
        }
    }

    /// <summary>Runs a command, for the CPU time that it takes.</summary>
    public static double CpuSeconds(string[] command)
    {
        double before = CpuSeconds(Environment.ProcessId).Children;
        Run(command);
        return CpuSeconds(Environment.ProcessId).Children - before;
    }

    public static bool IsInstalled(string program) => Succeeds("sh", "-c", """command -v "$1" """, "sh", program);

    /// <summary>Lets the sides take turns, so that a slow spell of the machine hits all alike.</summary>
    /// <returns>Each side's median.</returns>
    public static double[] Alternate(int runs, params Func<double>[] sides)
    {
        double[][] rounds = [.. Enumerable.Range(0, runs).Select(_ => Array.ConvertAll(sides, side => side()))];
        return [.. sides.Select((_, side) => rounds.Select(round => round[side]).Order().ElementAt((runs - 1) / 2))];
    }

    /// <summary>Prints a row of a Markdown table.</summary>
    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Heading(params string[] cells)
    {
        Row(cells);
        Row([.. cells.Select(_ => "---")]);
    }

    public static string Time(double seconds) => seconds < 1 ? $"{1000 * seconds:G3} ms" : $"{seconds:G3} s";

    public void Dispose() => folder.Delete(recursive: true);

    private static ProcessStartInfo Describe(string[] command) =>
        new(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["HMM_SERVER"] = "",
                ["OMP_NUM_THREADS"] = "1",
                ["OPENBLAS_NUM_THREADS"] = "1",
            },
        };

    private static Timed Run(ProcessStartInfo start, string[] command)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        List<(double At, string Line)> progress = [];
        long peak = 0;
        using var watch = new Timer(_ => peak = Math.Max(peak, PeakBytes(process.Id)), null, 500, 500);
        while (process.StandardError.ReadLine() is { } line)
        {
            progress.Add((clock.Elapsed.TotalSeconds, line));
        }

        process.WaitForExit();
        return process.ExitCode == 0
            ? new Timed(clock.Elapsed.TotalSeconds, output.Result, progress, peak)
            : throw new InvalidOperationException(
                $"{string.Join(' ', command)} failed: {progress.LastOrDefault().Line}"
            );
    }

    private static long PeakBytes(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return process.PeakWorkingSet64;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
