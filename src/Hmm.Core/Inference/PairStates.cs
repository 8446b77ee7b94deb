namespace Hmm.Inference;

/// <summary>Makes a sparse lattice of either order a dense first-order one, over pairs of tags.</summary>
/// <remarks>The state of a tag after another is tag · (tags + 1) + previous, so a tag's are neighbours.</remarks>
internal sealed class PairStates
{
    /// <summary>With more tags than this, the pairs are too many to be worth it.</summary>
    public const int MaxTags = 32;

    private readonly int tags;
    private Matrix? scores;

    public PairStates(Transitions transitions)
    {
        tags = transitions.Tags;
        Transitions = new Transitions(States, Row).Dense;

        double[] Row(int state)
        {
            var (tag, previous) = state == States ? (tags, tags) : Math.DivRem(state, tags + 1);
            double[] onward = transitions.Row(previous, tag);
            double Step(int next) => next % (tags + 1) == tag ? onward[next / (tags + 1)] : double.NegativeInfinity;
            return [.. Enumerable.Range(0, States).Select(Step), onward[tags]];
        }
    }

    public int States => tags * (tags + 1);

    public DenseTransitions Transitions { get; }

    /// <returns>[position, state], valid until the next call.</returns>
    public Matrix Scores(SparseLattice lattice)
    {
        var table = Matrix.Reserve(ref scores, lattice.Length, States);
        for (int position = 0; position < lattice.Length; position++)
        {
            var row = table[position];
            row.Fill(double.NegativeInfinity);
            foreach (var (tag, context, score) in lattice[position])
            {
                for (int previous = 0; previous <= tags; previous++)
                {
                    row[(tag * (tags + 1)) + previous] = score + lattice.Context[context + previous];
                }
            }
        }

        return table;
    }
}
