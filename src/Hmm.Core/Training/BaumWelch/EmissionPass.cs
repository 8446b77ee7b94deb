namespace Hmm.Training.BaumWelch;

/// <summary>One shard's emissions in an E-step on the dense lattice: they give weights, and take posteriors.</summary>
internal abstract class EmissionPass : ITokenWeigher
{
    /// <summary>The weights of the tokens of some sentences, and where to add their posteriors.</summary>
    public abstract TokenWeights Weigh(ReadOnlySpan<Slice> sentences);

    /// <summary>Tells it that the posteriors of the sentences that it weighed last have been added.</summary>
    public virtual void Take(ReadOnlySpan<Slice> sentences) { }

    /// <summary>Weighs one sentence, and gives a lattice its scores: the logs of the weights, or better.</summary>
    public virtual TokenWeights Score(Slice sentence, DenseLattice lattice)
    {
        var tokens = Weigh([sentence]);
        for (int i = 0, first = tokens.IsLocal ? 0 : sentence.Start; i < sentence.Length; i++)
        {
            Distribution.ToLogs([.. tokens.Weights[tokens.WeightRow(first + i)]]).CopyTo(lattice[i]);
        }

        return tokens;
    }

    /// <summary>What the M-step needs of all the posteriors.</summary>
    public abstract Statistics Finish();
}
