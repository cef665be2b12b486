using Dikin.Cones;
using static Dikin.Modeling.CurvedVector;
using static Dikin.Modeling.ScalarExpression;

namespace Dikin.Modeling;

// The losses of statistics and the measures of risk.
public static partial class Functions
{
    /// <summary>log(1 + eˣ), the loss of logistic regression.</summary>
    public static Convex Logistic(Convex x) => Nonnegative(
        "Logistic", [NodeOf(x)], v => Softplus(v[0]), (rows, t, v) => BoundLogSumExp(rows, t, [0, v[0]]));

    /// <summary>
    /// x² while |x| is within the threshold M, and 2M|x| - M² beyond it, for an x that is affine, or convex and plainly
    /// nonnegative.
    /// </summary>
    /// <exception cref="ArgumentException">x is neither, or the threshold is not positive and finite.</exception>
    public static Convex Huber(Convex x, double threshold = 1)
    {
        if (threshold is not (> 0 and < double.PositiveInfinity))
        {
            throw new ArgumentException($"Huber needs a finite, positive threshold, not {threshold}.", nameof(threshold));
        }

        Node[] argument = [Unsigned(x, "Huber")];
        return new(new Infimum("Huber", argument, v => Loss(Math.Abs(v[0])), Split) { Setting = threshold }.Folded());

        double Loss(double size) => size <= threshold ? size * size : threshold * ((2 * size) - threshold);

        Convex Split(Assembler rows)
        {
            Affine inlier = rows.NewVariable();
            return Square(inlier) + (2 * threshold * Abs(new Affine(x.Node) - inlier));
        }
    }

    /// <summary>Σ xᵢ²/y, on y > 0.</summary>
    public static Convex QuadOverLin(AffineVector x, Concave y) => Nonnegative(
        "QuadOverLin",
        [.. AffineVector.NodesOf(x), NodeOf(y)],
        v => SquaresOver(PNorm(v[..^1], 2), y.Node.HasVariables ? Math.Max(v[^1], 0) : v[^1]),
        (rows, t, v) => rows.Add(new RotatedSecondOrderCone(v.Count + 1), [t, v[^1] / 2, .. v[..^1]]));

    /// <summary>x²/y, on y > 0.</summary>
    public static Convex QuadOverLin(Affine x, Concave y) => QuadOverLin([x], y);

    /// <summary>Σ xᵢⱼ²/y, on y > 0.</summary>
    public static Convex QuadOverLin(AffineMatrix x, Concave y) => QuadOverLin(AffineMatrix.Given(x).Entries, y);

    /// <summary>The sum of the k largest entries. A k that is not whole takes that share of the last one.</summary>
    /// <exception cref="ArgumentException">k is not positive, or is more than the number of entries.</exception>
    public static Convex SumLargest(ConvexVector x, double k) => new(SumOfLargest(ItemsOf(x), k));

    /// <summary>The sum of the k smallest entries. A k that is not whole takes that share of the last one.</summary>
    /// <exception cref="ArgumentException">k is not positive, or is more than the number of entries.</exception>
    public static Concave SumSmallest(ConcaveVector x, double k) => -new Convex(SumOfLargest(-ItemsOf(x), k));

    /// <summary>The conditional value at risk: the mean loss over the worst share 1 - level of the scenarios.</summary>
    /// <param name="losses">The loss in each scenario.</param>
    /// <param name="level">From 0, for the mean of all, to below 1; 0.95 takes the worst 5 %.</param>
    /// <param name="probabilities">A weight for each scenario, which is divided by their sum. By default they are equal.</param>
    /// <exception cref="ArgumentException">The level is out of range, or there is not one weight ≥ 0 for each loss.</exception>
    public static Convex CVaR(ConvexVector losses, double level, ReadOnlySpan<double> probabilities = default)
    {
        Node[] x = AtLeastOne(ItemsOf(losses), "CVaR");
        double[] weights = probabilities.IsEmpty ? [.. x.Select(_ => 1.0)] : [.. probabilities];
        double total = weights.Sum();
        if (level is not (>= 0 and < 1))
        {
            throw new ArgumentException($"CVaR needs a level from 0 to below 1, such as 0.95, not {level}.", nameof(level));
        }

        if (weights.Length != x.Length || weights.Min() < 0 || total is not (> 0 and < double.PositiveInfinity))
        {
            throw new ArgumentException(
                $"CVaR needs a finite, nonnegative probability for each of its {x.Length} losses, and not all may be zero.");
        }

        double[] caps = Array.ConvertAll(weights, weight => weight / total / (1 - level));
        return new(level == 0 ? WeightedSum.Of(caps, x) : WorstMixture("CVaR", x, caps, 1, level));
    }

    private static Node SumOfLargest(AffineVector x, double k) =>
        !(k > 0 && k <= x.Count) ? throw new ArgumentException($"{k} of {x.Count} entries cannot be summed.", nameof(k))
        : k == x.Count ? Sum(x).Node
        : WorstMixture("SumLargest", x.Nodes, [.. x.Nodes.Select(_ => 1.0)], k, k);

    /// <summary>
    /// The largest Σ θᵢxᵢ with 0 ≤ θᵢ ≤ capᵢ and Σ θᵢ = mass. By duality it is the least mass·α + Σ capᵢ(xᵢ - α)₊. If the caps
    /// added up to just the mass, α could fall without end, so the callers take that case as a plain sum.
    /// </summary>
    private static Node WorstMixture(string name, Node[] x, double[] caps, double mass, double setting)
    {
        return new FormulaAtom(name, x, Array.TrueForAll(x, term => term.IsNonnegative), Greedily, Bound) { Setting = setting }
            .Folded();

        void Bound(Assembler rows, Affine t, AffineVector v)
        {
            Affine quantile = rows.NewVariable();
            AffineVector excess = rows.NewVector(v.Count);
            rows.Require(excess >= 0);
            rows.Require(excess >= v - quantile);
            rows.Require((mass * quantile) + Dot(caps, excess) <= t);
        }

        double Greedily(ReadOnlySpan<double> v)
        {
            double sum = 0, left = mass;
            foreach ((double value, double cap) in v.ToArray().Zip(caps).OrderByDescending(pair => pair.First))
            {
                double share = Math.Min(cap, left);
                sum += share > 0 ? share * value : 0;
                left -= share;
            }

            return sum;
        }
    }

    private static double SquaresOver(double norm, double y) => y < 0 ? double.NaN : norm == 0 ? 0 : norm * (norm / y);

    /// <summary>log(1 + u) is taken as 2 atanh(u / (2 + u)), which keeps the digits of a tiny u.</summary>
    private static double Softplus(double x)
    {
        double u = Math.Exp(-Math.Abs(x));
        return Math.Max(x, 0) + (2 * Math.Atanh(u / (2 + u)));
    }
}
