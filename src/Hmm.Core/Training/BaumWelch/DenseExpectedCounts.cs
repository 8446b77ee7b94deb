using System.Numerics.Tensors;

namespace Hmm.Training.BaumWelch;

/// <summary>Expected transitions as a table, with the statistics of any emissions.</summary>
/// <param name="transitions">[from, to], with the start as the last row and the stop as the last column.</param>
/// <param name="emissions">What <see cref="EmissionPass.Finish"/> gave.</param>
internal sealed class DenseExpectedCounts(Matrix transitions, Statistics emissions) : ExpectedCounts
{
    public Matrix Transitions => transitions;
    public Statistics Emissions => emissions;

    public override double Tokens =>
        Enumerable.Range(0, transitions.Rows - 1).Sum(state => Distribution.Sum(transitions[state]));

    public override void Pack(Packer packer)
    {
        transitions.Pack(packer);
        emissions.Pack(packer);
        packer.Value(LogLikelihood);
    }

    public override void Add(Statistics later)
    {
        var other = (DenseExpectedCounts)later;
        LogLikelihood += other.LogLikelihood;
        TensorPrimitives.Add(transitions.All, other.Transitions.All, transitions.All);
        emissions.Add(other.Emissions);
    }

    public override bool Reaches(int state) => Distribution.Sum(transitions[state]) > 0;
}
