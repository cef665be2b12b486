using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>
/// The one rule for a matrix that should be positive semidefinite, in an objective or in a constraint. Its deficit is the least
/// share of its own diagonal that must be added to make it so. A tiny deficit is the arithmetic's, and is ignored. A small one
/// is taken for rounding in the data, and <see cref="RoundingBound"/> then says what it could do. A larger one is refused.
/// </summary>
internal sealed class Convexity(SparseMatrix pattern)
{
    public const double Negligible = 1e-9;

    /// <summary>
    /// Entries that are each off by this share of the diagonal, as with two or three digits, move an eigenvalue by about that
    /// times the root of a column's length. No length excuses more than the largest deficit.
    /// </summary>
    private const double EntryRounding = 0.01, LargestDeficit = 0.1;

    /// <summary>The limit for the methods that cannot bound what a deficit does.</summary>
    public const double SixDigits = 5e-5;

    /// <summary>The deficit is found to this factor.</summary>
    private const double Precision = 1.5;

    /// <summary>A dense factor costs less than ordering a sparse one, up to this cube of the order per entry.</summary>
    private const double DenseCubePerEntry = 1500;

    private readonly double[] toUnit = new double[pattern.Columns];
    private Supernodes? structure;
    private SupernodalLdl? factor;

    /// <summary>For the dense factor: the place of each column that has entries, and the number of those.</summary>
    private int[]? places;

    private int order;
    private double[] dense = [];
    private DenseKernels? kernels;

    /// <summary>Does now the set-up that the first matrix without a dominant diagonal would need.</summary>
    public void Prepare()
    {
        SetUp();

        // The kernels size their scratch on first use.
        if (kernels is not null)
        {
            StartDense(shift: 1);
            kernels.Cholesky(new MatrixView(dense, order, order));
        }
    }

    /// <summary>Checks an objective's matrix, which has the pattern, and notes its deficit on it.</summary>
    public void Require(SparseMatrix p, double largest = LargestDeficit)
    {
        for (int j = 0; j < p.Columns && p.Entries.Length > 0; j++)
        {
            if (p[j, j] < 0)
            {
                throw NotConvex($"its diagonal entry {j} is {p[j, j]}");
            }
        }

        double deficit = Deficit(p, p);
        p.Deficit = deficit <= largest ? deficit : throw NotConvex("it has a negative eigenvalue beyond any rounding");
    }

    /// <summary>
    /// The deficit of a symmetric matrix with the pattern, as a share of the diagonal of the units; 0 if it is negligible,
    /// and infinite if it is too large. Units of the diagonal's own keep one variable's size from hiding another's.
    /// </summary>
    public double Deficit(SparseMatrix p, SparseMatrix units)
    {
        for (int j = 0; j < p.Columns && p.Entries.Length > 0; j++)
        {
            double diagonal = units[j, j] is > 0 and double unit ? unit : p[j, j];
            toUnit[j] = diagonal > 0 ? 1 / Math.Sqrt(diagonal) : double.NaN;
        }

        double worst = 0, allowed = 0;
        for (int j = 0, at = 0; j < p.Columns; j++)
        {
            double excess = 0;
            allowed = Math.Max(allowed, Math.Min(LargestDeficit, EntryRounding * Math.Sqrt(p.Starts[j + 1] - at)));
            for (; at < p.Starts[j + 1]; at++)
            {
                excess += p.Indices[at] == j ? -Scaled(p, at, j) : Math.Abs(Scaled(p, at, j));
            }

            worst = Math.Max(worst, excess);
        }

        if (worst <= Negligible || (!double.IsNaN(worst) && Factors(p, Negligible)))
        {
            return 0;
        }

        if (double.IsNaN(worst) || !Factors(p, allowed))
        {
            return double.PositiveInfinity;
        }

        double fails = Negligible, holds = allowed;
        while (holds > Precision * fails)
        {
            double middle = Math.Sqrt(fails * holds);
            (fails, holds) = Factors(p, middle) ? (fails, middle) : (middle, holds);
        }

        return holds;
    }

    private static ArgumentException NotConvex(string reason) =>
        new($"The objective is not convex: the quadratic cost must be positive semidefinite, but {reason}.");

    private double Scaled(SparseMatrix p, int at, int j) =>
        p.Entries[at] == 0 ? 0 : p.Entries[at] * toUnit[p.Indices[at]] * toUnit[j];

    private void SetUp()
    {
        if (places is not null)
        {
            return;
        }

        places = new int[pattern.Columns];
        for (int j = 0; j < places.Length; j++)
        {
            places[j] = pattern.Starts[j] < pattern.Starts[j + 1] ? order++ : -1;
        }

        if ((double)order * order * order <= DenseCubePerEntry * pattern.Entries.Length)
        {
            dense = new double[order * order];
            kernels = DenseKernels.Create();
            return;
        }

        Graph graph = Graph.OfSymmetric(pattern);
        structure = new Supernodes(
            graph, new EliminationTree(graph, MinimumDegree.Order(graph)), [.. Enumerable.Repeat<sbyte>(1, graph.Size)]);
        factor = new SupernodalLdl(structure, DenseKernels.Create());
    }

    private bool Factors(SparseMatrix p, double shift)
    {
        SetUp();
        return kernels is null ? FactorsSparse(p, shift) : FactorsDense(p, shift);
    }

    private void StartDense(double shift)
    {
        Array.Clear(dense);
        for (int k = 0; k < order; k++)
        {
            dense[k * (order + 1)] = shift;
        }
    }

    private bool FactorsDense(SparseMatrix p, double shift)
    {
        StartDense(shift);
        int[] rows = p.Indices, placeOf = places!;
        for (int j = 0; j < p.Columns; j++)
        {
            for (int at = p.Starts[j + 1] - 1, first = p.Starts[j]; at >= first && rows[at] >= j; at--)
            {
                if (p.Entries[at] != 0)
                {
                    dense[(placeOf[j] * order) + placeOf[rows[at]]] += Scaled(p, at, j);
                }
            }
        }

        return kernels!.Cholesky(new MatrixView(dense, order, order));
    }

    private bool FactorsSparse(SparseMatrix p, double shift)
    {
        double[] values = factor!.Values;
        factor.Clear();
        for (int j = 0, at = 0; j < p.Columns; j++)
        {
            values[structure!.Locate(j, j)] = shift;
            for (; at < p.Starts[j + 1]; at++)
            {
                if (p.Indices[at] >= j)
                {
                    values[structure.Locate(p.Indices[at], j)] += Scaled(p, at, j);
                }
            }
        }

        return factor.Factor() && factor.ReplacedPivots == 0;
    }
}
