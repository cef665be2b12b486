using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Complementarity;

/// <summary>
/// A problem restated in units that come from its data alone. Rows and columns in very different units leave a monotone
/// problem sufficient, but give each product yⱼzⱼ a unit of its own, and a path that keeps them equal then takes tiny steps.
/// </summary>
internal sealed class BalancedPairs
{
    private BalancedPairs(ComplementarityProblem given, double[] rows, double[] ofY, double[] ofZ)
    {
        (Rows, OfY, OfZ) = (rows, ofY, ofZ);
        Problem = new ComplementarityProblem(
            Scaled(given.M, ofY), Scaled(given.N, ofZ), [.. given.RightSide.Zip(rows, (q, row) => q * row)], given.FreeVariables);
    }

    public ComplementarityProblem Problem { get; }

    /// <summary>The factors on the given problem's rows.</summary>
    public double[] Rows { get; }

    /// <summary>The given problem's y over this one's.</summary>
    public double[] OfY { get; }

    public double[] OfZ { get; }

    /// <summary>The largest unit of a product over the least.</summary>
    public double Spread => Enumerable.Range(0, OfY.Length).Skip(Problem.FreeVariables).Select(j => OfY[j] * OfZ[j]).ToArray()
        is [_, ..] units ? units.Max() / units.Min() : 1;

    public static BalancedPairs Of(ComplementarityProblem given)
    {
        int n = given.Size;
        (SparseMatrix m, SparseMatrix other) = (given.M, given.N);
        var both = new SparseMatrix(
            n, 2 * n, [.. m.Starts[..n], .. other.Starts.Select(start => start + m.Entries.Length)],
            [.. m.Indices, .. other.Indices], [.. m.Entries, .. other.Entries]);

        // The right side is left out of the fit, as its entries follow the solution and not the units.
        var rows = new Problem(SparseMatrix.Zero(2 * n, 2 * n), new double[2 * n], both, new double[n], [new ZeroCone(n)], 0);
        double[] ofRows = new double[n], columns = new double[2 * n];
        new LogarithmicFit(rows, new double[n], new double[n]).Find(ofRows, columns, new double[both.Entries.Length]);
        double size = given.RightSide.Zip(ofRows, (q, row) => Math.Abs(q) * row).Max();
        Vectors.Scale(1 / size, ofRows, ofRows);
        Vectors.Scale(size, columns, columns);
        return new BalancedPairs(given, ofRows, columns[..n], columns[n..]);
    }

    /// <summary>The same rows, with the products in the units that they were given in.</summary>
    public BalancedPairs WithGivenProducts(ComplementarityProblem given)
    {
        double common = Math.Exp(OfY.Zip(OfZ, (y, z) => Math.Log(y * z)).Average());
        double[] shares = [.. OfY.Zip(OfZ, (y, z) => Math.Sqrt(common / (y * z)))];
        return new(given, Rows, [.. OfY.Zip(shares, (y, share) => y * share)], [.. OfZ.Zip(shares, (z, share) => z * share)]);
    }

    private SparseMatrix Scaled(SparseMatrix matrix, double[] columns)
    {
        SparseMatrix scaled = matrix.CopyValues();
        for (int j = 0, at = 0; j < columns.Length; j++)
        {
            for (; at < scaled.Starts[j + 1]; at++)
            {
                scaled.Entries[at] *= Rows[scaled.Indices[at]] * columns[j];
            }
        }

        return scaled;
    }
}
