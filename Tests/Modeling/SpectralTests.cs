using System.Numerics;
using Dikin.Modeling;
using Dikin.Problems;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;
using static Dikin.Tests.Modeling.Spectra;

namespace Dikin.Tests.Modeling;

/// <summary>
/// A matrix is held at Σ σₖuₖvₖᴴ. A function of its spectrum then has the gradient Σ (∂f/∂σₖ)uₖvₖᴴ, which is minus the dual.
/// </summary>
public class SpectralTests
{
    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["NuclearNorm"] = new(NuclearNorm, NuclearNorm, false, [3, 2, 0.5], 5.5, [1, 1, 1]),
        ["SpectralNorm"] = new(SpectralNorm, SpectralNorm, false, [3, 2, 0.5], 3, [1, 0, 0]),
        ["Norm"] = new(x => Norm(x), Norm, false, [2, 2, 1], 3, [2.0 / 3, 2.0 / 3, 1.0 / 3]),
        ["MaxEigenvalue"] = new(MaxEigenvalue, MaxEigenvalue, true, [-1, -2, -4], -1, [1, 0, 0]),
        ["MinEigenvalue"] = new(x => -MinEigenvalue(x), x => -MinEigenvalue(x), true, [5, 1, -2], 2, [0, 0, -1]),
    };

    private static IEnumerable<string> Names => Cases.Keys;

    [Test]
    public void TheValueAndTheDualFollowFromThePlantedSpectrum(
        [ValueSource(nameof(Names))] string name, [Values] bool isComplex, [Values(1e-2, 1, 1e4)] double unit)
    {
        Case planted = Cases[name];
        for (int seed = 0; seed < 2; seed++)
        {
            var random = new Random(seed);
            (int rows, int columns) = planted.IsHermitian ? (3, 3) : (3 + seed, 4 - seed);
            Complex[][] u = Frame(random, 3, rows, isComplex), v = planted.IsHermitian ? u : Frame(random, 3, columns, isComplex);
            Complex[,] point = Compose(u, [.. planted.Spectrum.Select(sigma => unit * sigma)], v);
            Complex[,] dual = Compose(u, [.. planted.Slopes.Select(slope => -slope)], v);
            var model = new Model();
            Convex f;
            if (isComplex)
            {
                ComplexAffineMatrix x = planted.IsHermitian
                    ? model.Hermitian("X", 3)
                    : new(model.Matrix("A", rows, columns), model.Matrix("B", rows, columns));
                ComplexMatrixConstraint held = model.Add(x == point);
                model.Minimize(f = planted.OfComplex(x));
                Assert.That(model.Solve(), Is.EqualTo(Status.Optimal));
                AssertClose(held.Dual, dual);
            }
            else
            {
                AffineMatrix x = planted.IsHermitian ? model.Symmetric("X", 3) : model.Matrix("X", rows, columns);
                MatrixConstraint held = model.Add(x == RealPart(point));
                model.Minimize(f = planted.OfReal(x));
                Assert.That(model.Solve(), Is.EqualTo(Status.Optimal));
                AssertNear(held.Dual, RealPart(dual));
            }

            Assert.That(new[] { model.Objective / unit, f.Value / unit }, Is.All.EqualTo(planted.Value).Within(10 * OfObjective));
            Assert.That(planted.OfComplex(point).Value / unit, Is.EqualTo(planted.Value).Within(1e-12));
        }
    }

    [Test]
    public void TheNuclearNormShrinksEachSingularValue([Values(5, 60)] int rows)
    {
        var random = new Random(1);
        Complex[][] u = Frame(random, 3, rows, false), v = Frame(random, 3, 4, false);
        var model = new Model();
        AffineMatrix x = model.Matrix("X", rows, 4);
        ScalarConstraint ball = model.Add(NuclearNorm(x) <= 3);
        model.Minimize(SumSquares(x - RealPart(Compose(u, [3, 2, 0.5], v))) / 2);
        model.AssertOptimum(2.25 / 2);
        AssertNear(x.Value, RealPart(Compose(u, [2, 1, 0], v)));
        AssertNear(ball.Dual, 1);
        Assert.That(model.ToProblem().Variables, Is.LessThan(4 * x.Rows * x.Columns));
    }

    private sealed record Case(
        Func<AffineMatrix, Convex> OfReal, Func<ComplexAffineMatrix, Convex> OfComplex, bool IsHermitian, double[] Spectrum,
        double Value, double[] Slopes);
}
