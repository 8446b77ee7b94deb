using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Hmm.ClusterTests;

/// <summary>
/// Waits for what another process is to do. The limit only keeps a test from hanging; it measures nothing.
/// </summary>
internal static class Wait
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static void Until(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        For(() => condition() ? what : null, what);

    public static T For<T>(Func<T> find, [CallerArgumentExpression(nameof(find))] string what = "")
        where T : class
    {
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(50))
        {
            if (find() is { } found)
            {
                return found;
            }

            Assert.True(clock.Elapsed < Patience, $"This never came about: {what}");
        }
    }
}
