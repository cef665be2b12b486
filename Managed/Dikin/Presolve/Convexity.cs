using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Refuses a quadratic cost that is not positive semidefinite, since a stationary point of it is no optimum.</summary>
internal static class Convexity
{
    /// <summary>The relative error of entries written with six digits, as files often have them.</summary>
    private const double Rounding = 5e-6;

    public static void Require(SparseMatrix p)
    {
        int n = p.Columns;
        double[] roots = new double[n], spread = new double[n];
        for (int j = 0; j < n; j++)
        {
            roots[j] = p[j, j] >= 0 ? Math.Sqrt(p[j, j]) : throw NotConvex($"its diagonal entry {j} is {p[j, j]}");
        }

        // Scaled to a unit diagonal, so that no variable's units hide another's curvature.
        var lower = new TripletList();
        for (int j = 0; j < n; j++)
        {
            for (int at = p.Starts[j]; at < p.Starts[j + 1]; at++)
            {
                int i = p.Indices[at];
                if (i > j && p.Entries[at] != 0)
                {
                    double entry = p.Entries[at] / (roots[i] * roots[j]);
                    lower.Add(i, j, Math.Abs(entry) < 2 ? entry : throw NotConvex($"its entry ({i}, {j}) is too large for its diagonal"));
                    spread[i] += Math.Abs(entry);
                    spread[j] += Math.Abs(entry);
                }
            }
        }

        if (Vectors.MaxAbs(spread) > 1 && !Factors(lower.ToMatrix(n, n), spread))
        {
            throw NotConvex("it has a negative eigenvalue");
        }
    }

    private static bool Factors(SparseMatrix lower, double[] spread)
    {
        Graph graph = Graph.OfTriangle(lower);
        var structure = new Supernodes(graph, new EliminationTree(graph, MinimumDegree.Order(graph)), [.. spread.Select(_ => (sbyte)1)]);
        var factor = new SupernodalLdl(structure, DenseKernels.Create());
        for (int j = 0; j < lower.Columns; j++)
        {
            factor.Values[structure.Locate(j, j)] = 1 + (Rounding * (1 + spread[j]));
            for (int at = lower.Starts[j]; at < lower.Starts[j + 1]; at++)
            {
                factor.Values[structure.Locate(lower.Indices[at], j)] = lower.Entries[at];
            }
        }

        return factor.Factor() && factor.ReplacedPivots == 0;
    }

    private static ArgumentException NotConvex(string reason) =>
        new($"The objective is not convex: the quadratic cost must be positive semidefinite, but {reason}.");
}
