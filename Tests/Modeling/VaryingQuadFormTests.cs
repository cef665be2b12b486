using Dikin.Modeling;
using Dikin.Problems;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

/// <summary>With c = Qy, the most of cᵀx - xᵀQx is yᵀQy/4, and the most of cᵀx on xᵀQx ≤ 1 is √(yᵀQy), at any rank.</summary>
public class VaryingQuadFormTests
{
    private const int N = 5;

    [Test]
    public void TheMatrixChangesBetweenSolves([Values] bool inConstraint, [Values] bool warm)
    {
        var family = new Family(inConstraint);
        for (int seed = 0; seed < 8; seed++)
        {
            family.Draw(seed);
            family.Check(seed, warm ? family.Model.SolveWarm() : family.Model.Solve());
        }
    }

    [Test]
    public void EachProblemOfABatchHasItsOwnMatrix([Values] bool inConstraint)
    {
        var family = new Family(inConstraint);
        Assert.That(family.Model.SolveBatch(8, family.Draw, family.Check), Is.EqualTo(8));
    }

    [Test]
    public void AWarmSolveAllocatesNothing([Values] bool inConstraint)
    {
        var family = new Family(inConstraint);
        family.Draw(0);
        family.Model.SolveWarm();
        family.Model.SolveWarm();
        family.Draw(4);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Status status = family.Model.SolveWarm();
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
        family.Check(4, status);
    }

    [Test]
    public void AMatrixThatIsNotSemidefiniteIsNamed([Values] bool inConstraint, [Values] bool isSymmetric)
    {
        var family = new Family(inConstraint);
        family.Draw(0);
        family.Model.SolveWarm();
        family.Q.Value[1, 0] = isSymmetric ? family.Q.Value[0, 1] = 1e3 : family.Q.Value[1, 0] * 0.99;
        AssertRefused<InvalidOperationException>(() => family.Model.Solve(), "QuadForm(x, Q) is not symmetric positive");
        AssertRefused<InvalidOperationException>(() => family.Model.SolveWarm(), "QuadForm(x, Q) is not symmetric positive");
        family.Draw(0);
        family.Check(0, family.Model.SolveWarm());
    }

    [Test]
    public void TheOptimumIsDifferentiatedThroughTheFactor([Values(0, 4, 8)] int seed)
    {
        // The optimum v is reached at x = y/v, and dv = -v xᵀdQx/2.
        var family = new Family(inConstraint: true);
        family.Draw(seed);
        ModelDerivative derivative = family.Model.Differentiate();
        double optimum = Math.Sqrt(Family.Data(seed).Y.Dot(family.C.Value.ToArray()));
        double[] x = Family.Data(seed).Y.Times(1 / optimum);
        Affine gain = Dot(family.C.Value, family.X);
        family.Draw(seed + 1);
        family.Model.Solve();

        double[,] slopes = SaddleCases.Fill(N, N, (i, j) => -optimum * x[i] * x[j] / 2);
        double[,] direction = SaddleCases.Fill(N, N, (i, j) => Math.Sin(1 + i + (3 * j)));
        double tolerance = 1e-5 * slopes.Cast<double>().Max(Math.Abs);
        Assert.That(derivative.Gradient(gain).Of(family.Q), Is.EqualTo(slopes).Within(tolerance));
        Assert.That(derivative.Along(family.Q, direction).Of(gain), Is.EqualTo(Dot(slopes, direction).Value).Within(tolerance));
    }

    private sealed class Family
    {
        private readonly Convex risk;
        private readonly ScalarConstraint? limit;

        public Family(bool inConstraint)
        {
            X = Model.Vector("x", N);
            C = Model.Parameter("c", new double[N]);
            Q = Model.Parameter("Q", new double[N, N]);
            risk = QuadForm(X, Q);
            limit = inConstraint ? Model.Add(risk <= 1) : null;

            // Wide enough never to bind; without it, the rounding in c would make a singular problem unbounded.
            Model.Add(Abs(X) <= 1e3);
            Model.Maximize(inConstraint ? Dot(C, X) : Dot(C, X) - risk);
        }

        public Model Model { get; } = new();

        public AffineVector X { get; }

        public ParameterVector C { get; }

        public ParameterMatrix Q { get; }

        public void Draw(int seed)
        {
            (double[,] q, double[] y) = Data(seed);
            Q.Value = q;
            C.Value = [.. Enumerable.Range(0, N).Select(i => y.Select((entry, j) => q[i, j] * entry).Sum())];
        }

        public void Check(int seed, Status status)
        {
            double form = Data(seed).Y.Dot(C.Value.ToArray());
            Assert.That(status, Is.EqualTo(Status.Optimal));
            Assert.That(Model.Objective, Is.EqualTo(limit is null ? form / 4 : Math.Sqrt(form)).Within(1e-4).Percent);
            Assert.That(risk.Value, Is.EqualTo(limit is null ? form / 4 : 1).Within(0.1).Percent);
            if (limit is not null)
            {
                Assert.That(limit.Dual, Is.EqualTo(Math.Sqrt(form) / 2).Within(0.1).Percent);
            }
        }

        /// <summary>Of rank 5 down to 2, in uneven units; with an odd seed, one variable has no variance at all.</summary>
        public static (double[,] Q, double[] Y) Data(int seed)
        {
            var random = new Random(seed);
            double[] units = [1, 30, 0.1, seed % 2 == 1 ? 0 : 1, 3];
            double[][] loadings = Array.ConvertAll(units, unit => random.Normals(N - (seed % 4)).Times(unit));
            return (SaddleCases.Fill(N, N, (i, j) => loadings[i].Dot(loadings[j])), random.Normals(N));
        }
    }
}
