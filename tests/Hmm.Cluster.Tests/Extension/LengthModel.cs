using Hmm.Api;
using Hmm.Data;
using Hmm.Inference;
using Hmm.Kernels;
using Hmm.Models;
using Hmm.Models.Markov;
using Hmm.Primitives;

namespace Hmm.ClusterTests.Extension;

/// <summary>A toy family, of which the library knows nothing: HMMs that see only how long each word is.</summary>
internal sealed class LengthModel(TagSet tags, TransitionMatrix chain, PoissonLengths emissions)
    : HiddenMarkovModel(tags, InputSchema.Plain, chain, emissions)
{
    public const byte Number = 200;
    public const ModelKind Lengths = (ModelKind)200;

    public static ModelFamily Entry { get; } =
        new((body, tags, _) => Unpack(body, tags))
        {
            Kinds = [new(Lengths, "lengths")],
            Train = (_, _, _) => new LengthTrainer(),
            Learn = (options, _) => options.Kind == Lengths ? new LengthLearner(options.States.Value) : null,
        };

    public override byte Family => Number;

    public override ModelKind Kind => Lengths;

    public override HiddenMarkovModel With(MarkovChain chain, Emissions emissions) =>
        new LengthModel(Tags, (TransitionMatrix)chain, (PoissonLengths)emissions);

    public override void Pack(Packer packer)
    {
        ((TransitionMatrix)Chain).Probabilities.Pack(packer);
        packer.Array<double>(((PoissonLengths)Emissions).Means);
    }

    private static LengthModel Unpack(Unpacker body, TagSet tags) =>
        new(tags, new TransitionMatrix(Matrix.Unpack(body), Stops: true), new PoissonLengths(body.Array<double>()));
}

/// <summary>Emissions of a number: a word's length in bytes is Poisson, with a mean for each state.</summary>
internal sealed record PoissonLengths(double[] Means) : Emissions
{
    public double LogProbability(int length, int state) =>
        (length * Math.Log(Means[state])) - Means[state] - Enumerable.Range(1, length).Sum(n => Math.Log(n));

    public override Scorer CreateScorer() => new LengthScorer(this);

    public override IEnumerable<EmissionRow> Rows(TagSet tags) =>
        Means.Select((mean, state) => new EmissionRow(tags.Names[state], "mean length", null, mean));

    private sealed class LengthScorer(PoissonLengths emissions) : DenseScorer
    {
        protected override void Fill(in Minibatch batch, DenseLattice lattice)
        {
            for (int i = 0; i < batch.Tokens; i++)
            {
                for (int state = 0; state < emissions.Means.Length; state++)
                {
                    lattice[i][state] = emissions.LogProbability(batch.Whole.Word(i).Length, state);
                }
            }
        }
    }
}
