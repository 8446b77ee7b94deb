namespace Hmm.Models.Markov;

/// <summary>An HMM whose chain is a full table, as Baum-Welch learns it, with emissions of one kind.</summary>
internal abstract class FirstOrderModel<TEmissions>(
    TagSet tags,
    InputSchema schema,
    TransitionMatrix chain,
    TEmissions emissions
) : HiddenMarkovModel(tags, schema, chain, emissions)
    where TEmissions : Emissions
{
    public override bool HasLatentStates => true;
    public new TransitionMatrix Chain { get; } = chain;
    public new TEmissions Emissions { get; } = emissions;

    public override IReadOnlyList<StateSummary> Summarise() =>
        [.. Chain.Shares().Select((share, state) => new StateSummary(States.Names[state], share, Chain.Stay(state)))];

    /// <summary>Reads a chain's probabilities or counts.</summary>
    protected static Matrix UnpackSteps(Unpacker unpacker, int states) =>
        Matrix.UnpackAmounts(unpacker, states + 1, states + 1);
}
