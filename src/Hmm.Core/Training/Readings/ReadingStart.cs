using Hmm.Models.Markov;
using Hmm.Models.Readings;
using Hmm.Training.BaumWelch;
using Hmm.Training.Clustering;

namespace Hmm.Training.Readings;

/// <summary>Makes first models over readings, from a sample of them.</summary>
internal sealed class ReadingStart(Shard sample, DensityKind kind, bool plain, CancellationToken cancellation)
{
    /// <summary>The rate that a state keeps for a count which it has never seen.</summary>
    private const double MinRate = 1e-6;

    /// <summary>A reading further out than this many spreads is clustered as if it were there.</summary>
    private const double Furthest = 1e4;

    /// <summary>The rows in a stretch that k-means averages, for each start in turn.</summary>
    private static readonly int[] Widths = [1, 8, 1, 32, 1, 4];

    public ColumnScale[] Scales { get; } = ColumnScale.Of(sample.Readings);

    /// <summary>The least variance or rate of each column: the variance of rounding to its resolution.</summary>
    /// <remarks>A plain fit keeps only enough of that for a collapsed state to have a finite density.</remarks>
    public double[] Floors =>
        field ??= Array.ConvertAll(Scales, scale =>
            (plain ? 1e-6 : 1)
            * (
                kind == DensityKind.Poisson
                    ? MinRate
                    : Math.Min(Math.Pow(scale.Resolution, 2) / 12, Math.Pow(scale.Spread, 2) / 100)
            )
        );

    /// <summary>A model whose states are all alike, and cover all the readings.</summary>
    public ReadingModel Blank(TagSet tags, int statesPerTag)
    {
        int states = tags.Count * statesPerTag;
        var density = Density.Independent(
            kind,
            Array.ConvertAll(Scales, scale => kind == DensityKind.Poisson ? scale.Centre + 0.5 : scale.Centre),
            Array.ConvertAll(Scales, scale => scale.Spread * scale.Spread)
        );
        var emissions = new ReadingEmissions([.. Enumerable.Repeat<Component[]>([new(1, density)], states)]);
        var chain = new TransitionMatrix(MatrixEstimator.Flat(states, 1.0 / states), Stops: false);
        return new ReadingModel(tags, sample.Schema, chain, emissions);
    }

    /// <summary>What a shard comes to if each row is in a known state.</summary>
    /// <param name="extra">What is added to the count of every step.</param>
    public static DenseExpectedCounts Count(ReadingModel model, Shard shard, int[] labels, double extra)
    {
        var (table, states) = (model.Emissions.Table, model.States.Count);
        var sums = new DensitySums.Builder(table, new ReadingScores(table));
        var posteriors = new Matrix(ReadingScores.Run, states);
        for (int first = 0; first < labels.Length; first += ReadingScores.Run)
        {
            int count = Math.Min(ReadingScores.Run, labels.Length - first);
            posteriors.All.Clear();
            for (int row = 0; row < count; row++)
            {
                posteriors[row, labels[first + row]] = 1;
            }

            sums.Add(shard.Readings[new Slice(first, count)], posteriors, 0);
        }

        return new DenseExpectedCounts(Segmentation.Steps(shard, labels, states, extra), sums.Build());
    }

    /// <summary>A model counted from the clusters that k-means finds.</summary>
    /// <param name="trial">Which of several starts it is. Some look at stretches, and at how much those vary.</param>
    public ReadingModel Clustered(TagSet tags, int mixtures, int trial, Estimator estimator, Random random)
    {
        int width = Widths[trial % Widths.Length];
        int[] kept = tags.Vocabulary.FindAll(sample.Tags.Values);
        int[] held = Array.ConvertAll(sample.Tags.Ids, tag => tag < 0 ? tag : kept[tag]);
        var tokens = (Scales.Length * (width > 1 ? 2 : 1), (Segmentation.Describe)Describe);
        int[] labels = Segmentation.ByKMeans(sample, width, tokens, (tags.Count, held), random, cancellation);

        // The second count is taken about the first one's means, and so has all its digits.
        var model = Blank(tags, 1);
        for (int pass = 0; pass < 2; pass++)
        {
            model = (ReadingModel)estimator.Maximise(model, Count(model, sample, labels, extra: 1));
        }

        return Split(model, labels, mixtures, random);
    }

    /// <summary>Makes each state a mixture, whose means are clusters of the state's own rows in the sample.</summary>
    public ReadingModel Split(ReadingModel model, int[] labels, int mixtures, Random random)
    {
        if (mixtures == 1)
        {
            return model;
        }

        var rowsOf = Enumerable.Range(0, labels.Length).ToLookup(row => labels[row]);
        var states = model.Emissions.States.Select((one, state) => Mixture(one[0].Density, [.. rowsOf[state]]));
        return (ReadingModel)model.With(model.Chain, new ReadingEmissions([.. states]));

        Component[] Mixture(Density whole, int[] rows)
        {
            var points = new Matrix(rows.Length, Scales.Length);
            for (int point = 0; point < rows.Length; point++)
            {
                Describe(rows[point], points[point]);
            }

            int[] clusters = rows.Length > 0 ? KMeans.Run(points, mixtures, pinned: null, random, cancellation) : [];
            var members = Enumerable.Range(0, rows.Length).ToLookup(point => clusters[point], point => rows[point]);
            var densities = Enumerable.Range(0, mixtures).Select(cluster => Near(whole, members[cluster]));
            return [.. densities.Select(density => new Component(1.0 / mixtures, density))];
        }

        // One more row, drawn from the whole state, keeps the components apart where the sample has too few.
        Density Near(Density whole, IEnumerable<int> rows)
        {
            var mean = whole.Draw(random).Select((drawn, column) =>
                rows.Select(row => sample.Readings[row][column])
                    .Where(value => !double.IsNaN(value))
                    .Append((drawn + whole.Mean[column]) / 2)
                    .Average()
            );
            return Density.Create(kind, [.. mean], whole.Spread) ?? whole;
        }
    }

    /// <summary>Adds a row in standard units; and, if the point has room, how far out each reading is.</summary>
    private void Describe(int row, Span<double> point)
    {
        for (int i = 0; i < point.Length; i++)
        {
            double value = Scales[i % Scales.Length].Standardise(sample.Readings[row][i % Scales.Length], Furthest);
            point[i] += i < Scales.Length ? value : Math.Abs(value);
        }
    }
}
