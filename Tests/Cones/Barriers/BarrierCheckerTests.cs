using Dikin.Cones;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

public class BarrierCheckerTests
{
    private static readonly Cone[] BuiltIn =
    [
        new NonnegativeCone(5), new SecondOrderCone(1), new SecondOrderCone(7), new SemidefiniteCone(4), new ExponentialCone(),
        new PowerCone([0.3, 0.7]), new PowerCone([0.97, 0.03]), new InfinityNormCone(1), new InfinityNormCone(2),
        new InfinityNormCone(9),
    ];

    [Test]
    public void EveryBuiltInBarrierKeepsTheIdentities([ValueSource(nameof(BuiltIn))] Cone cone, [Values] bool bare)
    {
        ConeBarrier barrier = Barriers.Of(cone).Barrier;

        IReadOnlyList<BarrierIdentity> identities = BarrierChecker.Check(bare ? new Barriers.Bare(barrier) : barrier);

        Assert.That(identities, Has.Count.AtLeast(11));
        Assert.That(identities.Where(identity => !identity.Holds), Is.Empty);
    }

    [Test]
    public void ErrorsPassOnlyIfDeclared([ValueSource(nameof(BuiltIn))] Cone cone)
    {
        var noisy = new Barriers.Perturbed(Barriers.Of(cone).Barrier, 0.01, 0.07, exact => (exact.WhitenedGradient, exact.X, 1));

        Assert.That(Failures(noisy), Is.Empty);
        Assert.That(Failures(new Barriers.Bare(noisy)), Does.Contain("F'(x)·x = -ν"));
    }

    [TestCase("misprint", "F'' is the derivative of F'")]
    [TestCase("one triangle", "F''(x) is symmetric")]
    [TestCase("sign", "The derivatives are finite, and the Hessian positive definite")]
    [TestCase("third", "F''' is the derivative of F''")]
    [TestCase("root", "BBᵀ = F''(x)")]
    [TestCase("small cone", "The Dikin ellipsoid lies inside the cone")]
    [TestCase("large cone", "-F'(x) lies in the dual of the tested cone")]
    [TestCase("bounded", "The interior test describes a cone with no line")]
    public void AMistakeIsNamed(string mistake, string identity) =>
        Assert.That(Failures(new Mistaken(mistake)), Does.Contain(identity));

    [Test]
    public void AFractionOfABarrierIsNotSelfConcordant() =>
        Assert.That(Failures(new Shrunk()), Does.Contain("F is self-concordant"));

    [Test]
    public void AConeRefusesABarrierThatFailsAtItsOwnPoint()
    {
        Assert.That(
            () => BarrierCone.Of(new Mistaken("sign")), Throws.ArgumentException.With.Message.Contains("positive definite"));
        Assert.That(
            () => BarrierCone.DualOf(new Shrunk(degree: 5)), Throws.ArgumentException.With.Message.Contains("equal the degree"));
        Assert.That(() => new Shrunk(degree: 0.5), Throws.ArgumentException.With.Message.Contains("at least 1"));
    }

    private static string[] Failures(ConeBarrier barrier) =>
        [.. BarrierChecker.Check(barrier).Where(identity => !identity.Holds).Select(identity => identity.Name)];

    private sealed class Mistaken(string mistake) : Barriers.Bare(new InfinityNormBarrier(4))
    {
        public override bool IsInterior(ReadOnlySpan<double> x) => mistake switch
        {
            "small cone" => Inner.IsInterior([0.8 * x[0], .. x[1..]]),
            "large cone" => Inner.IsInterior([1.5 * x[0], .. x[1..]]),
            "bounded" => Inner.IsInterior(x) && x[0] < 2,
            _ => Inner.IsInterior(x),
        };

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
        {
            Inner.Hessian(x, hessian);
            hessian[0] *= mistake == "sign" ? -1 : 1;
            hessian[1] *= mistake == "misprint" ? 0.9 : 1;
            hessian[4] *= mistake switch { "misprint" => 0.9, "one triangle" => 0, _ => 1 };
        }

        public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root) =>
            mistake == "root" && Inner.TryHessianRoot(x, root) && (root[0] *= 1.01) > 0;

        public override bool TryThirdDerivative(ReadOnlySpan<double> x, ReadOnlySpan<double> d, Span<double> third) =>
            mistake == "third" && Inner.TryThirdDerivative(x, d, third) && double.IsFinite(third[1] /= 2);
    }

    /// <summary>-0.8(log x₀ + log x₁), whose derivatives agree with each other.</summary>
    private sealed class Shrunk(double degree = 1.6) : ConeBarrier(2, degree)
    {
        public override void InteriorPoint(Span<double> x) => x.Fill(1);

        // Wider than the orthant, so that the walk gets past the test of the ellipsoid.
        public override bool IsInterior(ReadOnlySpan<double> x) => x[0] + x[1] > 0;

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) =>
            (gradient[0], gradient[1]) = (-0.8 / x[0], -0.8 / x[1]);

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian) =>
            (hessian[0], hessian[3]) = (0.8 / (x[0] * x[0]), 0.8 / (x[1] * x[1]));
    }
}
