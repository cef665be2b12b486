using Dikin.Dense;
using Dikin.Problems;
using Dikin.Saddle;

namespace Dikin.Applications;

/// <summary>
/// Minimize the worst case of cᵀx + ½xᵀQx subject to rowLower ≤ Ax ≤ rowUpper. The entries of c and Q are known only to lie in
/// intervals, and Q is positive semidefinite. Immutable.
/// </summary>
public sealed class RobustQuadraticProgram
{
    /// <summary>Every step rule holds at least this many matrices the size of Q.</summary>
    private const int Squares = 20;

    private const double Rounding = 1e-10;

    private readonly double[] lowerCost, upperCost, rowLower, rowUpper;
    private readonly DenseMatrix lower, upper, a;

    /// <summary>Checks and copies the data. An interval may have no width, and neither bound on Q need be semidefinite.</summary>
    /// <param name="lowerCost">The lower bounds on c.</param>
    /// <param name="upperCost">The upper bounds on c.</param>
    /// <param name="lowerQuadratic">The symmetric lower bounds on Q.</param>
    /// <param name="upperQuadratic">The symmetric upper bounds on Q.</param>
    /// <param name="a">The constraint matrix; null for none.</param>
    /// <param name="rowLower">The lower bound of each row, or -∞.</param>
    /// <param name="rowUpper">The upper bound of each row, or +∞. Equal bounds make an equality.</param>
    /// <exception cref="ArgumentException">
    /// Sizes disagree, a number is not finite, or an interval on c or Q is reversed.
    /// </exception>
    public RobustQuadraticProgram(
        ReadOnlySpan<double> lowerCost, ReadOnlySpan<double> upperCost, double[,] lowerQuadratic, double[,] upperQuadratic,
        double[,]? a = null, ReadOnlySpan<double> rowLower = default, ReadOnlySpan<double> rowUpper = default)
    {
        int n = lowerCost.Length;
        int m = a?.GetLength(0) ?? 0;
        Require.That(n > 0, "There are no variables.");
        this.lowerCost = Require.Vector(lowerCost, n, nameof(lowerCost));
        this.upperCost = Require.Vector(upperCost, n, nameof(upperCost));
        lower = Require.Symmetric(lowerQuadratic, n, nameof(lowerQuadratic));
        upper = Require.Symmetric(upperQuadratic, n, nameof(upperQuadratic));
        Require.Ordered(this.lowerCost, this.upperCost, i => $"c[{i}]");
        Require.Ordered(lower.Data, upper.Data, k => $"Q[{k / n}, {k % n}]");
        this.a = a is null ? new DenseMatrix(0, n) : Require.Matrix(a, m, n, nameof(a));
        (this.rowLower, this.rowUpper) = (rowLower.ToArray(), rowUpper.ToArray());
        Require.That(
            rowLower.Length == m && rowUpper.Length == m,
            $"A has {m} rows, but their bounds have {rowLower.Length} and {rowUpper.Length} entries.");
        Require.That(
            this.rowLower.All(bound => bound < double.PositiveInfinity)
            && this.rowUpper.All(bound => bound > double.NegativeInfinity),
            "A row's bound is NaN, or infinite on the wrong side.");
    }

    /// <summary>
    /// Solves the problem. The gap is relative to the objective or, where that is near 0, to the size of its terms.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A setting is out of range, or the rule is not the default and the constraints or the intervals leave no interior.
    /// </exception>
    public RobustSolution Solve(
        Settings? settings = null, StepRule rule = StepRule.LongStep, CancellationToken cancellation = default) =>
        Solve(new SaddleRun(settings, rule, cancellation));

    internal RobustSolution Solve(SaddleRun run)
    {
        int n = lowerCost.Length;
        MemoryGuard.RequireArrays((double)n * n, Squares, $"A robust problem in {n} variables");
        double[] scale = [.. Enumerable.Range(0, n).Select(i => Math.Sqrt(upper[i, i]))];
        var region = new RobustRegion(a, rowLower, rowUpper, run);
        DenseMatrix low = DenseMatrix.Identity(n), high = DenseMatrix.Identity(n);
        if (!TryScale(scale, low, high))
        {
            return Failure(run, Status.PrimalInfeasible, RobustInfeasibility.NoSemidefiniteMatrix);
        }

        if (region.Kind is PolytopeKind.Empty or PolytopeKind.Unknown)
        {
            return region.Kind == PolytopeKind.Empty
                ? Failure(run, Status.PrimalInfeasible, RobustInfeasibility.Constraints)
                : Failure(run, run.Interrupted ?? Status.NumericalTrouble, RobustInfeasibility.None);
        }

        var game = new IntervalGame(lowerCost, upperCost, low, high, scale, region.A, region.B, region.Plane);
        (Status reason, IntervalPlay? play) = run.Rule == StepRule.LongStep
            ? Follow(game, region, run)
            : RobustBarrierForm.Solve(game, region, run);
        if (play is null || reason is Status.PrimalInfeasible or Status.DualInfeasible)
        {
            return Failure(
                run, reason,
                reason == Status.PrimalInfeasible ? RobustInfeasibility.NoSemidefiniteMatrix : RobustInfeasibility.None);
        }

        var worst = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                worst[i, j] = Math.Clamp(play.Q[i, j] * (scale[i] * scale[j]), lower[i, j], upper[i, j]);
            }
        }

        return new RobustSolution
        {
            Status = run.Conclude(reason, run.Best.Error),
            X = play.X,
            WorstCost = play.Cost,
            WorstQuadratic = worst,
            Objective = run.Best.Objective,
            Bound = run.Best.DualResidual <= run.Settings.Tolerance
                ? Math.Min(run.Best.Bound, run.Best.Objective)
                : double.NegativeInfinity,
            Iterations = run.Iterations,
            Elapsed = run.Elapsed,
        };
    }

    private static (Status, IntervalPlay?) Follow(IntervalGame game, RobustRegion region, SaddleRun run)
    {
        var method = new IntervalMethod(game, region.Start(game, run), run);
        return (method.Run(), method.Best);
    }

    private static RobustSolution Failure(SaddleRun run, Status status, RobustInfeasibility cause) =>
        new() { Status = status, Infeasibility = cause, Iterations = run.Iterations, Elapsed = run.Elapsed };

    /// <summary>
    /// Writes the bounds on the correlations, which Q ⪰ 0 confines to [-1, 1]. False if an interval misses that.
    /// </summary>
    private bool TryScale(double[] scale, DenseMatrix low, DenseMatrix high)
    {
        for (int j = 0; j < scale.Length; j++)
        {
            for (int i = 0; i < j; i++)
            {
                double most = scale[i] * scale[j];
                if (!(Math.Max(lower[i, j], -upper[i, j]) <= (1 + Rounding) * most))
                {
                    return false;
                }

                low[i, j] = low[j, i] = most == 0 ? 0 : Math.Clamp(lower[i, j] / most, -1, 1);
                high[i, j] = high[j, i] = most == 0 ? 0 : Math.Clamp(upper[i, j] / most, -1, 1);
            }
        }

        return !scale.Any(double.IsNaN);
    }
}
