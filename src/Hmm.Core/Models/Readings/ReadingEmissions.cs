using System.Text.Json;
using Hmm.Models.Markov;

namespace Hmm.Models.Readings;

/// <summary>One part of a state's mixture. A state that is no mixture has one, with the weight 1.</summary>
internal sealed record Component(double Weight, Density Density);

/// <summary>Emissions of rows of numbers: for each state a mixture, all of one size and one kind of density.</summary>
/// <param name="States">[state][component].</param>
internal sealed record ReadingEmissions(Component[][] States) : Emissions
{
    public const int MaxMixtures = 256;

    public int Mixtures => States[0].Length;

    /// <summary>Any of the densities, to ask what is the same for them all.</summary>
    public Density Any => States[0][0].Density;

    /// <summary>The parameters as the matrix that scores rows.</summary>
    public CoefficientTable Table => field ??= new CoefficientTable(this);

    public static ReadingEmissions Unpack(Unpacker unpacker, int states, int columns)
    {
        var (kind, mixtures) = (unpacker.Value<DensityKind>(), unpacker.Value<int>());
        Unpacker.Require(Enum.IsDefined(kind) && mixtures is > 0 and <= MaxMixtures, "emissions");
        return new ReadingEmissions([.. Enumerable.Range(0, states * mixtures).Select(_ => Next()).Chunk(mixtures)]);

        Component Next()
        {
            double weight = unpacker.Value<double>();
            var density = Density.Create(kind, unpacker.Array<double>(columns), unpacker.Array<double>());
            Unpacker.Require(density is not null && weight is >= 0 and <= 2, "emissions");
            return new Component(weight, density);
        }
    }

    public void Pack(Packer packer)
    {
        packer.Value(Any.Kind);
        packer.Value(Mixtures);
        foreach (var (weight, density) in States.SelectMany(mixture => mixture))
        {
            packer.Value(weight);
            density.Pack(packer);
        }
    }

    public override long FreeParameters(int states) => states * (((long)Mixtures * Any.Terms) - 1);

    public override Scorer CreateScorer() => new RowScorer(new ReadingScores(Table));

    public override IEnumerable<EmissionRow> Rows(TagSet tags) => [];

    public override Func<int, int, string?> CreateSampler(Random random) => (_, _) => ReadingSchema.NoWord;

    public override double[] DrawReadings(int state, Random random)
    {
        double[] weights = Array.ConvertAll(States[state], component => component.Weight);
        return States[state][Distribution.Draw(weights, random)].Density.Draw(random);
    }

    public override void Write(Utf8JsonWriter json, int state)
    {
        if (States[state] is [{ Weight: 1 } only])
        {
            only.Density.Write(json);
            return;
        }

        json.WriteStartArray("mixture");
        foreach (var (weight, density) in States[state])
        {
            json.WriteStartObject();
            json.WriteNumber("weight", weight);
            density.Write(json);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>The mean and the standard deviation of one column in one state, over all its components.</summary>
    public (double Mean, double Spread) Moments(int state, int column)
    {
        double mean = Average(density => density.Mean[column]);
        double variance = Average(density => density.Variance(column) + Math.Pow(density.Mean[column] - mean, 2));
        return (mean, Math.Sqrt(variance));

        double Average(Func<Density, double> of) => States[state].Sum(part => part.Weight * of(part.Density));
    }

    private sealed class RowScorer(ReadingScores scores) : DenseScorer
    {
        protected override void Fill(in Minibatch batch, DenseLattice lattice) =>
            scores.Fill(batch.Whole.Readings, lattice.Table, 0, shares: null);
    }
}
