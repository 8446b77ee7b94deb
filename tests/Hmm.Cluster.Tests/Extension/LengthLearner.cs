using Hmm.Data;
using Hmm.Inference;
using Hmm.Kernels;
using Hmm.Models.Markov;
using Hmm.Primitives;
using Hmm.Training;
using Hmm.Training.BaumWelch;

namespace Hmm.ClusterTests.Extension;

/// <summary>What the one Baum-Welch needs to learn a <see cref="LengthModel"/>. Its start ignores the text.</summary>
internal sealed class LengthLearner(int states) : Learner
{
    public override Round FirstRound() => new Nothing();

    public override Round ReadRound(byte mark, Unpacker unpacker) => FirstRound();

    public override (RoundReport Report, Start Next) Update(Round round, Statistics total, Random random) =>
        (new RoundReport("start"), Restart(random));

    public override Start Restart(Random random)
    {
        var moves = new Matrix(states + 1, states + 1);
        for (int from = 0; from <= states; from++)
        {
            moves[from].Fill(1.0 / (states + 1));
        }

        var tags = new TagSet(Enumerable.Range(0, states).Select(state => $"S{state}"));
        var means = new PoissonLengths([.. tags.All.Select(state => 3 + state + random.NextDouble())]);
        var estimator = new Estimator(new MatrixEstimator(prior: null), new MeanEstimator());
        return new Start(Under(new LengthModel(tags, new(moves, Stops: true), means)), estimator);
    }

    public override Expectation Under(HiddenMarkovModel model) => new LengthExpectation(model);

    public override Estimator ReadEstimator(Unpacker unpacker) =>
        new(MatrixEstimator.Unpack(unpacker), new MeanEstimator());

    public override void Forget() { }

    public override void Pack(Packer packer) { }

    public override void Resume(Unpacker unpacker) { }

    private sealed class Nothing : Round
    {
        public override Statistics Map(Shard shard, CancellationToken cancellation) => new Sums(new Matrix(1, 1));

        public override Statistics ReadStatistics(Unpacker unpacker) => new Sums(Matrix.Unpack(unpacker));

        public override void Pack(Packer packer) => packer.Value<byte>(0);
    }

    private sealed class LengthExpectation(HiddenMarkovModel model) : DenseExpectation(model)
    {
        protected override EmissionPass Begin(Shard shard) => new Pass(shard, (PoissonLengths)Model.Emissions);

        protected override Statistics ReadEmissions(Unpacker unpacker) => new Sums(Matrix.Unpack(unpacker));
    }

    /// <summary>Tokens of one length share a row of weights and of posteriors.</summary>
    private sealed class Pass : EmissionPass
    {
        private readonly TokenWeights tokens;

        public Pass(Shard shard, PoissonLengths emissions)
        {
            int[] lengths = Array.ConvertAll(shard.Words.Ids, word => shard.Words.Values[word].Length);
            var (rows, states) = (lengths.Max() + 1, emissions.Means.Length);
            tokens = new TokenWeights(new Matrix(rows, states), new Matrix(rows, states), lengths);
            for (int cell = 0; cell < rows * states; cell++)
            {
                var (length, state) = Math.DivRem(cell, states);
                tokens.Weights[length, state] = Math.Exp(emissions.LogProbability(length, state));
            }
        }

        public override TokenWeights Weigh(ReadOnlySpan<Slice> sentences) => tokens;

        /// <returns>For each state its expected tokens, and their expected length in all.</returns>
        public override Statistics Finish()
        {
            var sums = new Matrix(tokens.Weights.Columns, 2);
            foreach (var (length, state, posterior) in tokens.Posteriors.Cells())
            {
                sums[state, 0] += posterior;
                sums[state, 1] += posterior * length;
            }

            return new Sums(sums);
        }
    }

    private sealed class MeanEstimator : IEstimator<Emissions>
    {
        public Emissions Maximise(Emissions old, ExpectedCounts counts)
        {
            var sums = ((Sums)((DenseExpectedCounts)counts).Emissions).Table;
            return new PoissonLengths([.. Enumerable.Range(0, sums.Rows).Select(s => sums[s, 1] / sums[s, 0])]);
        }

        public double LogPrior(Emissions parameters) => 0;

        public void Pack(Packer packer) { }
    }
}
