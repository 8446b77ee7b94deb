namespace Hmm.Training.BaumWelch;

/// <summary>The patient rule for stopping, which tells the top of a climb from the flat before one.</summary>
/// <remarks>
/// States that are still alike gain next to nothing in a round, but each gain is larger than the last. At the top,
/// each is smaller. It is plain data, so that it goes into a checkpoint as it is.
/// </remarks>
/// <param name="Gain">What the latest round gained.</param>
/// <param name="QuietRounds">How many in a row have gained little, and less than the one before.</param>
internal readonly record struct Plateau(double Gain, long QuietRounds)
{
    public const int UsualRounds = 300;

    /// <summary>For each token, a gain that is little, and one that is only rounding.</summary>
    private const double Little = 1e-5;
    private const double Nothing = 1e-12;

    private const int Patience = 5;

    public bool IsTop => QuietRounds >= Patience;

    public Plateau After(double gain, double tokens) =>
        new(gain, gain <= Nothing * tokens ? Patience : gain <= Little * tokens && gain <= Gain ? QuietRounds + 1 : 0);
}
