namespace Hmm.Metrics;

/// <summary>The assignment problem, by the Hungarian method: a shortest augmenting path for each row in turn.</summary>
internal static class Assignment
{
    /// <summary>The largest total gain from pairing rows and columns, each at most once. No gain is negative.</summary>
    public static double Largest(int rows, int columns, Func<int, int, double> gain)
    {
        if (rows > columns)
        {
            return Largest(columns, rows, (row, column) => gain(column, row));
        }

        // The last column is imaginary: it holds the row being placed. Prices keep every reduced cost at 0 or above.
        double[] rowPrice = new double[rows];
        double[] columnPrice = new double[columns + 1];
        int[] owner = [.. Enumerable.Repeat(-1, columns + 1)];
        for (int row = 0; row < rows; row++)
        {
            double[] distance = [.. Enumerable.Repeat(double.PositiveInfinity, columns + 1)];
            int[] cameFrom = new int[columns + 1];
            bool[] reached = new bool[columns + 1];
            int column = columns;
            for (owner[column] = row; owner[column] >= 0;)
            {
                reached[column] = true;
                int nearest = -1;
                foreach (int next in Enumerable.Range(0, columns).Where(next => !reached[next]))
                {
                    double cost = -gain(owner[column], next) - rowPrice[owner[column]] - columnPrice[next];
                    (distance[next], cameFrom[next]) =
                        cost < distance[next] ? (cost, column) : (distance[next], cameFrom[next]);
                    nearest = nearest < 0 || distance[next] < distance[nearest] ? next : nearest;
                }

                Reprice(distance[nearest], distance, reached);
                column = nearest;
            }

            for (; column != columns; column = cameFrom[column])
            {
                owner[column] = owner[cameFrom[column]];
            }
        }

        return Enumerable
            .Range(0, columns)
            .Where(column => owner[column] >= 0)
            .Sum(column => gain(owner[column], column));

        void Reprice(double step, double[] distance, bool[] reached)
        {
            for (int column = 0; column <= columns; column++)
            {
                distance[column] -= step;
                if (reached[column])
                {
                    rowPrice[owner[column]] += step;
                    columnPrice[column] -= step;
                }
            }
        }
    }
}
