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

    public override Selection Selection =>
        new(options.KeepTags ? TagUse.Optional : TagUse.Ignored) { Field = inputs.From?.Schema.Field };

    private int Cap => options.Iterations ?? (options.Plain ? 100 : learner.UsualRounds);

    private double Tolerance => options.Tolerance ?? (options.Plain ? 1e-6 : 5e-4);

    private bool IsLastStart => restart + 1 >= (options.Restarts ?? 1);

    public override Round Start() => learner.FirstRound();

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Value<byte>() is not Expectation.Mark and var mark
            ? learner.ReadRound(mark, unpacker)
            : learner.Under(inputs.ReadModel(unpacker).AsHmm("be learnt by Baum-Welch"));

    public override Outcome Update(Round round, Statistics total)
    {
        if (round is Expectation expectation)
        {
            return Iterate(expectation.Model, (ExpectedCounts)total);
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
    }

    private Random NewRandom() => new(unchecked(options.Seed + restart));

    private Round Begin(Start start)
    {
        (estimator, run) = (start.Estimator, Convergence.None);
        if (estimator is not null && IsLastStart)
        {
            learner.Forget();
        }

        return start.Round;
    }

    private Outcome Iterate(HiddenMarkovModel model, ExpectedCounts counts)
    {
        var given = run.Iteration < 0 ? learner.Given : null;
        double? dev = inputs.DevScore(given ?? model);
        run = run.After(counts.LogLikelihood + estimator!.LogPrior(model), dev);
        firstLikelihood = run.Iteration == 0 ? counts.LogLikelihood : firstLikelihood;
        string? reason = run.Reason(Cap, Tolerance);
        double merit = dev ?? (reason is null ? double.NegativeInfinity : run.Objective);
        bool isBest = merit > (best?.Merit ?? double.NegativeInfinity);
        if (isBest)
        {
            best = new Choice(given ?? estimator.Finish(model, counts), merit, run.Iteration, restart);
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
            return Outcome.Done(report, best!.Model);
        }

        restart++;
        return Outcome.GoOn(report, Begin(learner.Restart(NewRandom())));
    }

    private string Summary(string reason, Model model, ExpectedCounts counts)
    {
        string[] dead = [.. model.Tags.Names.Where((_, state) => !counts.Reaches(state))];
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
