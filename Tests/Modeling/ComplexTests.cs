using System.Numerics;
using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;
using static Dikin.Tests.Modeling.Spectra;

namespace Dikin.Tests.Modeling;

public class ComplexTests
{
    private static readonly Complex I = Complex.ImaginaryOne;

    [Test]
    public void TheGroundStateAndItsGaps([Range(1, 3)] int seed)
    {
        Complex[][] u = Frame(new Random(seed), 3, 3, isComplex: true);
        var model = new Model();
        ComplexAffineMatrix rho = model.Hermitian("rho", 3);
        ComplexMatrixConstraint positive = model.Add(rho >> 0);
        ComplexConstraint normalized = model.Add(Trace(rho) == 1);
        model.Minimize(Trace(Compose(u, [-2, 1, 3], u) * rho).Real);
        model.AssertOptimum(-2);
        AssertClose(rho.Value, Compose(u, [1, 0, 0], u));
        AssertClose(positive.Dual, Compose(u, [0, 3, 5], u));
        AssertNear(new[] { normalized.Dual.Real, normalized.Dual.Imaginary }, new[] { 2, 0 });
    }

    [Test]
    public void TheRoundingInTheImaginaryPartOfARealTraceConstrainsNothing()
    {
        // The most mixed state with a given expectation is diagonal in the observable's basis.
        Complex[][] u = Frame(new Random(1), 2, 2, isComplex: true);
        ComplexAffineMatrix basis = Compose(u, [1, 1], Frame(new Random(2), 2, 2, isComplex: true));
        var model = new Model();
        ComplexAffineMatrix rho = model.Hermitian("rho", 2);
        model.Add(Trace(basis * rho * basis.Adjoint()) == 1);
        model.Add(Dot(Compose(u, [1, -1], u), rho) == 0.6);
        model.Maximize(LogDet(rho));
        Assert.That(model.ToProblem().Cones[0].Dimension, Is.EqualTo(2));
        model.AssertOptimum(Math.Log(0.8 * 0.2));
        AssertClose(rho.Value, Compose(u, [0.8, 0.2], u));
    }

    [Test]
    public void AnUpperBoundClipsTheEigenvalues([Values] bool byMatrix)
    {
        Complex[][] u = Frame(new Random(4), 3, 3, isComplex: true);
        var model = new Model();
        ComplexAffineMatrix x = model.Hermitian("X", 3);
        ComplexMatrixConstraint cap = model.Add(byMatrix ? x << Diag([1, 1, 1]) : x << 1);
        model.Minimize(SumSquares(x - Compose(u, [3, 2, -1], u)));
        model.AssertOptimum(5);
        AssertClose(x.Value, Compose(u, [1, 1, -1], u));
        AssertClose(cap.Dual, Compose(u, [4, 2, 0], u));
    }

    [Test]
    public void TheDualOfAComplexEqualityPricesBothParts()
    {
        var model = new Model();
        var z = new ComplexAffine(model.Scalar("a"), model.Scalar("b"));
        ComplexConstraint held = model.Add(z == new Complex(3, 4));
        model.Minimize(Abs(I * z.Conjugate() / 2));
        model.AssertOptimum(2.5);
        AssertNear(new[] { held.Dual.Real, held.Dual.Imaginary }, new[] { -0.3, -0.4 });
    }

    [Test]
    public void ArithmeticIsThatOfComplexNumbers()
    {
        Complex[,] pauli = { { 0, -I }, { I, 0 } }, row = { { 1 + I, 2 } };
        ComplexAffineMatrix y = pauli, r = row;
        Assert.That((r * y).Value, Is.EqualTo(new[,] { { 2 * I, 1 - I } }));
        Assert.That((r.Adjoint() * I / 2).Value, Is.EqualTo(new[,] { { (1 + I) / 2 }, { I } }));
        Assert.That(Kron(y[1.., ..], r).Value, Is.EqualTo(new[,] { { I - 1, 2 * I, 0, 0 } }));
        Assert.That(VStack(r, y)[^1, 0].Value, Is.EqualTo(I));
        Assert.That(Sum(HStack(r, (Affine)2 * row)).Value, Is.EqualTo(9 + (3 * I)));
        Assert.That(Dot(r, I * r).Value, Is.EqualTo(6 * I));
    }
}
