using Dikin.Cones;
using Dikin.Sampling;

namespace Dikin.Tests.Cones;

public class MembershipConeTests
{
    private static readonly Cone[] BuiltIn =
    [
        new SecondOrderCone(1), new SecondOrderCone(6), new RotatedSecondOrderCone(2), new RotatedSecondOrderCone(5),
        new SemidefiniteCone(1), new SemidefiniteCone(2), new SemidefiniteCone(5), new SemidefiniteCone(17),
        new ExponentialCone(), new DualExponentialCone(), new PowerCone([0.3, 0.7]), new DualPowerCone([0.3, 0.7]),
        new PowerCone([1, 2, 4], 3), new DualPowerCone([1, 2, 4], 3), new PowerCone([1, 2], 0),
    ];

    [Test]
    public void BatchTestsAgreeWithTheExactCones([ValueSource(nameof(BuiltIn))] Cone cone, [Values(2, 4, 8)] int width)
    {
        var sampled = (MembershipCone)cone.ByMembership(width);
        var random = new Random(width);
        int n = cone.Dimension, inside = 0, all = 0;
        for (int count = 8; count <= 64; count += 8)
        {
            double[][] points = [.. Enumerable.Range(0, count).Select(_ => Near(sampled.Interior.ToArray(), random))];
            double[] coordinates = [.. Enumerable.Range(0, n * count).Select(k => points[k % count][k / count])];
            ulong expected = 0;
            for (int k = 0; k < count; k++, all++)
            {
                expected |= (cone.Violation(points[k]) <= 0 ? 1UL : 0) << k;
            }

            inside += (int)ulong.PopCount(expected);
            Assert.That(sampled.Test.Contains(new PointBatch(coordinates, count)), Is.EqualTo(expected));
        }

        Assert.That(inside, Is.InRange(20, all - 20));
        Assert.That(cone.DualViolation(sampled.DualInterior), Is.Zero);
    }

    [TestCase(new[] { 1.0, 2 }, new[] { 1.0, 0 }, "rejects the interior point.")]
    [TestCase(new[] { 1.0, 1 }, new[] { 1.0, 0 }, "on the boundary")]
    [TestCase(new[] { 1.0, 0 }, new[] { 1.0, 0, 0 }, "has 2 entries but the dual interior point has 3")]
    [TestCase(new[] { 1.0, double.NaN }, new[] { 1.0, 0 }, "Entry 1 of the interior point is NaN")]
    [TestCase(new[] { 1.0, 0 }, new[] { double.NaN, 0 }, "Entry 0 of the dual interior point is NaN")]
    [TestCase(new[] { 1.0, 0 }, new[] { -1.0, 0 }, "must be positive")]
    [TestCase(new double[0], new double[0], "dimension of at least 1")]
    public void NamesTheFaultInAPoint(double[] interior, double[] dualInterior, string cause) => Assert.That(
        () => new MembershipCone(u => u[0] >= Math.Abs(u[1]), interior, dualInterior),
        Throws.InstanceOf<ArgumentException>().With.Message.Contains(cause));

    [Test]
    public void NamesTheFaultInATest()
    {
        static void Refused(Func<ReadOnlySpan<double>, bool> contains, string cause) =>
            Assert.That(
                () => new MembershipCone(contains, [1, 0], [1, 0]), Throws.ArgumentException.With.Message.Contains(cause));

        Refused(_ => true, "must not hold a line");
        Refused(u => double.Hypot(u[0] - 1, u[1]) < 1, "does not describe a cone");
        Refused(u => u[0] > 0 && u[1] == 0, "has no interior");
        Assert.That(
            () => new MembershipCone(u => u[2] > 0, [1, 0], [1, 0]),
            Throws.TypeOf<MembershipTestException>().With.InnerException.TypeOf<IndexOutOfRangeException>());
    }

    [Test]
    public void ViolationBoundsTheDistance()
    {
        var cone = new MembershipCone(u => u[0] >= Math.Abs(u[1]), [1, 0], [1, 0]);
        Assert.That(cone.Violation([2, 1]), Is.Zero);
        Assert.That(cone.Violation([1, 1.001]), Is.InRange(0.001, 0.002));
    }

    [Test]
    public void RefusesAConeTooLargeToSample() => Assert.That(
        () => SampledCones.ByMembership(new SemidefiniteCone(124)),
        Throws.ArgumentException.With.Message.Contains("too large to sample"));

    [Test]
    public void RefusesARaggedBatch() => Assert.That(() => new PointBatch(new double[12], 8).Count, Throws.ArgumentException);

    private static double[] Near(double[] centre, Random random)
    {
        double spread = 0.1 * Math.Pow(100, random.NextDouble());
        return [.. centre.Select(entry => entry + (spread * ((2 * random.NextDouble()) - 1)))];
    }
}
