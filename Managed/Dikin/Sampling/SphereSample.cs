namespace Dikin.Sampling;

/// <summary>Schurr's sample: independent points, uniform on the cone's part of the unit sphere, found by rejection.</summary>
internal static class SphereSample
{
    public const int LeastSize = 1000;

    private const double MostDraws = 1e9, MostCoordinates = 1e8;

    /// <summary>At least the given number of points; null if told to stop.</summary>
    /// <exception cref="ArgumentException">The sample would take too much memory, or too many draws.</exception>
    public static PointSet? Draw(Oracle oracle, int size, RandomStream random, Func<bool> shouldStop)
    {
        int n = oracle.Dimension;
        if ((double)size * n > MostCoordinates)
        {
            throw new ArgumentException(
                $"A sample of {size} points in dimension {n} is too large; the most is {(int)(MostCoordinates / n)}.");
        }

        PointSet points = new(n), trial = new(n);
        points.Resize((size + PointSet.Lanes - 1) / PointSet.Lanes);
        trial.Resize(1);
        long draws = 0;
        for (int found = 0; found < points.Count;)
        {
            if (shouldStop())
            {
                return null;
            }

            FillWithNormals(trial.Data, ref random);
            uint inside = oracle.ContainsGroup(trial.Data);
            for (int k = 0; k < PointSet.Lanes && found < points.Count; k++)
            {
                if (((inside >> k) & 1) != 0)
                {
                    CopyNormalized(trial, k, points, found++);
                }
            }

            if ((draws += PointSet.Lanes) / (found + 10.0) * size > MostDraws)
            {
                throw new ArgumentException(
                    $"Only {found} of {draws} points on the sphere fell in a cone of dimension {n}, "
                    + $"so rejection cannot find {size}. The walk has no such limit.");
            }
        }

        return points;
    }

    /// <summary>Box and Muller's method.</summary>
    private static void FillWithNormals(Span<double> values, ref RandomStream random)
    {
        for (int k = 0; k < values.Length; k += 2)
        {
            double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
            (double sin, double cos) = Math.SinCos(2 * Math.PI * random.NextDouble());
            (values[k], values[k + 1]) = (radius * sin, radius * cos);
        }
    }

    private static void CopyNormalized(PointSet from, int source, PointSet to, int target)
    {
        double squares = 0;
        for (int i = 0; i < from.Dimension; i++)
        {
            squares += from[source, i] * from[source, i];
        }

        for (int i = 0; i < from.Dimension; i++)
        {
            to[target, i] = from[source, i] / Math.Sqrt(squares);
        }
    }
}
