using Hmm.Models.Markov;

namespace Hmm.Models.Tabular;

/// <summary>A first-order HMM as two full tables, written by hand or learnt. It is never pruned.</summary>
internal sealed class TabularModel(
    TagSet tags,
    InputSchema schema,
    TransitionMatrix chain,
    CategoricalEmissions emissions
) : FirstOrderModel<CategoricalEmissions>(tags, schema, chain, emissions)
{
    public const byte Number = 2;

    public override byte Family => Number;

    public static TabularModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        int states = tags.Count;
        var chain = new TransitionMatrix(UnpackSteps(unpacker, states), unpacker.Flag());
        var words = Vocabulary.Unpack(unpacker);
        var emissions = new CategoricalEmissions(words, Matrix.UnpackAmounts(unpacker, words.Count, states));
        chain = chain with { Counts = unpacker.Flag() ? UnpackSteps(unpacker, states) : null };
        var counts = unpacker.Flag() ? SparseRows.Unpack(unpacker, words.Count, states) : null;
        return new TabularModel(tags, schema, chain, emissions with { Counts = counts });
    }

    public static TabularModel FromJson(HmmDocument json)
    {
        if (json.Parts.ContainsKey("statesPerTag"))
        {
            throw new FormatException("\"statesPerTag\" is for readings. Name their columns in \"observe\".");
        }

        var rows = json.Emissions.ToDictionary(
            state => state.Key,
            state => HmmJson.Row(state.Value, $"emissions of {Quoting.Quote(state.Key)}")
        );
        var words = Vocabulary.Of(rows.Values.SelectMany(row => row.Keys));
        var emitted = new Matrix(words.Count, json.States.Count);
        foreach (var (state, row) in rows)
        {
            HmmJson.RequireTotal([.. row.Values], $"the emissions of {Quoting.Quote(state)}");
            foreach (var (word, probability) in row)
            {
                emitted[words.Find(word), json.States.Find(state)] = probability;
            }
        }

        return new TabularModel(json.States, json.Schema, json.Chain, new(words, emitted));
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
