using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Saddle;

namespace Dikin.Applications;

/// <summary>
/// The ellipsoid of largest volume inside a polytope, as a saddle-point problem in its centre and one weight a facet.
/// </summary>
public static class InscribedEllipsoid
{
    /// <summary>
    /// Finds the largest ellipsoid in Ax ≤ b, or that there is none. Progress reports ln det and its upper bound.
    /// </summary>
    /// <exception cref="ArgumentException">Sizes disagree, a number is not finite, or a setting is out of range.</exception>
    public static EllipsoidSolution Solve(
        double[,] a, ReadOnlySpan<double> b, Settings? settings = null, StepRule rule = StepRule.LongStep,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(a);
        (int m, int n) = (a.GetLength(0), a.GetLength(1));
        Require.That(n > 0, "A has no columns.");
        double order = Math.Min(m, n * (n + 1.0) / 2);
        MemoryGuard.Require(
            sizeof(double) * ((5.0 * m * n) + (order * order)), $"An ellipsoid in {n} dimensions with {m} facets");
        DenseMatrix rows = Require.Matrix(a, m, n, "A");
        double[] sides = Require.Vector(b, m, nameof(b));
        var run = new SaddleRun(settings, rule, cancellation) { Share = 0.25 };
        var frame = new PolytopeFrame(rows, sides);
        frame.Locate(run);
        if (frame.Kind != PolytopeKind.Solid)
        {
            Status status = frame.Kind switch
            {
                PolytopeKind.Unknown => run.Interrupted ?? Status.NumericalTrouble,
                PolytopeKind.Unbounded => Status.DualInfeasible,
                _ => Status.PrimalInfeasible,
            };
            return new EllipsoidSolution { Status = status, Polytope = frame.Kind, Elapsed = run.Elapsed };
        }

        // At the analytic centre, with unit slacks, the path has y = (σ + 1/t)/2, and the σ are n/m on average.
        int facets = frame.Rows.Rows;
        var system = new EllipsoidSystem(frame.Rows, [.. Enumerable.Repeat(1.0, facets)], frame.LogDeterminant, run.Kernels);
        double t = rule == StepRule.LongStep ? (double)facets / n : 0.05 / Math.Sqrt(2 * facets * system.Gamma);
        double[] start = [.. new double[n], .. Enumerable.Repeat((((double)n / facets) + (1 / t)) / 2, facets)];
        Status reason = new SaddlePath(system, run, start).Follow(t);
        return Recover(rows, sides, frame, system, run, reason);
    }

    /// <summary>Takes the answer back to the user's coordinates, and sizes it there to touch the nearest facet.</summary>
    private static EllipsoidSolution Recover(
        DenseMatrix a, double[] b, PolytopeFrame frame, EllipsoidSystem system, SaddleRun run, Status reason)
    {
        int n = a.Columns;
        double[] centre = [.. frame.Origin];
        frame.Transform.MultiplyAdd(1, Op.None, system.BestCentre, centre);
        DenseMatrix axes = frame.Transform.Copy(), directions = new(n, n), matrix = new(n, n);
        run.Kernels.SolveRight(system.BestFactor, Op.Transpose, axes);
        MakeColumnsOrthogonal(axes);
        var lengths = new double[n];
        for (int j = 0; j < n; j++)
        {
            lengths[j] = Vectors.Norm(axes.Column(j));
            Vectors.Scale(1 / lengths[j], axes.Column(j), directions.Column(j));
        }

        run.Kernels.GemmLower(1, axes, Op.None, directions, Op.Transpose, 0, matrix);
        Svec.MirrorLower(matrix);
        double size = Fit(a, b, centre, matrix);
        Vectors.Scale(size, matrix.Data, matrix.Data);
        Vectors.Scale(size, lengths, lengths);
        var estimate = Estimate.Between(lengths.Sum(Math.Log), run.Best.Bound);
        return !double.IsFinite(estimate.Objective)
            ? new EllipsoidSolution { Status = Status.NumericalTrouble, Iterations = run.Iterations, Elapsed = run.Elapsed }
            : new EllipsoidSolution
            {
                Status = run.Conclude(reason, estimate.Error),
                Polytope = PolytopeKind.Solid,
                Centre = centre,
                Matrix = matrix.ToArray(),
                SemiAxes = lengths.OrderDescending().ToArray(),
                Objective = estimate.Objective,
                Bound = double.IsNaN(estimate.Bound) ? double.PositiveInfinity : Math.Max(estimate.Bound, estimate.Objective),
                Iterations = run.Iterations,
                Elapsed = run.Elapsed,
            };
    }

    /// <summary>The largest multiple of the ellipsoid that stays inside, with room for the rounding of this very test.</summary>
    private static double Fit(DenseMatrix a, double[] b, double[] centre, DenseMatrix matrix)
    {
        const double Rounding = 4e-16;
        double size = double.PositiveInfinity;
        double[] largest = [.. Enumerable.Range(0, a.Columns).Select(j => Vectors.MaxAbs(matrix.Column(j)))];
        double[] row = new double[a.Columns], image = new double[a.Columns];
        for (int i = 0; i < a.Rows; i++)
        {
            double terms = Math.Abs(b[i]);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = a[i, j];
                terms += Math.Abs(row[j] * centre[j]);
            }

            if (Vectors.MaxAbs(row) is > 0 and var unit)
            {
                double slack = b[i] - Vectors.Dot(row, centre) - (Rounding * terms);
                Vectors.Scale(1 / unit, row, row);
                matrix.Multiply(Op.None, row, image);
                double reach = Vectors.Norm(image), spread = 0;
                for (int j = 0; j < row.Length; j++)
                {
                    spread += Math.Abs(row[j]) * largest[j];
                }

                size = Math.Min(size, slack / unit / (reach + (Rounding * (reach + spread))));
            }
        }

        return size;
    }

    /// <summary>
    /// Rotates pairs of columns until all are orthogonal, which leaves the ellipsoid as it is. An eigensolver on the Gram matrix
    /// would lose the short axes of a stretched one.
    /// </summary>
    private static void MakeColumnsOrthogonal(DenseMatrix axes)
    {
        const int MostSweeps = 60;
        const double Orthogonal = 1e-15;
        var saved = new double[axes.Rows];
        bool rotated = true;
        for (int sweep = 0; sweep < MostSweeps && rotated; sweep++)
        {
            rotated = false;
            for (int j = 0; j < axes.Columns; j++)
            {
                for (int k = 0; k < j; k++)
                {
                    Span<double> u = axes.Column(k), v = axes.Column(j);
                    double uu = Vectors.Dot(u, u), vv = Vectors.Dot(v, v), uv = Vectors.Dot(u, v);
                    if (Math.Abs(uv) > Orthogonal * Math.Sqrt(uu) * Math.Sqrt(vv))
                    {
                        double ratio = (vv - uu) / (2 * uv),
                            tan = Math.CopySign(1, ratio) / (Math.Abs(ratio) + double.Hypot(1, ratio));
                        double cos = 1 / Math.Sqrt(1 + (tan * tan));
                        u.CopyTo(saved);
                        Vectors.AddScaled(-tan, v, u);
                        Vectors.AddScaled(tan, saved, v);
                        Vectors.Scale(cos, u, u);
                        Vectors.Scale(cos, v, v);
                        rotated = true;
                    }
                }
            }
        }
    }
}
