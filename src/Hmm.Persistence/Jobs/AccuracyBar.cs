using System.Globalization;

namespace Hmm.Persistence.Jobs;

/// <summary>The rule of <c>--min-accuracy</c>, which is the same on a server and on files.</summary>
internal static class AccuracyBar
{
    public static void Check(double? least, bool hasDev)
    {
        OptionException.ThrowIf(
            least is not (null or (>= 0 and <= 1)),
            "`minAccuracy` is a fraction from 0 to 1, such as 0.95."
        );
        OptionException.ThrowIf(
            least is not null && !hasDev,
            "`minAccuracy` needs `dev`, the sentences to measure on."
        );
    }

    /// <returns>How the best dev score falls short, or null if it does not.</returns>
    public static string? Shortfall(double? least, double? best) =>
        least is null || best >= least
            ? null
            : string.Create(
                CultureInfo.InvariantCulture,
                $"The model scores {best ?? 0:0.######} on the dev sentences, below `minAccuracy` {least}."
            );
}
