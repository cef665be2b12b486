using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>The directions that keep some linear equalities, which may depend on one another.</summary>
internal sealed class Subspace
{
    private const double Dependent = 1e-11, Contradiction = 1e-9;

    private readonly List<double[]> normals = [];

    public Subspace(int dimension, IEnumerable<(double[] Row, double Value)> equalities)
    {
        Point = new double[dimension];
        foreach ((double[] row, double value) in equalities)
        {
            double error = value - Vectors.Dot(row, Point);
            if (normals.Count < dimension && TryExtend(normals, [.. row], Dependent))
            {
                Vectors.AddScaled(error / Vectors.Dot(row, normals[^1]), normals[^1], Point);
            }
            else
            {
                IsEmpty |= Math.Abs(error) > Contradiction * (Math.Abs(value) + (Vectors.Norm(row) * Vectors.Norm(Point)));
            }
        }

        if (normals.Count == 0)
        {
            Basis = DenseMatrix.Identity(dimension);
            return;
        }

        // While a direction is missing, some unit vector has at least 1/√n of its length left.
        List<double[]> all = [.. normals];
        for (int j = 0; j < dimension && all.Count < dimension; j++)
        {
            var unit = new double[dimension];
            unit[j] = 1;
            TryExtend(all, unit, 0.5 / Math.Sqrt(dimension));
        }

        Basis = new DenseMatrix(dimension, all.Count - normals.Count);
        for (int j = 0; j < Basis.Columns; j++)
        {
            all[normals.Count + j].CopyTo(Basis.Column(j));
        }
    }

    /// <summary>Orthonormal columns that span the subspace.</summary>
    public DenseMatrix Basis { get; }

    /// <summary>The shortest vector that meets the equalities.</summary>
    public double[] Point { get; }

    /// <summary>Whether the equalities contradict one another.</summary>
    public bool IsEmpty { get; }

    public void Project(Span<double> direction) => RemoveParts(normals, direction);

    private static void RemoveParts(List<double[]> units, Span<double> vector)
    {
        foreach (double[] unit in units)
        {
            Vectors.AddScaled(-Vectors.Dot(unit, vector), unit, vector);
        }
    }

    private static bool TryExtend(List<double[]> units, double[] vector, double leastShare)
    {
        Interruption.Check(units.Count, every: 32);
        double before = Vectors.Norm(vector);
        RemoveParts(units, vector);
        RemoveParts(units, vector);
        double after = Vectors.Norm(vector);
        if (after > leastShare * before)
        {
            Vectors.Scale(1 / after, vector, vector);
            units.Add(vector);
        }

        return after > leastShare * before;
    }
}
