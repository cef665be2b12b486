using Dikin.Applications;
using Dikin.Subgradient;
using Dikin.Tests.Support;

namespace Dikin.Tests.Subgradient;

/// <summary>The guarantees in Nesterov's "Barrier subgradient method", under its numbers.</summary>
public class TheoremTests
{
    private static readonly int[] Lengths = [1, 3, 30, 1000, 30000];

    [Test]
    public void Theorem2BoundsTheGapFunction([Values(2, 5, 20)] int n)
    {
        LeastOfPlanes f = LeastOfPlanes.Random(n, 12, n, low: -1);
        double[] ones = [.. Enumerable.Repeat(1.0, n)];
        double most = f.Planes.Max(plane => plane.Max(Math.Abs)), maximum = f.Maximum(ones);
        foreach (int steps in Lengths)
        {
            List<(double[] X, double Value, double[] G)> seen = Steps(f, n, steps, most, relative: false);
            double gap =
                (Enumerable.Range(0, n).Max(j => seen.Sum(step => step.G[j])) - seen.Sum(step => step.G.Dot(step.X))) / steps;
            Assert.That(gap, Is.LessThanOrEqualTo(most * Delta(n, steps)));
            Assert.That(maximum - seen.Average(step => step.Value), Is.LessThanOrEqualTo(gap + 1e-7));
            Assert.That(new Simplex(n).WorstCaseGap(steps), Is.EqualTo(Delta(n, steps)).Within(1e-12));
        }
    }

    [Test]
    public void Theorem3BoundsTheGeometricMeanAtAnyScale([Values(2, 5, 20)] int n, [Values(1e-30, 1e30)] double scale)
    {
        LeastOfPlanes unit = LeastOfPlanes.Random(n, 12, n, low: 0),
            f = new([.. unit.Planes.Select(plane => plane.Times(scale))]);
        double maximum = scale * unit.Maximum([.. Enumerable.Repeat(1.0, n)]);
        foreach (int steps in Lengths)
        {
            double meanLog = Steps(f, n, steps, 1, relative: true).Average(step => Math.Log(step.Value));
            Assert.That(Math.Log(maximum) - meanLog, Is.InRange(-1e-7, Delta(n, steps)));
        }
    }

    [Test]
    public void Theorem4HoldsAgainstAdversaries(
        [Values("starve the favourite", "reward the least held", "one winner", "switch late", "see-saw")] string adversary,
        [Values(2, 6)] int n)
    {
        const int Periods = 20000;
        var portfolio = new OnlinePortfolio(n);
        var counts = new Dictionary<string, (double[] Ratios, int Times)>();
        for (int t = 1; t <= Periods; t++)
        {
            double[] x = portfolio.Weights.ToArray();
            double[] ratios = [.. Enumerable.Range(0, n).Select(j => adversary switch
            {
                "starve the favourite" => j == Array.IndexOf(x, x.Max()) ? 0 : 1,
                "reward the least held" => j == Array.IndexOf(x, x.Min()) ? 1 : 0,
                "one winner" => j == 0 ? 1 : 1e-3,
                "switch late" => j == (t < 0.9 * Periods ? 0 : 1) ? 1 : 0,
                _ => (j + t) % 2 == 0 ? 4 : 0.25,
            })];
            portfolio.Observe(ratios);
            string key = string.Join(' ', ratios);
            counts[key] = (ratios, counts.GetValueOrDefault(key).Times + 1);
            Assert.That(portfolio.RegretBound <= t * Delta(n, t));
            if (t is 10 or 1000 or Periods)
            {
                Assert.That(
                    BestLogWealth([.. counts.Values], n) - portfolio.LogWealth,
                    Is.LessThanOrEqualTo(portfolio.RegretBound + 1e-6));
            }
        }

        Assert.That(portfolio.WorstCaseRegret, Is.EqualTo(Periods * Delta(n, Periods)).Within(1e-6));
    }

    [Test]
    public void TheProjectionReachesQuadraticConvergenceWithinBound76(
        [Values(1, 2, 7, 100, 20000)] int n, [Values(0, 1e-9, 1, 1e3, 1e12)] double spread, [Values(1, 8)] int skew)
    {
        var random = new Random(n);
        double[] depths = [0, .. Enumerable.Range(1, n - 1).Select(_ => spread * Math.Pow(random.NextDouble(), skew))],
            x = new double[n];
        int steps = 0;
        for (double root = 1; ; steps++)
        {
            double sum = depths.Sum(d => 1 / (root + d)), squares = depths.Sum(d => 1 / ((root + d) * (root + d)));
            if (4 * (sum - 1) * (sum - 1) <= squares)
            {
                break;
            }

            (double ownSum, double ownSquares) = SimplexRoot.Evaluate(depths, root, x);
            root = SimplexRoot.Next(root, ownSum, ownSquares);
        }

        Assert.That(steps, Is.LessThanOrEqualTo(Math.Ceiling((2 + (7 * Math.Log2(n))) / 4)));
    }

    private static double Delta(double nu, double steps) =>
        2 * (Math.Sqrt(nu / steps) + (nu / steps)) * (1 + Math.Log(2 + (Math.Sqrt(nu * steps) / 2)));

    /// <summary>
    /// The evaluations of the fixed rule's steps, without the one at the mean point that comes before each report.
    /// </summary>
    private static List<(double[] X, double Value, double[] G)> Steps(
        LeastOfPlanes f, int n, int steps, double most, bool relative)
    {
        List<(double[], double, double[])> seen = [];
        f.Watch = (x, value, g) => seen.Add((x, value, g));
        var settings = new SubgradientSettings
        {
            Weighting = Weighting.Fixed,
            NormBound = most,
            Gap = 0,
            MaxIterations = steps,
            Progress = _ => seen.RemoveAt(seen.Count - 1),
        };
        _ = relative ? BarrierSubgradient.MaximizePositive(f, new Simplex(n), settings) : BarrierSubgradient.Maximize(
            f, new Simplex(n), settings);
        Assert.That(seen, Has.Count.EqualTo(steps));
        return seen;
    }

    /// <summary>By Cover's multiplicative iteration, on the few distinct periods.</summary>
    private static double BestLogWealth((double[] Ratios, int Times)[] periods, int n)
    {
        double[] x = [.. Enumerable.Repeat(1.0 / n, n)];
        for (int round = 0; round < 200; round++)
        {
            x = [.. x.Select(
                (share, j) => share * periods.Sum(p => p.Times * p.Ratios[j] / p.Ratios.Dot(x)) / periods.Sum(p => p.Times))];
        }

        return periods.Sum(p => p.Times * Math.Log(p.Ratios.Dot(x)));
    }
}
