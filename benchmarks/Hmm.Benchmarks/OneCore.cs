using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics;

namespace Hmm.Benchmarks;

/// <summary>One core with some of its instructions, to which a process is held with all its threads.</summary>
/// <param name="Name">What its column is called.</param>
/// <param name="Setting">What tells .NET to keep to those instructions.</param>
internal sealed record OneCore(string Name, string Setting)
{
    private static readonly string[] Pinning = OperatingSystem.IsLinux()
        ? ["taskset", "-c", $"{BitOperations.TrailingZeroCount(Process.GetCurrentProcess().ProcessorAffinity)}"]
        : [];

    /// <summary>With whatever this machine has.</summary>
    public static OneCore Whole { get; } = new("AVX-512", "DOTNET_EnableAVX512=1");

    /// <summary>With AVX2 alone, and then with AVX-512 if this machine has it.</summary>
    public static OneCore[] Each { get; } =
        Vector512.IsHardwareAccelerated ? [new("AVX2", "DOTNET_EnableAVX512=0"), Whole] : [Whole with { Name = "Hmm" }];

    public static string[] Holding(params string[] command) => [.. Pinning, .. command];

    public Timed Run(params string[] command) => Bench.RunWith(Setting, Holding(command));
}
