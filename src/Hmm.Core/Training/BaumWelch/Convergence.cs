namespace Hmm.Training.BaumWelch;

/// <summary>When one run of Baum-Welch stops. It is plain data, so that it goes into a checkpoint as it is.</summary>
/// <param name="Iteration">How many updates the latest model has had; -1 before the first is scored.</param>
/// <param name="Objective">That model's objective.</param>
/// <param name="Gain">How much that is above the one before.</param>
/// <param name="BestDev">The best dev score of this run.</param>
/// <param name="BestIteration">The iteration that had it.</param>
internal readonly record struct Convergence(
    double Objective,
    double Gain,
    double BestDev,
    int Iteration,
    int BestIteration
)
{
    /// <summary>How many rounds in a row may fail to better the dev score.</summary>
    private const int Patience = 5;

    public static Convergence None => new(double.NegativeInfinity, 0, double.NegativeInfinity, -1, 0);

    public Convergence After(double objective, double? dev) =>
        dev is null || dev > BestDev
            ? new(objective, objective - Objective, dev ?? BestDev, Iteration + 1, Iteration + 1)
            : new(objective, objective - Objective, BestDev, Iteration + 1, BestIteration);

    /// <returns>Why to stop, or null to go on.</returns>
    public string? Reason(int cap, double tolerance) =>
        tolerance > 0 && Gain <= tolerance * Math.Abs(Objective) ? "converged"
        : Iteration >= cap ? $"reached the cap of {cap} rounds"
        : tolerance > 0 && Iteration - BestIteration >= Patience ? $"the dev score has not risen for {Patience} rounds"
        : null;
}
