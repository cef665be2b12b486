using Dikin.Cones;
using Dikin.Sampling;

namespace Dikin.Tests.Sampling;

public class CloudTests
{
    [TestCaseSource(typeof(KnownBarrier), nameof(KnownBarrier.Names))]
    public void EstimatesApproachTheClosedFormAtTheMonteCarloRate(string name)
    {
        var known = KnownBarrier.Named(name);
        (double Gradient, double Hessian) RootMeanSquare(double walkers)
        {
            var errors =
                Enumerable.Range(0, 12).Select(seed => known.Errors(Started(known.Cone, known.Z, seed, walkers))).ToList();
            return (Math.Sqrt(errors.Average(e => e.Gradient * e.Gradient)),
                Math.Sqrt(errors.Average(e => e.Hessian * e.Hessian)));
        }

        // 64 times the walkers should give an eighth of the error.
        var few = RootMeanSquare(1);
        var many = RootMeanSquare(64);
        Assert.That(few.Gradient / many.Gradient, Is.InRange(5, 13));
        Assert.That(few.Hessian / many.Hessian, Is.InRange(5, 13));
        Assert.That(many.Gradient, Is.LessThan(0.025));
        Assert.That(many.Hessian, Is.LessThan(0.06));
    }

    [Test]
    public void FollowsZTowardsTheBoundary()
    {
        double[] z = [1, 1, 1, 1];
        var known = KnownBarrier.Named("orthant") with { Z = z };
        Cloud cloud = Started(known.Cone, z, seed: 1);
        for (int step = 0; step < 40; step++)
        {
            (z[0], z[2]) = (0.6 * z[0], 0.7 * z[2]);
            Assert.That(cloud.Follow(z));
            Assert.That(known.Errors(cloud).Gradient, Is.LessThan(0.4));
        }

        Assert.That(cloud.Confirm(z));
    }

    [Test]
    public void PredictsTheHessiansGrowthWithoutACall()
    {
        // F'' = diag(1/z²) on the orthant.
        Cloud cloud = Started(KnownBarrier.Orthant(4), [1, 2, 3, 4], seed: 0, walkers: 16);
        Assert.That(cloud.GrowthAt([1, 2, 3, 4]), Is.EqualTo(1).Within(1e-9));
        Assert.That(cloud.GrowthAt([1.1, 1.6, 3, 3.8]), Is.EqualTo(1 / 0.64).Within(5).Percent);
        Assert.That(cloud.GrowthAt([1, -2, 3, 4]), Is.EqualTo(double.PositiveInfinity));
    }

    [Test]
    public void StartsOnAThinTiltedCone()
    {
        var cone = new MembershipCone(u => u[0] + u[1] > double.Hypot(1e9 * (u[0] - u[1]), 1e-6 * u[2]), [1, 1, 0], [1, 1, 0]);
        Cloud cloud = Started(cone, [1, 1, 0], seed: 0);

        // The slice is an ellipse with a half-axis of 1e6 along u₂, so F''₂₂ = n(n+1)·1e12/4.
        double entry = Enumerable.Range(0, 3).Sum(j => Math.Pow(cloud.Whitening[2, j], 2));
        Assert.That(entry, Is.EqualTo(3e12).Within(25).Percent);
    }

    [Test]
    public void RefusesAZJustOutsideTheDualCone([Values(2, 3, 8)] int n, [Range(0, 3)] int seed)
    {
        MembershipCone cone = KnownBarrier.Orthant(n);
        double[] z = [.. cone.Interior];
        Cloud followed = Started(cone, z, seed), confirmed = Started(cone, z, seed);
        z[0] = -1e-9;
        Assert.That(followed.Follow(z), Is.False);
        Assert.That(confirmed.Confirm(z), Is.False);
    }

    [Test]
    public void WalksAlikeAtEverySimdWidth()
    {
        double[] Walked(int width)
        {
            var cone = (MembershipCone)new SecondOrderCone(3).ByMembership(width);
            var walk = new Walk(new Oracle(cone.Test, 3), LaneKernels.OfWidth(width), () => false);
            walk.Walkers.Resize(2);
            for (int k = 0; k < walk.Walkers.Count; k++)
            {
                walk.Walkers[k, 0] = 1;
            }

            walk.Run(new([2, 0.1, 0.2, 0, 1, 0.3, 0, 0, 1], 3, 3), [2, 0, 0], 0.3, new RandomStream(5));
            return walk.Samples.Data.ToArray();
        }

        double[] narrow = Walked(2);
        Assert.That(narrow.Distinct().Count(), Is.GreaterThan(100));
        Assert.That(Walked(4), Is.EqualTo(narrow));
        Assert.That(Walked(8), Is.EqualTo(narrow));
    }

    private static Cloud Started(MembershipCone cone, double[] z, int seed, double walkers = 1)
    {
        var cloud = new Cloud(new Oracle(cone.Test, cone.Dimension), () => false);
        cloud.Reset(new RandomStream((ulong)seed), SamplingEffort.Standard with { Walkers = walkers });
        Assert.That(cloud.Start(z, cone.Interior));
        return cloud;
    }
}
