using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

/// <summary>
/// The side of a barrier cone that has no test, against the closed forms of the cone that the barrier describes.
/// </summary>
public class BarrierProofTests
{
    private static readonly Cone[] Cones =
        [new SecondOrderCone(5), new SemidefiniteCone(3), new OneNormCone(6), new NonnegativeCone(4)];

    [Test]
    public void TheBoundIsNeverBelowTheDistanceAndIsSmallInside(
        [ValueSource(nameof(Cones))] Cone cone, [Values("full", "bare", "noisy")] string kind)
    {
        var random = new Random(3);
        BarrierProof proof = ((BarrierCone)Barriers.Through(cone, barrier => kind switch
        {
            "bare" => new Barriers.Bare(barrier),
            "noisy" => new Barriers.Perturbed(barrier, 0.05, 0.2, Barriers.Perturbed.Noise(random)),
            _ => barrier,
        })).CreateProof();

        // Without a root, the ridge hides distances up to twice its own root, times the size of the vector.
        double rounding = kind == "bare" ? 2 * Math.Sqrt((cone.Dimension + 2) * 2.2e-16) * 3 : 1e-10;
        foreach (double depth in (double[])[1e-1, 1e-4, 1e-7, 1e-9, 1e-11, -1e-11, -1e-9, -1e-7, -1e-4, -1e-1])
        {
            (double[] edge, double[] normal) = ConePoints.Complementary(cone, random);
            (double[] inside, double[] dualInside) = ConePoints.Interior(cone, random);
            double[] s = edge.Plus(depth, inside), z = normal.Plus(Math.Abs(depth), dualInside);
            foreach (double[] partner in (double[][])[z, dualInside, []])
            {
                double bound = proof.Violation(s, partner, dual: false);

                // A closed form moves one entry or eigenvalue, which is within a factor of the dimension of any other distance.
                Assert.That(bound, Is.AtLeast(cone.Violation(s) / cone.Dimension), $"depth {depth}");
                Assert.That(bound, Is.AtMost((depth < 0 ? -30 * depth : 0) + (depth > 1e-5 ? 0 : rounding)), $"depth {depth}");
            }
        }
    }

    [Test]
    public void TheVerifierRefusesAMultiplierOutsideTheDualCone()
    {
        // The rows say x ≤ -1 and (x, x) ∈ K, with K the orthant. Both z satisfy Aᵀz = 0 and bᵀz = -1.
        var a = SparseMatrix.FromTriplets(3, 1, [(0, 0, 1), (1, 0, -1), (2, 0, -1)]);
        var verifier =
            new Verifier(new Problem([0], a, [-1, 0, 0], [new NonnegativeCone(1), BarrierCone.Of(new Barriers.Bare(Orthant))]));

        Assert.That(verifier.CheckPrimalInfeasible([1, 0.001, 0.999]).Error, Is.AtMost(1e-15));
        Assert.That(verifier.CheckPrimalInfeasible([1, -0.001, 1.001]).Error, Is.AtLeast(0.0009));
    }

    [Test]
    public void TheVerifierRefusesAnOptimumThatRestsOnOne()
    {
        // Minimizing x₀ - x₁ over the orthant is unbounded, yet x = 0 and z = q satisfy every equation.
        var a = SparseMatrix.FromTriplets(2, 2, [(0, 0, -1), (1, 1, -1)]);
        var verifier = new Verifier(new Problem([1, -1], a, [0, 0], [BarrierCone.Of(Orthant)]));

        Assert.That(verifier.CheckOptimum([1e-9, 1e-9], [1e-9, 1e-9], [1, -1]).DualResidual, Is.AtLeast(0.99));
    }

    private static ConeBarrier Orthant => Barriers.Of(new NonnegativeCone(2)).Barrier;
}
