using Dikin.Applications;
using Dikin.Problems;
using Dikin.Subgradient;

namespace Dikin.Tests.Applications;

public class MinimaxTests
{
    [Test]
    public void TheSmallestCircleAroundARightTriangleSitsOnItsHypotenuse([Values] Weighting rule)
    {
        var sites = new SquaredDistances([(0, 0), (6, 0), (0, 8), (2, 2), (4, 3)]);
        MinimaxSolution circle = Minimax.Solve(sites, new() { Weighting = rule });
        double[] values = new double[5], x = new double[2];
        sites.Evaluate(circle.X, values);
        Assert.That((circle.Status, circle.Objective), Is.EqualTo((Status.Optimal, values.Max())));
        Assert.That((double[])[circle.Bound, 25, circle.Objective], Is.Ordered);
        Assert.That(circle.Objective, Is.AtMost(1.01 * circle.Bound));
        sites.MinimizeSum(circle.Weights, x);
        sites.Evaluate(x, values);
        Assert.That(values.Select((value, i) => value * circle.Weights[i]).Sum(), Is.EqualTo(circle.Bound).Within(1e-12));
    }

    [Test]
    public void AnOptimumOfZeroIsFound()
    {
        MinimaxSolution point = Minimax.Solve(new SquaredDistances([(0, 0), (0, 0)]));
        Assert.That((point.Status, point.Objective), Is.EqualTo((Status.Optimal, 0)));
    }

    private sealed class SquaredDistances((double X, double Y)[] sites) : IMinimaxProblem
    {
        public int Variables => 2;

        public int Components => sites.Length;

        public void MinimizeSum(ReadOnlySpan<double> weights, Span<double> x)
        {
            x.Clear();
            for (int i = 0; i < sites.Length; i++)
            {
                x[0] += weights[i] * sites[i].X;
                x[1] += weights[i] * sites[i].Y;
            }
        }

        public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
        {
            for (int i = 0; i < sites.Length; i++)
            {
                values[i] = Math.Pow(x[0] - sites[i].X, 2) + Math.Pow(x[1] - sites[i].Y, 2);
            }
        }
    }
}
