using Hmm.Models.Markov;

namespace Hmm.Models.Tabular;

/// <summary>A first-order HMM as two full tables, written by hand or learnt. It is never pruned.</summary>
internal sealed class TabularModel(
    TagSet tags,
    InputSchema schema,
    TransitionMatrix chain,
    CategoricalEmissions emissions
) : HiddenMarkovModel(tags, schema, chain, emissions)
{
    public const byte Number = 2;

    public override byte Family => Number;
    public override bool HasLatentStates => true;
    public new TransitionMatrix Chain { get; } = chain;
    public new CategoricalEmissions Emissions { get; } = emissions;

    public static TabularModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        int states = tags.Count;
        var chain = new TransitionMatrix(Matrix.UnpackAmounts(unpacker, states + 1, states + 1), unpacker.Flag());
        var words = Vocabulary.Unpack(unpacker);
        var emissions = new CategoricalEmissions(words, Matrix.UnpackAmounts(unpacker, words.Count, states));
        chain = chain with { Counts = unpacker.Flag() ? Matrix.UnpackAmounts(unpacker, states + 1, states + 1) : null };
        var counts = unpacker.Flag() ? SparseRows.Unpack(unpacker, words.Count, states) : null;
        return new TabularModel(tags, schema, chain, emissions with { Counts = counts });
    }

    public override void Pack(Packer packer)
    {
        Chain.Probabilities.Pack(packer);
        packer.Flag(HasStop);
        Words.Pack(packer);
        Emissions.Probabilities.Pack(packer);
        packer.Optional(Chain.Counts);
        packer.Optional(Emissions.Counts);
    }

    public override HiddenMarkovModel With(MarkovChain chain, Emissions emissions) =>
        new TabularModel(Tags, Schema, (TransitionMatrix)chain, (CategoricalEmissions)emissions);
}
