using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Tests.Sampling;

public class MonteCarloSumsTests
{
    [Test]
    public void MatchesThePlainSums([Values(1, 2, 3, 5, 8, 13, 22, 32)] int n, [Values(2, 4, 8)] int width) =>
        Compare(RandomPoints(n, groups: 11, _ => 1), width);

    [Test]
    public void SurvivesWeightsThatWouldOverflow([Values(1e-40, 1e40)] double scale) =>
        Compare(RandomPoints(21, groups: 16, point => point < 300 ? scale : 1 / scale), width: 4);

    [Test]
    public void RefusesAPointOnTheWrongSideOfZ()
    {
        PointSet points = RandomPoints(3, groups: 9, point => point == 270 ? -1 : 1);
        var hessian = new MatrixView(new double[9], 3, 3);
        Assert.That(MonteCarloSums.Create(3).Evaluate(points, [1, 1, 1], new double[3], hessian), Is.False);
    }

    private static PointSet RandomPoints(int n, int groups, Func<int, double> scale)
    {
        var random = new Random(n);
        var points = new PointSet(n);
        points.Resize(groups);
        for (int k = 0; k < points.Count * n; k++)
        {
            points[k / n, k % n] = scale(k / n) * (0.1 + random.NextDouble());
        }

        return points;
    }

    private static void Compare(PointSet points, int width)
    {
        int n = points.Dimension;
        double[] z = [.. Enumerable.Range(0, n).Select(i => 1 + (0.1 * i))], gradient = new double[n],
            hessian = new double[n * n];
        Assert.That(MonteCarloSums.Create(n, width).Evaluate(points, z, gradient, new MatrixView(hessian, n, n)));

        IEnumerable<int> all = Enumerable.Range(0, points.Count);
        double[] t = [.. all.Select(k => Enumerable.Range(0, n).Sum(i => z[i] * points[k, i]))];
        double least = t.Min(), total = t.Sum(height => Math.Pow(least / height, n));
        double[] w = [.. t.Select(height => Math.Pow(least / height, n) / total)];
        double[] mean = [.. Enumerable.Range(0, n).Select(i => all.Sum(k => w[k] * points[k, i] / t[k]))];
        double Entry(int i, int j) => (n * mean[i] * mean[j])
            + (n * (n + 1) * all.Sum(k => w[k] * ((points[k, i] / t[k]) - mean[i]) * ((points[k, j] / t[k]) - mean[j])));

        Assert.That(gradient, Is.EqualTo(mean.Select(m => -n * m).ToArray()).Within(1e-12));
        Assert.That(hessian, Is.EqualTo(Enumerable.Range(0, n * n).Select(k => Entry(k % n, k / n)).ToArray()).Within(1e-12));
    }
}
