using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Refuses a quadratic cost that is not positive semidefinite, since a stationary point of it is no optimum.</summary>
internal sealed class Convexity(SparseMatrix pattern)
{
    /// <summary>The relative error of entries written with six digits, as files often have them.</summary>
    private const double Rounding = 5e-6;

    private readonly double[] toUnit = new double[pattern.Columns], spread = new double[pattern.Columns];
    private Supernodes? structure;
    private SupernodalLdl? factor;

    /// <summary>Does now the set-up that the first matrix without a dominant diagonal would need.</summary>
    public void Prepare()
    {
        if (structure is null)
        {
            Graph graph = Graph.OfSymmetric(pattern);
            structure = new Supernodes(
                graph, new EliminationTree(graph, MinimumDegree.Order(graph)), [.. Enumerable.Repeat<sbyte>(1, graph.Size)]);
            factor = new SupernodalLdl(structure, DenseKernels.Create());
        }
    }

    /// <summary>
    /// Checks a symmetric matrix with the pattern, scaled to a unit diagonal so that no variable's units hide another's.
    /// </summary>
    public void Require(SparseMatrix p)
    {
        for (int j = 0; j < p.Columns && p.Entries.Length > 0; j++)
        {
            toUnit[j] = p[j, j] >= 0 ? 1 / Math.Sqrt(p[j, j]) : throw NotConvex($"its diagonal entry {j} is {p[j, j]}");
        }

        for (int j = 0, at = 0; j < p.Columns; j++)
        {
            for (spread[j] = 0; at < p.Starts[j + 1]; at++)
            {
                double size = p.Indices[at] == j ? 0 : Math.Abs(Scaled(p, at, j));
                spread[j] += size < 2 ? size : throw NotConvex($"its entry ({p.Indices[at]}, {j}) is too large for its diagonal");
            }
        }

        if (Vectors.MaxAbs(spread) > 1 && !Factors(p))
        {
            throw NotConvex("it has a negative eigenvalue");
        }
    }

    private static ArgumentException NotConvex(string reason) =>
        new($"The objective is not convex: the quadratic cost must be positive semidefinite, but {reason}.");

    private double Scaled(SparseMatrix p, int at, int j) =>
        p.Entries[at] == 0 ? 0 : p.Entries[at] * toUnit[p.Indices[at]] * toUnit[j];

    private bool Factors(SparseMatrix p)
    {
        Prepare();
        double[] values = factor!.Values;
        Array.Clear(values);
        for (int j = 0, at = 0; j < p.Columns; j++)
        {
            values[structure!.Locate(j, j)] = 1 + (Rounding * (1 + spread[j]));
            for (; at < p.Starts[j + 1]; at++)
            {
                if (p.Indices[at] > j)
                {
                    values[structure.Locate(p.Indices[at], j)] = Scaled(p, at, j);
                }
            }
        }

        return factor.Factor() && factor.ReplacedPivots == 0;
    }
}
