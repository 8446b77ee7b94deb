using System.Globalization;
using Hmm.Corpora;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Tabular;
using Hmm.Scoring;
using Hmm.Storage;
using Hmm.Text;

namespace Hmm.Training.BaumWelch;

/// <summary>
/// Baum-Welch: a survey of the words, perhaps a pass to find a start, then an E-step and an M-step a round.
/// </summary>
/// <remarks>
/// A round reports the parameters that it mapped with, so n updates take n + 1 rounds, numbered from 0.
/// </remarks>
internal sealed class EmTrainer(EmOptions options, TrainingInputs inputs) : Trainer
{
    private Survey? survey; // kept for as long as a start may need it
    private Estimator? estimator;
    private Convergence run = Convergence.None;
    private double firstLikelihood;
    private int restart;
    private Choice? best;

    public override Selection Selection =>
        new(options.KeepTags ? TagUse.Optional : TagUse.Ignored) { Field = inputs.From?.Schema.Field };

    /// <summary>
    /// Tags that start out right gain from the first rounds, and then drift towards likelihood (Merialdo).
    /// </summary>
    private int Cap =>
        options.Iterations
        ?? (
            options.Plain ? 100
            : (inputs.From is CountedModel || options.Dictionary is not null) && inputs.Dev is null ? 2
            : 50
        );

    private double Tolerance => options.Tolerance ?? (options.Plain ? 1e-6 : 5e-4);

    private bool IsLastStart => restart + 1 >= (options.Restarts ?? 1);

    public override Round Start() => new Survey.Pass(inputs.Column);

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Value<EmPass>() switch
        {
            EmPass.Survey => Start(),
            EmPass.Neighbours => Neighbours.Pass.Unpack(unpacker),
            _ => Expectation.Under(ModelFile.Unpack(unpacker)),
        };

    public override Outcome Update(Round round, Statistics total)
    {
        switch (total)
        {
            case Survey words:
                survey = words;
                TagSet.RequireFew(words.Tags, inputs.Column);
                return Outcome.GoOn(
                    new RoundReport("vocabulary") { Note = $"{words.Tokens} tokens, {words.Words.Count} words" },
                    Begin()
                );
            case Neighbours neighbours:
                return Outcome.GoOn(
                    new RoundReport("start"),
                    Begin(FromNeighbours(((Neighbours.Pass)round).Entries, neighbours))
                );
            default:
                return Iterate(((Expectation)round).Model, (ExpectedCounts)total);
        }
    }

    public override void Pack(Packer packer)
    {
        packer.Optional(survey);
        packer.Optional(estimator);
        packer.Value(run);
        packer.Value(firstLikelihood);
        packer.Value(restart);
        packer.Optional(best);
    }

    public override void Resume(Unpacker unpacker)
    {
        survey = unpacker.Optional(Survey.Unpack);
        estimator = unpacker.Optional(Estimator.Unpack);
        run = unpacker.Value<Convergence>();
        firstLikelihood = unpacker.Value<double>();
        restart = unpacker.Value<int>();
        best = unpacker.Optional(Choice.Unpack);
    }

    private Random NewRandom() => new(unchecked(options.Seed + restart));

    private Round Begin() =>
        (inputs.From, options) switch
        {
            (TabularModel table, _) => Begin(DenseStart.From(table, survey!, options.Plain)),
            (CountedModel counted, _) => Begin(SparseStart.From(counted, survey!, options.Plain)),
            (_, { Plain: true, Dictionary: { } dictionary }) => Begin(
                SparseStart.Uniform(dictionary, survey!, options.Kind, NewRandom())
            ),
            (_, { Plain: true, Kind: ModelKind.Trigram }) => Begin(
                SparseStart.Random(DenseStart.Name(options.States!.Value, survey!), survey!, NewRandom())
            ),
            (_, { Plain: true }) => Begin(
                DenseStart.Random(DenseStart.Name(options.States!.Value, survey!), survey!, NewRandom())
            ),
            (_, { Dictionary: not null }) => Neighbours.Pass.Over(survey!.Words, survey.Tokens),
            _ => Neighbours.Pass.Over(survey!.Entries(), survey.Tokens),
        };

    private Start FromNeighbours(Vocabulary entries, Neighbours neighbours) =>
        options switch
        {
            { Dictionary: { } dictionary } => SparseStart.FromDictionary(dictionary, survey!, neighbours, options.Kind),
            { Kind: ModelKind.Trigram } => SparseStart.Clustered(
                DenseStart.Name(options.States!.Value, survey!),
                survey!,
                entries,
                neighbours,
                NewRandom()
            ),
            _ => DenseStart.Clustered(
                DenseStart.Name(options.States!.Value, survey!),
                survey!,
                entries,
                neighbours,
                NewRandom()
            ),
        };

    private Expectation Begin(Start start)
    {
        (estimator, run) = (start.Estimator, Convergence.None);
        survey = IsLastStart ? null : survey;
        return Expectation.Under(start.Model);
    }

    private Outcome Iterate(HiddenMarkovModel model, ExpectedCounts counts)
    {
        // Round 0 of a counted model is that model, not the copy that has made room for the text's words.
        bool given = run.Iteration < 0 && inputs.From is CountedModel;
        double? dev = Evaluator.DevScore(given ? inputs.From! : model, inputs);
        run = run.After(counts.LogLikelihood + estimator!.LogPrior(model), dev);
        firstLikelihood = run.Iteration == 0 ? counts.LogLikelihood : firstLikelihood;
        string? reason = run.Reason(Cap, Tolerance);
        double merit = dev ?? (reason is null ? double.NegativeInfinity : run.Objective);
        bool isBest = merit > (best?.Merit ?? double.NegativeInfinity);
        if (isBest)
        {
            best = new Choice(given ? inputs.From! : estimator.Finish(model, counts), merit, run.Iteration, restart);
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
            var spent = isBest || run.Iteration == 0 ? null : (model as TabularModel)?.Emitted;
            return Outcome.GoOn(report, Expectation.Under(estimator.Maximise(model, counts))) with { Spent = spent };
        }

        if (IsLastStart)
        {
            return Outcome.Done(report, best!.Model);
        }

        restart++;
        return Outcome.GoOn(report, Begin());
    }

    private string Summary(string reason, Model model, ExpectedCounts counts)
    {
        string[] dead = [.. model.Tags.Names.Where((_, state) => !counts.Reaches(state))];
        string of = options.Restarts > 1 ? $" of start {best!.Restart + 1}" : "";
        return string.Create(
                CultureInfo.InvariantCulture,
                $"stopped: {reason}; log-likelihood {firstLikelihood:F2} at round 0"
            )
            + (
                IsLastStart && (inputs.Dev is not null || options.Restarts > 1)
                    ? $"; kept round {best!.Iteration}{of}"
                    : ""
            )
            + (dead.Length > 0 ? $"; nothing reaches {Quoting.Some(dead)}, whose rows stay as they were" : "");
    }

    /// <summary>The best model so far, by its dev score or else by the objective at the end of its run.</summary>
    private sealed record Choice(Model Model, double Merit, int Iteration, int Restart) : IPackable
    {
        public static Choice Unpack(Unpacker unpacker) =>
            new(ModelFile.Unpack(unpacker), unpacker.Value<double>(), unpacker.Value<int>(), unpacker.Value<int>());

        public void Pack(Packer packer)
        {
            ModelFile.Pack(packer, Model);
            packer.Value(Merit);
            packer.Value(Iteration);
            packer.Value(Restart);
        }
    }
}
