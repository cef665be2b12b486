using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// Maximizes xᵀAx over xᵢ = ±1, approximately. The relaxation maximizes Σ Aᵢⱼ⟨vᵢ, vⱼ⟩ over unit vectors, and its dual minimizes
/// Σ yᵢ with Diag(y) - A positive semidefinite. Random hyperplanes round the vectors, and local search improves the signs.
/// </summary>
public static class BooleanQuadratic
{
    /// <summary>The n × n arrays that the interior-point route holds.</summary>
    private const int DenseMatrices = 40;

    /// <summary>
    /// Returns signs and a bound, both valid whatever the status. The status and the gap are those of the relaxation.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is empty, not symmetric or not finite.</exception>
    public static BooleanSolution Solve(
        SparseMatrix matrix, RouteSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var run = new RouteRun(settings, allowLowRank: true, cancellation);
        Check(matrix);
        var bounds = new RelaxationBounds(matrix, run);
        Route route = run.Settings.Route;
        route = route != Route.Auto ? route : DenseIsAffordable(matrix.Rows, run) ? Route.InteriorPoint : Route.LowRank;
        (Status ended, int iterations) =
            bounds.Bracket.Gap == 0 ? (Status.Optimal, 0)
            : route == Route.InteriorPoint ? ByInteriorPoint(matrix, bounds, run)
            : route == Route.Subgradient ? SpectralAscent.Solve(matrix, bounds, run)
            : new LowRankAscent(matrix, bounds, run).Solve();
        (int[] signs, double value) = new SignSearch(matrix, run).Round(bounds.Vectors);
        Outcome outcome = run.Conclude(ended, bounds.Bracket, iterations);
        return new BooleanSolution(outcome with { Bracket = outcome.Bracket with { Objective = value } }, route, signs, bounds);
    }

    private static void Check(SparseMatrix a)
    {
        if (a.Rows != a.Columns || a.Rows == 0)
        {
            throw new ArgumentException($"The matrix is {a.Rows} × {a.Columns}; it must be square and not empty.");
        }

        if (!double.IsFinite(16.0 * a.Entries.Length * Vectors.MaxAbs(a.Entries)))
        {
            throw new ArgumentException("The matrix has an entry that is not finite, or so large that sums overflow.");
        }

        for (int j = 0; j < a.Columns; j++)
        {
            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                if (a[j, a.Indices[p]] != a.Entries[p])
                {
                    throw new ArgumentException($"The matrix is not symmetric at ({a.Indices[p]}, {j}); give both triangles.");
                }
            }
        }
    }

    /// <summary>The low-rank route is as accurate, so the dense one is not worth a long wait.</summary>
    private static bool DenseIsAffordable(double n, RouteRun run)
    {
        const double FlopsPerCube = 400, Patience = 20;
        return RouteRun.FitsInMemory(DenseMatrices * sizeof(double) * n * n)
            && run.FitsInTime(FlopsPerCube * n * n * n, Patience);
    }

    private static (Status, int) ByInteriorPoint(SparseMatrix a, RelaxationBounds bounds, RouteRun run)
    {
        int n = a.Rows;
        MemoryGuard.RequireArrays((double)n * n, DenseMatrices, "The interior-point route");
        var cone = new SemidefiniteCone(n);
        double unit = Vectors.MaxAbs(a.Entries);
        var b = new double[cone.Dimension];
        var diagonal = new TripletList(n);
        for (int j = 0; j < n; j++)
        {
            diagonal.Add(cone.IndexOf(j, j), j, -1);
            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                b[cone.IndexOf(a.Indices[p], j)] = -a.Entries[p] / unit * (a.Indices[p] == j ? 1 : Math.Sqrt(2));
            }
        }

        Solution solution = run.SolveConic(
            new Problem([.. Enumerable.Repeat(1.0, n)], diagonal.ToMatrix(b.Length, n), b, [cone]),
            info => info with { Objective = unit * info.DualObjective, DualObjective = unit * info.Objective });

        // Row i of the multiplier's Cholesky factor is vᵢ.
        var factor = new DenseMatrix(n, n);
        for (double shift = 1e-13; shift < 1; shift *= 100)
        {
            Svec.UnpackLower(solution.Z, factor);
            factor.AddToDiagonal(shift);
            if (run.Kernels.Cholesky(factor))
            {
                var vectors = new UnitVectors(n, n);
                factor.ClearUpper();
                factor.View.TransposeTo(vectors.Matrix);
                bounds.OfferVectors(vectors);
                break;
            }
        }

        bounds.OfferDiagonal(Array.ConvertAll(solution.X.ToArray(), y => unit * y));
        return (solution.Status, solution.Iterations);
    }
}
