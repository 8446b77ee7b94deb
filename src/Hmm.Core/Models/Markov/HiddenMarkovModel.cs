namespace Hmm.Models.Markov;

/// <summary>Transitions and emissions: a model of observations and tags together.</summary>
/// <remarks>A subclass pairs one kind of each, and says how the pair is stored.</remarks>
internal abstract class HiddenMarkovModel(TagSet tags, InputSchema schema, MarkovChain chain, Emissions emissions)
    : Model(tags, schema)
{
    public MarkovChain Chain => chain;
    public Emissions Emissions => emissions;
    public override ModelKind Kind => chain.SecondOrder ? ModelKind.Trigram : ModelKind.Bigram;
    public override Vocabulary Words => emissions.Words;
    public override bool IsGenerative => true;
    public override bool HasStop => chain.HasStop;

    /// <summary>How many numbers it has that the others do not settle, if it is of the first order.</summary>
    public long FreeParameters =>
        ((States.Count + 1L) * (States.Count - 1))
        + (HasStop ? States.Count : 0)
        + emissions.FreeParameters(States.Count);

    /// <summary>A model of the same family, tags and input, with other parameters.</summary>
    public abstract HiddenMarkovModel With(MarkovChain chain, Emissions emissions);

    public override Scorer CreateScorer() => emissions.CreateScorer();

    public override ParameterTables Tables() =>
        new() { Transitions = chain.Rows(States), Emissions = emissions.Rows(Tags) };

    public override double[] MovesFrom(int previous) => chain.After(previous);

    public override HiddenMarkovModel AsHmm(string question) => this;

    public override void Export(Stream output)
    {
        if (chain.SecondOrder)
        {
            base.Export(output);
        }

        HmmJsonWriter.Write(this, output);
    }

    protected override Transitions CreateTransitions() => chain.ToScores();
}
