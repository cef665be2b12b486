using Dikin.Cones;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

public class ConjugatePointTests
{
    [Test]
    public void TheConjugateGradientInvertsTheGradient([Values(1, 1e-3, 1e-7)] double depth)
    {
        var random = new Random(5);
        for (int round = 0; round < 200; round++)
        {
            double alpha = random.Between(0.01, 0.99);
            Check(new ExponentialCone(), default(ExponentialCone.Barrier));
            Check(new PowerCone([alpha, 1 - alpha]), new PowerCone.Barrier(alpha, 1 - alpha));
        }

        void Check(Cone cone, ITripleBarrier barrier)
        {
            Triple s = Triple.Of(ConePoints.Complementary(cone, random).S.Plus(depth, ConePoints.Interior(cone, random).S));
            Triple z = barrier.ConjugateDual(s), error = barrier.ConjugateSlack(z) - s;

            Assert.That(barrier.IsInsideDual(z));
            Assert.That(Math.Sqrt(error.Dot(error) / s.Dot(s)), Is.LessThan(1e-12 / depth));
        }
    }
}
