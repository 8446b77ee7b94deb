using Hmm.Models.Counted;
using Hmm.Models.Linear;
using Hmm.Training.Optimisation;

namespace Hmm.Training.Linear;

/// <summary>The rounds of L-BFGS that end the training of a MEMM or CRF: when they stop, and what is kept.</summary>
/// <param name="iterations">The most rounds to take, if the user has said.</param>
internal sealed class Descent(LinearSettings settings, TrainingInputs inputs, int? iterations)
{
    /// <summary>Training has converged when a period gains less than this share of the objective.</summary>
    private const double Tolerance = 0.005;

    /// <summary>The same after a stochastic start, on a large corpus, unless rounds are asked for.</summary>
    private const double LooseTolerance = 0.04;

    /// <summary>Convergence is judged, and the dev score taken, once in this many iterations.</summary>
    private const int Period = 5;

    /// <summary>How many iterations may pass without a better dev score.</summary>
    private const int Patience = 20;

    private CountedModel? stacked;
    private OwlQn? optimiser;
    private Progress progress;
    private float[] best = [];

    /// <summary>
    /// An earlier model's weights, or none. The optimiser sees, and so penalises, only the change from them.
    /// </summary>
    private float[] origin = [];

    /// <summary>Where the first weights come from.</summary>
    internal enum Origin
    {
        Guess,
        Stochastic,
        Earlier,
    }

    private int Cap => iterations ?? 100;

    public GradientRound Begin(Packed<Problem> problem, float[] weights, Origin from)
    {
        optimiser = new OwlQn(settings.L1, settings.L2, problem.Value.Scales);
        origin = from == Origin.Earlier ? weights : [];
        double tolerance =
            from == Origin.Stochastic && iterations is null && inputs.Dev is null
                ? Math.Clamp(LooseTolerance * problem.Value.Jackknife.Tokens / 200_000, Tolerance, LooseTolerance)
                : Tolerance;
        progress = new Progress(tolerance, double.PositiveInfinity, double.NegativeInfinity, -1, 0);
        return new GradientRound(settings, problem, weights);
    }

    public void Pack(Packer packer)
    {
        packer.Optional(optimiser);
        packer.Value(progress);
        packer.Array<float>(best);
        packer.Array<float>(origin);
    }

    public void Resume(Unpacker unpacker)
    {
        (optimiser, progress) = (unpacker.Optional(OwlQn.Unpack), unpacker.Value<Progress>());
        (best, origin) = (unpacker.Array<float>(), unpacker.Array<float>());
    }

    /// <param name="scale">The calibration that the model is to have.</param>
    public Outcome Step(GradientRound round, Loss loss, double scale, CancellationToken cancellation)
    {
        float[] tried =
            origin.Length == 0 ? round.Weights
            : optimiser!.Weights.Length == 0 ? new float[origin.Length]
            : optimiser.Ask();
        bool moved = optimiser!.Tell(tried, loss.Value, loss.Gradient);
        var report = new RoundReport("line search");
        string? reason = optimiser.IsStuck ? "converged" : null;
        if (moved)
        {
            progress = progress with { Iteration = progress.Iteration + 1 };
            report = new RoundReport("round")
            {
                Iteration = progress.Iteration,
                LogLikelihood = -loss.Value,
                Objective = -optimiser.Value,
            };
            reason ??= progress.Iteration >= Cap ? $"reached the cap of {Cap} rounds" : null;
        }

        if (reason is not null || (moved && progress.Iteration % Period == 0))
        {
            double? dev = inputs.Dev is null
                ? null
                : inputs.DevScore(Model(round, optimiser.Weights, scale), settings.Map, cancellation);
            report = report with { DevScore = dev };
            string? found = Review(report.DevScore);
            reason ??= found;
        }

        if (reason is null)
        {
            return Outcome.GoOn(report, new GradientRound(settings, round.Problem, FromOrigin(optimiser.Ask())));
        }

        float[] weights = inputs.Dev is null ? optimiser.Weights : best;
        string kept = inputs.Dev is null ? "" : $"; kept round {progress.BestIteration}";
        return Outcome.Done(report with { Note = $"stopped: {reason}{kept}" }, Model(round, weights, scale).Compact());
    }

    /// <returns>Why to stop, or null to go on.</returns>
    private string? Review(double? dev)
    {
        bool converged = progress.Value - optimiser!.Value < progress.Tolerance * optimiser.Value;
        progress = progress with { Value = optimiser.Value };
        if (dev > progress.BestDev)
        {
            progress = progress with { BestDev = dev.Value, BestIteration = progress.Iteration };
            best = optimiser.Weights;
        }

        return converged ? "converged"
            : dev is not null && progress.Iteration - progress.BestIteration >= Patience
                ? $"the dev score has not risen for {Patience} rounds"
            : null;
    }

    private float[] FromOrigin(float[] change) =>
        origin.Length == 0 ? change : [.. origin.Zip(change, (start, step) => start + step)];

    private LinearModel Model(GradientRound round, float[] weights, double scale)
    {
        var (jackknife, index, layout, _) = round.Problem.Value;
        stacked ??= jackknife.WholeModel();
        return new LinearModel(settings.Kind, jackknife.Set, stacked, index, layout, FromOrigin(weights))
        {
            Function = settings.Function,
            Scale = scale,
        };
    }

    /// <param name="Value">The penalised loss at the last review.</param>
    /// <param name="BestDev">The best dev score.</param>
    /// <param name="Iteration">How many steps have been taken; -1 before the start is scored.</param>
    /// <param name="BestIteration">The iteration with the best dev score.</param>
    private readonly record struct Progress(
        double Tolerance,
        double Value,
        double BestDev,
        int Iteration,
        int BestIteration
    );
}
