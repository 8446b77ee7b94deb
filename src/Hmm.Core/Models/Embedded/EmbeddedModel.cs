using Hmm.Models.Markov;

namespace Hmm.Models.Embedded;

/// <summary>A first-order HMM whose states emit the vectors of words, with their shapes and endings.</summary>
internal sealed class EmbeddedModel(
    TagSet tags,
    InputSchema schema,
    TransitionMatrix chain,
    EmbeddedEmissions emissions
) : FirstOrderModel<EmbeddedEmissions>(tags, schema, chain, emissions)
{
    public const byte Number = 6;

    public override byte Family => Number;
    public override WordVectors Vectors => Emissions.Evidence.Vectors;

    public static EmbeddedModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        int states = tags.Count;
        var chain = new TransitionMatrix(Table(unpacker), unpacker.Flag()) { Counts = unpacker.Optional(Table) };
        var (evidence, means) = (WordEvidence.Unpack(unpacker), Matrix.Unpack(unpacker));
        double variance = unpacker.Value<double>();
        Unpacker.Require(means.Rows == states && means.Columns == evidence.Dimensions, "table sizes");
        Unpacker.Require(means.Cells().All(mean => Math.Abs(mean.Value) <= 2) && variance > 1e-9, "numbers");
        var spellings = Matrix.UnpackAmounts(unpacker, evidence.Spellings, states);
        var common = Vocabulary.Unpack(unpacker);
        var emissions = new EmbeddedEmissions(evidence, means, variance, spellings)
        {
            Common = common,
            Counts = unpacker.Amounts(common.Count),
            Shares = unpacker.Amounts(states),
        };
        return new EmbeddedModel(tags, schema, chain, emissions);

        Matrix Table(Unpacker packed) => UnpackSteps(packed, states);
    }

    public override void Pack(Packer packer)
    {
        Chain.Probabilities.Pack(packer);
        packer.Flag(HasStop);
        packer.Optional(Chain.Counts);
        Emissions.Evidence.Pack(packer);
        Emissions.Means.Pack(packer);
        packer.Value(Emissions.Variance);
        Emissions.Spellings.Pack(packer);
        Emissions.Common.Pack(packer);
        packer.Amounts(Emissions.Counts);
        packer.Amounts(Emissions.Shares);
    }

    public override HiddenMarkovModel With(MarkovChain chain, Emissions emissions) =>
        new EmbeddedModel(Tags, Schema, (TransitionMatrix)chain, (EmbeddedEmissions)emissions);

    public override void Export(Stream output) =>
        throw new HmmException("An HMM over vectors cannot be written as JSON. Learn one without `vectors` for that.");
}
