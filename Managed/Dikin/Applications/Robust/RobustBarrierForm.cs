using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>
/// A robust problem as a function on two domains with barriers, for the step rules with proven bounds. y holds the entries of c,
/// and then those below the diagonal of Q, whose intervals have a width.
/// </summary>
internal sealed class RobustBarrierForm(IntervalGame game) : ISaddleFunction
{
    /// <summary>Halldórsson and Tütüncü's constant, which is below the one that the regularity gives.</summary>
    private const double Gamma = 1.69;
    private const double Margin = 1e-7;

    private readonly int[] costs = [.. Enumerable.Range(0, game.Size).Where(i => game.LowerCost[i] < game.UpperCost[i])];
    private readonly (int I, int J)[] pairs =
    [
        .. from j in Enumerable.Range(0, game.Size)
           from i in Enumerable.Range(0, game.Size)
           where i > j && game.Lower[i, j] < game.Upper[i, j]
           select (i, j),
    ];

    public int XDimension => game.Size;

    public int YDimension => costs.Length + pairs.Length;

    public double Regularity => 3;

    public static (Status, IntervalPlay?) Solve(IntervalGame game, RobustRegion region, SaddleRun run) =>
        new RobustBarrierForm(game).Solve(region, run);

    public double Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
    {
        IntervalPlay play = Play(x, y);
        double[] w = [.. play.X.Zip(game.Scale, (entry, scale) => entry * scale)];
        Span<double> pull = gradient[..XDimension];
        play.Q.Multiply(Op.None, w, pull);
        double value = Vectors.Dot(play.Cost, x) + (Vectors.Dot(w, pull) / 2);
        Vectors.Multiply(pull, game.Scale, pull);
        Vectors.AddScaled(1, play.Cost, pull);
        double[] rest = [.. costs.Select(i => play.X[i]), .. pairs.Select(pair => w[pair.I] * w[pair.J])];
        rest.CopyTo(gradient[XDimension..]);
        return value;
    }

    public void Hessian(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> hessian)
    {
        int n = XDimension, row = n;
        DenseMatrix q = Play(x, y).Q;
        var matrix = new MatrixView(hessian, n + YDimension, n + YDimension);
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                matrix[i, j] = game.Scale[i] * q[i, j] * game.Scale[j];
            }
        }

        foreach (int i in costs)
        {
            matrix[row++, i] = 1;
        }

        foreach ((int i, int j) in pairs)
        {
            matrix[row, i] = game.Scale[i] * game.Scale[j] * x[j];
            matrix[row++, j] = game.Scale[i] * game.Scale[j] * x[i];
        }

        Svec.MirrorLower(matrix);
    }

    private (Status, IntervalPlay?) Solve(RobustRegion region, SaddleRun run)
    {
        Solution deepest = Solver.Solve(Uncertainty(withMargin: true), run.Preparatory, run.Cancellation);
        if (deepest.Status != Status.Optimal || deepest.X[^1] < -Margin)
        {
            bool proved = deepest.Status == Status.Optimal;
            return (proved ? Status.PrimalInfeasible : run.Interrupted ?? Status.NumericalTrouble, null);
        }

        double margin = deepest.X[^1];
        Require.That(
            region.Kind == PolytopeKind.Solid && (margin > Margin || pairs.Length == 0),
            $"The rule {run.Rule} needs an interior, but " + (region.Kind == PolytopeKind.Solid
                ? "every semidefinite Q in the intervals is singular"
                : "the inequalities leave none") + ". The default rule does not.");

        // A step towards the midpoints leaves the bounds, and is too short to use up the margin.
        DenseMatrix middle = game.Midpoint();
        double[] centre =
            [.. costs.Select(i => (game.LowerCost[i] + game.UpperCost[i]) / 2), .. pairs.Select(pair => middle[pair.I, pair.J])];
        double[] y = [.. Bounds().Select((bound, k) => Math.Clamp(deepest.X[k], bound.Low, bound.High))];
        for (int k = 0; k < y.Length; k++)
        {
            y[k] = double.Lerp(y[k], centre[k], k < costs.Length ? 1 : margin / (2 * game.Size));
        }

        Problem set = Uncertainty(withMargin: false);
        var system = new DenseSaddleSystem(
            this, Decisions(region), new SaddleDomain(set.A, set.B, set.Cones, y), run.Kernels, Gamma,
            Math.Min(1, game.Magnitude(region.Interior)));
        Status reason = new SaddlePath(system, run, system.Best).Follow();
        return (reason, Play(system.Best.AsSpan(0, XDimension), system.Best.AsSpan(XDimension)));
    }

    private SaddleDomain Decisions(RobustRegion region)
    {
        int equalities = region.Equalities.Length, rows = equalities + game.B.Length;
        var entries = from i in Enumerable.Range(0, rows)
                      from j in Enumerable.Range(0, game.Size)
                      select (i, j, i < equalities ? region.Equalities[i].Row[j] : game.A[i - equalities, j]);
        return new SaddleDomain(
            SparseMatrix.FromTriplets(rows, game.Size, entries),
            [.. region.Equalities.Select(equality => equality.Value), .. game.B],
            Enumerable.Range(0, rows).Select(i => i < equalities ? (Cone)new ZeroCone(1) : new NonnegativeCone(1)),
            region.Interior);
    }

    private IEnumerable<(double Low, double High)> Bounds() => costs.Select(i => (game.LowerCost[i], game.UpperCost[i]))
        .Concat(pairs.Select(pair => (game.Lower[pair.I, pair.J], game.Upper[pair.I, pair.J])));

    /// <summary>The set of y; with a margin, the problem of maximizing the least eigenvalue of Q over it.</summary>
    private Problem Uncertainty(bool withMargin)
    {
        var entries = new TripletList();
        List<double> b = [];
        foreach ((double low, double high) in Bounds())
        {
            entries.Add(b.Count, b.Count / 2, 1);
            entries.Add(b.Count + 1, b.Count / 2, -1);
            b.AddRange(high, -low);
        }

        List<Cone> cones = b.Count == 0 ? [] : [new NonnegativeCone(b.Count)];
        if (withMargin || pairs.Length > 0)
        {
            var cone = new SemidefiniteCone(game.Size);
            var constant = new double[cone.Dimension];
            Svec.AddLower(1, Play([], new double[YDimension]).Q, constant);
            for (int k = 0; k < pairs.Length; k++)
            {
                entries.Add(b.Count + cone.IndexOf(pairs[k].I, pairs[k].J), costs.Length + k, -Svec.Root2);
            }

            for (int i = 0; withMargin && i < game.Size; i++)
            {
                entries.Add(b.Count + cone.IndexOf(i, i), YDimension, 1);
            }

            b.AddRange(constant);
            cones.Add(cone);
        }

        double[] cost = withMargin ? [.. new double[YDimension], -1] : new double[YDimension];
        return new Problem(cost, entries.ToMatrix(b.Count, cost.Length), [.. b], cones);
    }

    private IntervalPlay Play(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var play = new IntervalPlay(x.ToArray(), [.. game.LowerCost], game.Lower.Copy());
        for (int k = 0; k < costs.Length; k++)
        {
            play.Cost[costs[k]] = y[k];
        }

        for (int k = 0; k < pairs.Length; k++)
        {
            play.Q[pairs[k].I, pairs[k].J] = play.Q[pairs[k].J, pairs[k].I] = y[costs.Length + k];
        }

        return play;
    }
}
