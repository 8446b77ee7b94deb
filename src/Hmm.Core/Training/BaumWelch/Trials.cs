using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>Races several starts on a sample, so that the whole corpus is read only for the most promising.</summary>
internal static class Trials
{
    /// <summary>The multiply-adds that a round of all the starts together may take.</summary>
    private const double Budget = 6e8;

    private const int MaxStarts = 12;

    /// <summary>The rounds of each heat. After it, the best third go on.</summary>
    private static readonly int[] Heats = [15, 30, 60];

    /// <summary>How many starts are worth racing.</summary>
    /// <param name="perState">The multiply-adds that the emissions take for one token in one state.</param>
    public static int Affordable(Shard sample, int states, double perState) =>
        states == 1 ? 1 : (int)Math.Clamp(Budget / sample.Tokens / states / ((3.0 * states) + perState), 1, MaxStarts);

    public static HiddenMarkovModel Winner(
        IEnumerable<HiddenMarkovModel> starts,
        Shard sample,
        Learner learner,
        Estimator estimator
    )
    {
        var field = starts.ToList();
        foreach (int rounds in field.Count > 1 ? Heats : [])
        {
            var ranked = field.Select(model => Run(model, rounds)).OrderByDescending(result => result.Objective);
            field = [.. ranked.Take((field.Count + 2) / 3).Select(result => result.Model)];
        }

        return field[0];

        (HiddenMarkovModel Model, double Objective) Run(HiddenMarkovModel model, int rounds)
        {
            var (objective, plateau) = (double.NegativeInfinity, default(Plateau));
            for (int round = 0; round < rounds && !plateau.IsTop; round++)
            {
                learner.Cancellation.ThrowIfCancellationRequested();
                var counts = (ExpectedCounts)learner.Under(model).Map(sample, learner.Cancellation);
                double reached = counts.LogLikelihood + estimator.LogPrior(model);
                (objective, plateau) = (reached, plateau.After(reached - objective, sample.Tokens));
                model = estimator.Maximise(model, counts);
            }

            return (model, objective);
        }
    }
}
