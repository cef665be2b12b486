using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class MultiplierProjectionTests
{
    /// <summary>Rows 0 and 1 say x₀ = 1 and may carry any equal multipliers. Rows 2 to 4 say x₀ ≤ x₁ ≤ x₂ ≤ limit.</summary>
    private static Problem Chain(double limit) =>
        Small.Linear([0, 0, 0], 0, [1, 0, 0, 1], [-1, 0, 0, -1], [1, -1, 0, 0], [0, 1, -1, 0], [0, 0, 1, limit], [0, 1, 1, 9]);

    [Test]
    public void AbsoluteRoundingIsTakenOutOfASmallContradiction([Range(0, 4)] int seed, [Values(1e-9, 1, 1e9)] double unit)
    {
        Problem problem = Chain(0.5);
        var random = new Random(seed);
        double[] exact = [1, 1 + 1e-6, 1e-6, 1e-6, 1e-6, 0];
        double[] z = Array.ConvertAll(exact, entry => unit * (entry + (1e-14 * random.NextDouble())));
        Assert.That(Proves(problem, z), Is.False);

        new MultiplierProjection(problem).Apply(z);
        Assert.That(Proves(problem, z));
        Assert.That(z[2], Is.EqualTo(z[3] + z[5]).Within(4).Ulps);
        Assert.That(z[3], Is.EqualTo(z[4] + z[5]).Within(4).Ulps);
        Assert.That(z[2], Is.EqualTo(1e-6 * unit).Within(1e-4).Percent);
    }

    [Test]
    public void NoMultipliersOfAFeasibleProblemBecomeAProof([Values(1, 1 + 1e-10, 2)] double limit)
    {
        Problem problem = Chain(limit);
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] z = [.. Enumerable.Range(0, problem.Rows).Select(_ => Math.Pow(10, -8 * random.NextDouble()))];
            new MultiplierProjection(problem).Apply(z);
            Assert.That(z, Is.All.AtLeast(0));
            Assert.That(Proves(problem, z), Is.False);
        }
    }

    private static bool Proves(Problem problem, double[] z)
    {
        var point = new Point(problem.Variables, problem.Rows);
        z.CopyTo(point.Z, 0);
        return new CertificateCheck(problem, [.. z.Select(_ => 1.0)]).TryPurify(Status.PrimalInfeasible, point, 1e-8);
    }
}
