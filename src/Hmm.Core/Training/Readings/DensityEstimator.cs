using Hmm.Models.Markov;
using Hmm.Models.Readings;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Readings;

/// <summary>The M-step over readings: maximum likelihood, with a floor under each column's variance or rate.</summary>
/// <remarks>A floor is a constraint and no prior, so it leaves alone every state that is above it.</remarks>
internal sealed class DensityEstimator(double[] floors) : IEstimator<Emissions>
{
    /// <summary>A component that holds less than this much of a row has no evidence, and stays as it was.</summary>
    private const double MinWeight = 1e-10;

    public static DensityEstimator Unpack(Unpacker unpacker) => new(unpacker.Array<double>());

    public void Pack(Packer packer) => packer.Array<double>(floors);

    public double LogPrior(Emissions parameters) => 0;

    public Emissions Maximise(Emissions old, ExpectedCounts counts)
    {
        var emissions = (ReadingEmissions)old;
        var sums = ((DensitySums)((DenseExpectedCounts)counts).Emissions).Table;
        return new ReadingEmissions([.. emissions.States.Select(Mixture)]);

        Component[] Mixture(Component[] components, int state)
        {
            int[] rows = [.. Enumerable.Range(state * components.Length, components.Length)];
            double total = rows.Sum(Weight);
            return total < MinWeight ? components : Array.ConvertAll(rows, row => Part(row, total));
        }

        Component Part(int row, double total)
        {
            var (_, _, density, origin, _) = emissions.Table.All[row];
            bool learns = Weight(row) >= MinWeight;
            return new Component(Weight(row) / total, learns ? density.Maximise(sums[row], origin, floors) : density);
        }

        double Weight(int row) => sums[row, emissions.Any.Terms - 1];
    }
}
