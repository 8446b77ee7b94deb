using Hmm.Models.Readings;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Readings;

/// <summary>The options of Baum-Welch over readings with no tags, or few.</summary>
internal interface IUntaggedReadingOptions : IReadingOptions, IBaumWelchOptions
{
    ModelKind? Kind { get; }
}

/// <summary>Starts an HMM over readings from a given model, or from the best of several runs of k-means.</summary>
internal sealed class UntaggedReadings(IUntaggedReadingOptions options, TrainingInputs inputs)
    : ReadingLearner(options, inputs, map: null, options.Kind)
{
    public static Learner? For(IUntaggedReadingOptions options, TrainingInputs inputs)
    {
        if (!IsWanted(options, inputs))
        {
            return null;
        }

        OptionException.ThrowIf(
            options.States is null && inputs.From is not ReadingModel,
            "Readings start from `states`, or `from` an HMM over readings."
        );
        if (inputs.From is ReadingModel { Emissions: var given })
        {
            OptionException.ThrowIf(
                (options.Mixtures is { } mixtures && mixtures != given.Mixtures)
                    || (options.Emissions is { } kind && kind == EmissionKind.Poisson != given.Any is Poisson)
                    || (options.Covariance is { } shape && shape == CovarianceKind.Full != given.Any is FullGaussian),
                "`emissions`, `covariance` and `mixtures` cannot change those of the `from` model."
            );
        }

        return new UntaggedReadings(options, inputs);
    }

    public override Start Restart(Random random)
    {
        var sample = Sample();
        var start = new ReadingStart(sample, Kind, options.Plain, Cancellation);
        var emissions = new DensityEstimator(start.Floors);
        if (Inputs.From is ReadingModel given)
        {
            return Continue(given, emissions);
        }

        if (Survey.Rows < (long)States * Mixtures)
        {
            throw new HmmException(
                $"There are {Survey.Rows} rows, too few for {States * Mixtures} distributions. "
                    + "Lower `states` or `mixtures`, or give more rows."
            );
        }

        var tags = NameStates(Survey.Tags, SpanScheme.None);
        var prior = options.Plain ? null : MatrixEstimator.Flat(States, TransitionPrior);
        var estimator = new Estimator(new MatrixEstimator(prior), emissions);
        double work = Mixtures * (40.0 + (2 * start.Blank(tags, 1).Emissions.Any.Terms));
        var starts = Enumerable
            .Range(0, options.Plain ? 1 : Trials.Affordable(sample, States, work))
            .Select(trial => start.Clustered(tags, Mixtures, trial, estimator, random));
        return new Start(Under(Trials.Winner(starts, sample, this, estimator)), estimator);
    }

    /// <summary>The given transitions keep their zeros, and are their own prior.</summary>
    private Start Continue(ReadingModel given, DensityEstimator emissions)
    {
        if (given.Emissions.Any.Columns is var columns && columns != Survey.Least.Length)
        {
            throw new HmmException($"The `from` model reads {columns} columns. Name as many in `observe`, or none.");
        }

        var prior = given.Chain.Probabilities.Clone();
        Distribution.Scale(prior.All, TransitionPrior);
        var model = new ReadingModel(given.Tags, Survey.Schema, given.Chain with { Counts = null }, given.Emissions)
        {
            IsSupervised = given.IsSupervised,
        };
        return new Start(Under(model), new Estimator(new MatrixEstimator(options.Plain ? null : prior), emissions));
    }
}
