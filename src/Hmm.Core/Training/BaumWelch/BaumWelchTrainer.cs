using Hmm.Models;
using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>
/// Baum-Welch for any HMM: the rounds that its family needs to find a start, then an E-step and an M-step a round.
/// </summary>
/// <remarks>
/// A round reports the parameters that it mapped with, so n updates take n + 1 rounds, numbered from 0.
/// </remarks>
internal sealed class BaumWelchTrainer(IBaumWelchOptions options, TrainingInputs inputs, Learner learner) : Trainer
{
    private Estimator? estimator;
    private Convergence run = Convergence.None;
    private double firstLikelihood;
    private int restart;
    private Choice? best;
    private Plateau plateau;
    private int extraStates; // beyond the fewest that are tried
    private (double LogLikelihood, double Bic) bestFit;
    private SizedFit? bestSize;

    /// <summary>What stands in for the tags of the held-out sentences.</summary>
    public TagMap? DevMap { get; init; }

    public override Selection Selection =>
        learner.Select(
            new Selection(options.KeepTags ? TagUse.Optional : TagUse.Ignored)
            {
                Field = inputs.From?.Schema.Field,
                Memory = inputs.From?.Schema.Columns,
                Missing = inputs.From?.Schema.Missing,
            }
        );

    private int States => options.States.GetValueOrDefault() + extraStates;

    private bool IsLastStart => restart + 1 >= (options.Restarts ?? 1);

    private bool IsLastSize => !(States < options.MaxStates);

    public override Round Start() => learner.FirstRound();

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Value<byte>() is not Expectation.Mark and var mark
            ? learner.ReadRound(mark, unpacker)
            : learner.Under(inputs.ReadModel(unpacker).AsHmm("be learnt by Baum-Welch"));

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation)
    {
        (learner.States, learner.Cancellation) = (States, cancellation);
        if (round is Expectation expectation)
        {
            return Iterate(expectation.Model, (ExpectedCounts)total, cancellation);
        }

        var (report, next) = learner.Update(round, total, NewRandom());
        return Outcome.GoOn(report, Begin(next));
    }

    public override void Pack(Packer packer)
    {
        learner.Pack(packer);
        packer.Optional(estimator);
        packer.Value(run);
        packer.Value(firstLikelihood);
        packer.Value(restart);
        packer.Optional(best);
        packer.Value(plateau);
        packer.Value(extraStates);
        packer.Value(bestFit.LogLikelihood);
        packer.Value(bestFit.Bic);
        packer.Optional(bestSize);
    }

    public override void Resume(Unpacker unpacker)
    {
        learner.Resume(unpacker);
        estimator = unpacker.Optional(learner.ReadEstimator);
        run = unpacker.Value<Convergence>();
        firstLikelihood = unpacker.Value<double>();
        restart = unpacker.Value<int>();
        best = unpacker.Optional(packed =>
            new Choice(inputs.ReadModel(packed), packed.Value<double>(), packed.Value<int>(), packed.Value<int>())
        );

        // A checkpoint of the first release ends here.
        if (unpacker.Remaining > 0)
        {
            (plateau, extraStates) = (unpacker.Value<Plateau>(), unpacker.Value<int>());
            bestFit = (unpacker.Value<double>(), unpacker.Value<double>());
            bestSize = unpacker.Optional(packed => new SizedFit(inputs.ReadModel(packed), packed.Value<double>()));
        }
    }

    private Random NewRandom() => new(unchecked(options.Seed + restart));

    private Round Begin(Start start)
    {
        (estimator, run, plateau) = (start.Estimator, Convergence.None, default);
        if (estimator is not null && IsLastStart && IsLastSize)
        {
            learner.Forget();
        }

        return start.Round;
    }

    private Outcome Iterate(HiddenMarkovModel model, ExpectedCounts counts, CancellationToken cancellation)
    {
        var given = run.Iteration < 0 ? learner.Given : null;
        double? dev = inputs.DevScore(given ?? model, DevMap, cancellation);
        run = run.After(counts.LogLikelihood + estimator!.LogPrior(model), dev);
        firstLikelihood = run.Iteration == 0 ? counts.LogLikelihood : firstLikelihood;
        string? reason = ReasonToStop(model, counts);
        double omitted = learner.Omitted(model, counts);
        double merit = dev ?? (reason is null ? double.NegativeInfinity : run.Objective + omitted);
        bool isBest = merit > (best?.Merit ?? double.NegativeInfinity);
        if (isBest)
        {
            best = new Choice(given ?? estimator.Finish(model, counts), merit, run.Iteration, restart);
            double whole = counts.LogLikelihood + omitted;
            bestFit = (whole, options.MaxStates is null ? 0 : SizedFit.BicOf(model, whole, counts.Tokens));
        }

        var report = new RoundReport("round")
        {
            Iteration = run.Iteration,
            LogLikelihood = counts.LogLikelihood,
            Objective = run.Objective,
            DevScore = dev,
            Note = reason is null ? null : Summary(reason, model, counts),
        };
        if (reason is null)
        {
            // Round 0's table may be the user's.
            var spent = isBest || run.Iteration == 0 ? null : estimator.Emissions.Table(model.Emissions);
            return Outcome.GoOn(report, learner.Under(estimator.Maximise(model, counts))) with { Spent = spent };
        }

        if (IsLastStart)
        {
            return options.MaxStates is null ? Outcome.Done(report, best!.Model) : EndSize(report);
        }

        restart++;
        return Outcome.GoOn(report, Begin(learner.Restart(NewRandom())));
    }

    private string? ReasonToStop(HiddenMarkovModel model, ExpectedCounts counts)
    {
        bool patient = learner.IsPatient(model);
        int cap = options.Iterations ?? (options.Plain ? 100 : patient ? Plateau.UsualRounds : learner.UsualRounds);
        if (!patient || options.Tolerance is not null)
        {
            return run.Reason(cap, options.Tolerance ?? (options.Plain ? 1e-6 : 5e-4));
        }

        plateau = plateau.After(run.Gain, counts.Tokens);
        return plateau.IsTop ? "converged" : run.Reason(cap, double.Epsilon);
    }

    /// <summary>Compares this number of states with those before, and goes on to the next.</summary>
    private Outcome EndSize(RoundReport report)
    {
        bestSize = bestSize?.Bic <= bestFit.Bic ? bestSize : new SizedFit(best!.Model, bestFit.Bic);
        string note = FormattableString.Invariant(
            $"{report.Note}; {States} states: log-likelihood {bestFit.LogLikelihood:F2}, BIC {bestFit.Bic:F2}"
        );
        if (IsLastSize)
        {
            note += $"; kept {bestSize.Model.States.Count} states, whose BIC is lowest";
            return Outcome.Done(report with { Note = note }, bestSize.Model);
        }

        (extraStates, restart, best) = (extraStates + 1, 0, null);
        learner.States = States;
        return Outcome.GoOn(report with { Note = note }, Begin(learner.Restart(NewRandom())));
    }

    private string Summary(string reason, Model model, ExpectedCounts counts)
    {
        string[] dead = [.. model.States.Names.Where((_, state) => !counts.Reaches(state))];
        string of = options.Restarts > 1 ? $" of start {best!.Restart + 1}" : "";
        bool chose = IsLastStart && (inputs.Dev is not null || options.Restarts > 1);
        return FormattableString.Invariant($"stopped: {reason}; log-likelihood {firstLikelihood:F2} at round 0")
            + (chose ? $"; kept round {best!.Iteration}{of}" : "")
            + (dead.Length > 0 ? $"; nothing reaches {Quoting.Some(dead)}, whose rows stay as they were" : "");
    }

    /// <summary>The best model so far, by its dev score or else by the objective at the end of its run.</summary>
    private sealed record Choice(Model Model, double Merit, int Iteration, int Restart) : IPackable
    {
        public void Pack(Packer packer)
        {
            ModelFile.Pack(packer, Model);
            packer.Value(Merit);
            packer.Value(Iteration);
            packer.Value(Restart);
        }
    }
}
