using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>Large sparse programs over x ≥ 0 with a planted optimum.</summary>
internal static class SparsePrograms
{
    /// <param name="equalities">The first rows.</param>
    /// <param name="inequalities">The next rows, of which half are tight.</param>
    /// <param name="variables">Half are 0 at the optimum.</param>
    /// <param name="reach">A variable's three rows lie within this distance of each other.</param>
    /// <param name="curvature">The diagonal of the quadratic cost.</param>
    public static (Problem Problem, double Optimum) Plant(
        int equalities, int inequalities, int variables, int reach, double curvature = 0)
    {
        var random = new Random(1);
        int rows = equalities + inequalities;
        List<(int Row, int Column, double Value)> entries = [];
        double[] x = new double[variables], q = new double[variables], b = new double[rows + variables];
        var z = new double[rows + variables];
        for (int i = 0; i < rows; i++)
        {
            (z[i], b[i]) = i < equalities ? (random.Normal(), 0)
                : random.Next(2) == 0 ? (random.Between(0.5, 2), 0.0) : (0, random.Between(0.5, 2));
        }

        for (int j = 0; j < variables; j++)
        {
            (x[j], z[rows + j]) = random.Next(2) == 0 ? (random.Between(0.5, 2), 0.0) : (0, random.Between(0.5, 2));
            entries.Add((rows + j, j, -1));
            q[j] = z[rows + j] - (curvature * x[j]);
            for (int k = 0; k < 3; k++)
            {
                (int i, double a) = ((j + (k == 0 ? 0 : random.Next(reach))) % rows, random.Between(0.5, 2));
                entries.Add((i, j, a));
                b[i] += a * x[j];
                q[j] -= a * z[i];
            }
        }

        SparseMatrix p = SparseMatrix.FromTriplets(
            variables, variables, Enumerable.Range(0, curvature > 0 ? variables : 0).Select(j => (j, j, curvature)));
        var problem = new Problem(
            q, SparseMatrix.FromTriplets(rows + variables, variables, entries), b,
            [new ZeroCone(equalities), new NonnegativeCone(inequalities + variables)], p);
        return (problem, q.Dot(x) + (curvature * x.Dot(x) / 2));
    }
}
