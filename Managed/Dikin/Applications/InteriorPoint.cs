using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>
/// Finds a point strictly inside Ax ≤ b by maximizing the least slack. A thin polytope looks flat to one linear program, so the
/// search zooms in on each answer until it is inside, or the rounding of the data is reached.
/// </summary>
internal static class InteriorPoint
{
    private const double Rounding = 2e-14, ClearlyOutside = 1e-6, Far = 1e7;
    private const int Zooms = 6;

    /// <summary>Solid here means only that the point is inside. A flat polytope gets a point on it.</summary>
    /// <param name="a">Rows whose lengths are about 1.</param>
    /// <param name="b">The right side.</param>
    /// <param name="run">The limits.</param>
    /// <param name="x">A first guess, and the result.</param>
    /// <param name="sizes">The sizes of the terms that b was summed from, which set its rounding; null for b itself.</param>
    public static PolytopeKind Find(DenseMatrix a, double[] b, SaddleRun run, double[] x, double[]? sizes = null)
    {
        double[] slack = new double[a.Rows], noise = new double[a.Rows];
        IEnumerable<int> rows = Enumerable.Range(0, a.Rows);
        for (int zoom = 0; ; zoom++)
        {
            for (int i = 0; i < a.Rows; i++)
            {
                slack[i] = b[i];
                noise[i] = Rounding * (sizes?[i] ?? Math.Abs(b[i]));
                for (int j = 0; j < a.Columns; j++)
                {
                    slack[i] -= a[i, j] * x[j];
                    noise[i] += Rounding * Math.Abs(a[i, j] * x[j]);
                }
            }

            if (rows.All(i => slack[i] > noise[i]))
            {
                return PolytopeKind.Solid;
            }

            if (zoom == Zooms)
            {
                return PolytopeKind.Flat;
            }

            // The length that matters is the worst violation or, from the boundary, the distance to the next facet.
            double length = rows.Any(i => slack[i] < -noise[i])
                ? rows.Where(i => slack[i] < -noise[i]).Max(i => -slack[i])
                : rows.Where(i => slack[i] > noise[i]).Select(i => slack[i]).DefaultIfEmpty(Math.Max(1, Vectors.MaxAbs(x))).Min();
            length = Math.Max(length, 10 * rows.Where(i => slack[i] <= noise[i]).Max(i => noise[i]));
            int[] near = [.. rows.Where(i => slack[i] < Far * length)];
            Solution solution = Solver.Solve(LeastSlack(a, slack, near, length), run.Preparatory, run.Cancellation);
            if (solution.Status is not (Status.Optimal or Status.NearOptimal))
            {
                return PolytopeKind.Unknown;
            }

            double doubt = near.Select((i, k) => solution.Z[k] * noise[i]).Sum() / length;
            if (solution.Status == Status.Optimal && solution.X[^1] < -ClearlyOutside - doubt)
            {
                return PolytopeKind.Empty;
            }

            Vectors.AddScaled(length, solution.X[..^1], x);
        }
    }

    /// <summary>
    /// Looks for a point inside by least squares on the rows that are nearly violated. On a roomy polytope that takes a few small
    /// factorizations, far less than the linear program. Leaves x as it is on failure.
    /// </summary>
    public static void Guess(DenseMatrix a, double[] b, SaddleRun run, double[] x)
    {
        const int MostSteps = 25;
        const double Margin = 0.1, Ridge = 1e-8, ClearlyInside = 1e-9;
        DenseMatrix active = new(a.Rows, a.Columns), gram = new(a.Columns, a.Columns);
        double[] trial = [.. x], excess = new double[a.Rows], step = new double[a.Columns];
        for (int steps = 0; steps < MostSteps && a.Rows > 0 && run.Interrupted is null; steps++)
        {
            Vectors.Scale(-1, b, excess);
            a.MultiplyAdd(1, Op.None, trial, excess);
            double worst = excess.Max();
            if (!(worst > 0))
            {
                if (worst < -ClearlyInside * Vectors.Norm(trial))
                {
                    trial.CopyTo(x, 0);
                }

                return;
            }

            a.ScaleRows(Array.ConvertAll(excess, value => value > -Margin * worst ? 1.0 : 0), active);
            run.Kernels.Syrk(1, active, Op.Transpose, 0, gram);
            gram.AddToDiagonal(Ridge);
            if (!run.Kernels.Cholesky(gram))
            {
                return;
            }

            active.Multiply(Op.Transpose, Array.ConvertAll(excess, value => value + (Margin * worst)), step);
            gram.SolveFactored(step);
            Vectors.AddScaled(-1, step, trial);
        }
    }

    /// <summary>Maximize r ≤ 1 subject to Ad + r ≤ slack/length, on some rows.</summary>
    private static Problem LeastSlack(DenseMatrix a, double[] slack, int[] rows, double length)
    {
        int n = a.Columns;
        var entries = new TripletList();
        for (int j = 0; j <= n; j++)
        {
            for (int k = 0; k < rows.Length; k++)
            {
                if (j == n || a[rows[k], j] != 0)
                {
                    entries.Add(k, j, j == n ? 1 : a[rows[k], j]);
                }
            }
        }

        entries.Add(rows.Length, n, 1);
        return new Problem(
            [.. new double[n], -1], entries.ToMatrix(rows.Length + 1, n + 1), [.. rows.Select(i => slack[i] / length), 1],
            [new NonnegativeCone(rows.Length + 1)]);
    }
}
