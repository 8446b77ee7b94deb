using System.Numerics.Tensors;
using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>One shard's emissions in an E-step on the dense lattice: they give weights, and take posteriors.</summary>
internal abstract class EmissionPass
{
    /// <summary>The weights of the tokens of some sentences, and where to add their posteriors.</summary>
    public abstract TokenWeights Weigh(ReadOnlySpan<Slice> sentences);

    /// <summary>Tells it that the posteriors of the sentences that it weighed last have been added.</summary>
    public virtual void Take(ReadOnlySpan<Slice> sentences) { }

    /// <summary>What the M-step needs of all the posteriors.</summary>
    public abstract Statistics Finish();
}

/// <summary>The E-step of a first-order HMM whose every state can emit every token, whatever a token is.</summary>
internal abstract class DenseExpectation(HiddenMarkovModel model) : Expectation(model)
{
    private static readonly Pool<DenseForwardBackward> Scratch = new(() => new DenseForwardBackward());

    protected int States => Model.Tags.Count;

    public override Statistics ReadStatistics(Unpacker unpacker) =>
        new DenseExpectedCounts(Matrix.Unpack(unpacker), ReadEmissions(unpacker))
        {
            LogLikelihood = unpacker.Value<double>(),
        };

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var (emissions, transitions) = (Begin(shard), Model.Transitions.Legal(Model.Tags).Dense);
        var counts = new DenseTransitionCounts(States);
        using var forwardBackward = Scratch.Borrow();
        double total = 0;
        var groups = shard.Derive(() => DenseForwardBackward.Group(shard.AllSentences), all => 80L * all.Count);
        foreach (var group in groups)
        {
            cancellation.ThrowIfCancellationRequested();
            total += forwardBackward.Item.Run(transitions, emissions.Weigh(group.Span), group.Span, counts);
            emissions.Take(group.Span);
        }

        return double.IsFinite(total)
            ? new DenseExpectedCounts(counts.ToTable(transitions), emissions.Finish()) { LogLikelihood = total }
            : MapInLogs(shard, Begin(shard), cancellation);
    }

    protected abstract EmissionPass Begin(Shard shard);

    protected abstract Statistics ReadEmissions(Unpacker unpacker);

    /// <summary>The slow way, for a shard with a sentence that scaled probabilities cannot hold.</summary>
    private DenseExpectedCounts MapInLogs(Shard shard, EmissionPass emissions, CancellationToken cancellation)
    {
        var (lattice, counts) = (new DenseLattice(), new TransitionTally(new Matrix(States + 1, States + 1)));
        double[] marginals = [];
        double total = 0;
        foreach (var sentence in shard.AllSentences)
        {
            cancellation.ThrowIfCancellationRequested();
            var tokens = emissions.Weigh([sentence]);
            lattice.Reset(Model.Transitions, sentence.Length);
            for (int i = 0; i < sentence.Length; i++)
            {
                Distribution.ToLogs([.. tokens.Weights[tokens.WeightRow(sentence.Start + i)]]).CopyTo(lattice[i]);
            }

            total += tokens.LogScale + Sum(shard, sentence, lattice, ref marginals, counts);
            for (int i = 0; i < sentence.Length; i++)
            {
                var row = tokens.Posteriors[tokens.Rows[sentence.Start + i]];
                TensorPrimitives.Add(row, marginals.AsSpan(i * States, States), row);
            }

            emissions.Take([sentence]);
        }

        return new DenseExpectedCounts(counts.Table, emissions.Finish()) { LogLikelihood = total };
    }
}
