using System.Numerics.Tensors;

namespace Hmm.Training.Clustering;

/// <summary>Lloyd's algorithm from a k-means++ start. The distances to all the centres are a matrix product.</summary>
internal static class KMeans
{
    private const int MaxRounds = 25;

    /// <param name="points">[point, dimension], scaled so that each dimension counts as much as it should.</param>
    /// <param name="pinned">For each point the cluster that it must stay in, or -1; null if all are free.</param>
    /// <returns>The cluster of each point. With too few different points, some clusters are empty.</returns>
    public static int[] Run(Matrix points, int clusters, int[]? pinned, Random random, CancellationToken cancellation)
    {
        int[] labels = pinned is null ? [.. Enumerable.Repeat(-1, points.Rows)] : [.. pinned];
        var centres = new Matrix(clusters, points.Columns);
        Seed(points, centres, Centre(points, labels, centres), random, cancellation);
        int few = points.Rows / 500;
        for (int round = 0; round < MaxRounds && Assign(points, centres, labels, pinned, cancellation) > few; round++)
        {
            Centre(points, labels, centres);
        }

        return labels;
    }

    /// <summary>A few rounds from random centres, for so many clusters that k-means++ would take longer.</summary>
    /// <param name="clusters">No more than there are points.</param>
    public static Matrix Centres(Matrix points, int clusters, int rounds, Random random, CancellationToken cancellation)
    {
        var centres = new Matrix(clusters, points.Columns);
        int[] drawn = [.. Enumerable.Range(0, points.Rows)];
        random.Shuffle(drawn);
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            points[drawn[cluster]].CopyTo(centres[cluster]);
        }

        for (int round = 0; round < rounds; round++)
        {
            Centre(points, Nearest(points, centres, cancellation), centres);
        }

        return centres;
    }

    /// <returns>Each point's nearest centre.</returns>
    public static int[] Nearest(Matrix points, Matrix centres, CancellationToken cancellation)
    {
        int[] labels = new int[points.Rows];
        Assign(points, centres, labels, pinned: null, cancellation);
        return labels;
    }

    /// <summary>Moves each centre to the mean of its points, if it has any.</summary>
    /// <returns>How many each has.</returns>
    private static int[] Centre(Matrix points, int[] labels, Matrix centres)
    {
        int[] sizes = new int[centres.Rows];
        for (int point = 0; point < points.Rows; point++)
        {
            if (labels[point] is >= 0 and int cluster)
            {
                centres[cluster][..(sizes[cluster]++ == 0 ? points.Columns : 0)].Clear();
                Rows.Add(points.Padded(point), centres.Padded(cluster));
            }
        }

        for (int cluster = 0; cluster < sizes.Length; cluster++)
        {
            Distribution.Scale(centres[cluster], 1.0 / Math.Max(1, sizes[cluster]));
        }

        return sizes;
    }

    /// <summary>Gives each empty cluster a point, drawn by its squared distance from the centres so far.</summary>
    private static void Seed(Matrix points, Matrix centres, int[] sizes, Random random, CancellationToken cancellation)
    {
        double[]? nearest = null;
        foreach (int cluster in Enumerable.Range(0, centres.Rows).OrderBy(cluster => sizes[cluster] == 0))
        {
            cancellation.ThrowIfCancellationRequested();
            if (sizes[cluster] == 0)
            {
                int drawn = nearest is null ? -1 : Distribution.Draw(nearest, random);
                points[drawn >= 0 ? drawn : random.Next(points.Rows)].CopyTo(centres[cluster]);
            }

            nearest ??= [.. Enumerable.Repeat(double.MaxValue, points.Rows)];
            for (int point = 0; point < points.Rows; point++)
            {
                double distance = TensorPrimitives.Distance<double>(points[point], centres[cluster]);
                nearest[point] = Math.Min(nearest[point], distance * distance);
            }
        }
    }

    /// <summary>The nearest centre c to a point x is the one with the largest x · c - ½ c · c.</summary>
    /// <returns>How many points moved.</returns>
    private static int Assign(
        Matrix points,
        Matrix centres,
        int[] labels,
        int[]? pinned,
        CancellationToken cancellation
    )
    {
        const int Run = 64;
        var (across, some) = (new Matrix(points.Columns, centres.Rows), new Matrix(Run, points.Columns));
        var products = new Matrix(Run, centres.Rows);
        double[] halves = new double[centres.Rows];
        foreach (var (cluster, dimension, value) in centres.Cells())
        {
            (across[dimension, cluster], halves[cluster]) = (value, halves[cluster] + (0.5 * value * value));
        }

        int moved = 0;
        for (int first = 0; first < points.Rows; first += Run)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(Run, points.Rows - first);
            points.All.Slice(first * points.Stride, count * points.Stride).CopyTo(some.All);
            Products.Set(some, count, across, products, 0);
            for (int i = 0; i < count; i++)
            {
                TensorPrimitives.Subtract<double>(products[i], halves, products[i]);
                int best = pinned?[first + i] is >= 0 and int held ? held : Distribution.Mode(products[i]);
                (moved, labels[first + i]) = (moved + (best == labels[first + i] ? 0 : 1), best);
            }
        }

        return moved;
    }
}
