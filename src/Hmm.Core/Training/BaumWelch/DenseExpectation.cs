using System.Numerics.Tensors;
using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>The E-step of a first-order HMM whose every state can emit every token, whatever a token is.</summary>
internal abstract class DenseExpectation(HiddenMarkovModel model) : Expectation(model)
{
    private static readonly Pool<DenseForwardBackward> Scratch = new(() => new DenseForwardBackward());

    protected int States => Model.States.Count;

    protected DenseTransitions Steps => Model.Transitions.Legal(Model.States).Dense;

    public override Statistics ReadStatistics(Unpacker unpacker) =>
        new DenseExpectedCounts(Matrix.Unpack(unpacker), ReadEmissions(unpacker))
        {
            LogLikelihood = unpacker.Value<double>(),
        };

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var (emissions, transitions) = (Begin(shard), Steps);
        var counts = new DenseTransitionCounts(States);
        using var forwardBackward = Scratch.Borrow();
        double total = 0;
        var groups = shard.Derive(
            () => DenseForwardBackward.Group(shard.AllSentences.Where(sentence => !IsLong(sentence))),
            all => 80L * all.Count
        );
        foreach (var group in groups)
        {
            cancellation.ThrowIfCancellationRequested();
            total += forwardBackward.Item.Run(transitions, emissions.Weigh(group.Span), group.Span, counts);
            emissions.Take(group.Span);
        }

        if (shard.AllSentences.Where(IsLong).ToList() is [_, ..] longOnes)
        {
            var windowed = WindowedForwardBackward.Over(transitions, longOnes);
            total += windowed.Run(forwardBackward.Item, emissions, counts, cancellation);
        }

        return double.IsFinite(total)
            ? new DenseExpectedCounts(counts.ToTable(transitions), emissions.Finish()) { LogLikelihood = total }
            : MapInLogs(shard, Begin(shard), cancellation);
    }

    protected abstract EmissionPass Begin(Shard shard);

    protected abstract Statistics ReadEmissions(Unpacker unpacker);

    protected static bool IsLong(Slice sentence) => sentence.Length > DenseForwardBackward.LongestTogether;

    /// <summary>The slow way, for a shard with a sentence that scaled probabilities cannot hold.</summary>
    private DenseExpectedCounts MapInLogs(Shard shard, EmissionPass emissions, CancellationToken cancellation)
    {
        var (lattice, counts) = (new DenseLattice(), new TransitionTally(new Matrix(States + 1, States + 1)));
        double[] marginals = [];
        double total = 0;
        foreach (var sentence in shard.AllSentences)
        {
            cancellation.ThrowIfCancellationRequested();
            Buffers.Require(
                100.0 * sentence.Length * States,
                "A sequence that the model makes impossible, or all but,",
                "Give the model every symbol and step that the sequence needs."
            );
            lattice.Reset(Model.Transitions, sentence.Length);
            var tokens = emissions.Score(sentence, lattice);
            total += tokens.LogScale + Sum(shard, sentence, lattice, ref marginals, counts);
            for (int i = 0; i < sentence.Length; i++)
            {
                var row = tokens.Posteriors[tokens.Rows[tokens.IsLocal ? i : sentence.Start + i]];
                TensorPrimitives.Add(row, marginals.AsSpan(i * States, States), row);
            }

            emissions.Take([sentence]);
        }

        return new DenseExpectedCounts(counts.Table, emissions.Finish()) { LogLikelihood = total };
    }
}
