using System.Numerics.Tensors;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;
using Dikin.Tests.Support;

namespace Dikin.Tests.Subgradient;

public class MethodTests
{
    private static readonly BarrierSet[] Sets =
    [
        new Simplex([1, 2, 3, 4]),
        new Spectraplex(2),
        new BoundedSet(new Barriers.Orthant(4), SparseMatrix.FromDense(new double[,] { { 1, 2, 3, 4 } }), [1]),
    ];

    [Test]
    public void TheExampleOfTheDocs()
    {
        SubgradientSolution best =
            BarrierSubgradient.MaximizePositive(new Scarcest(), new Simplex([1, 2, 5]), new() { Gap = 1e-3 });
        Assert.That(best.Status, Is.EqualTo(Status.Optimal));
        Assert.That((double[])[best.Objective, 1.0 / 8, best.Bound], Is.Ordered);
    }

    [Test]
    public void BothBoundsAreAttainedByThePointsReturned(
        [Values] Weighting rule, [Values] bool relative, [Values] bool byBarrier, [Range(1, 2)] int seed)
    {
        double[] weights = [1, 2, 3, 4];
        LeastOfPlanes f = LeastOfPlanes.Random(seed, 9, 4, relative ? 0 : -1);
        var settings = new SubgradientSettings { Weighting = rule, Gap = 0.03 };
        BarrierSet set = Sets[byBarrier ? 2 : 0];
        SubgradientSolution best = relative ? BarrierSubgradient.MaximizePositive(f, set, settings) : BarrierSubgradient.Maximize(
            f, set, settings);
        double[] x = best.X.ToArray(), w = best.Dual.ToArray();
        Assert.That(best.Status, Is.EqualTo(Status.Optimal));
        Assert.That(best.Bound - best.Objective, Is.LessThanOrEqualTo(0.03 * (relative ? best.Objective : 1)));
        Assert.That(f.Maximum(weights), Is.InRange(best.Objective - 1e-7, best.Bound + 1e-7));
        Assert.That((double[])[x.Dot(weights), w.Sum(), f.Planes.Min(x.Dot)], Is.EqualTo([1, 1, best.Objective]).Within(1e-9));
        Assert.That(
            weights.Select((weight, j) => w.Dot(f.Planes.Select(plane => plane[j])) / weight), Is.All.AtMost(best.Bound + 1e-9));
    }

    [Test]
    public void EveryProjectionMeetsItsOptimalityCondition([Values(1e-3, 1, 1e4)] double beta)
    {
        // s/β + 1/x is a multiple of the weights; for the spectraplex, S/β + X⁻¹ is a multiple of I.
        double[] s = [0.3, -0.2, -0.2, 0.1], x = new double[4];
        foreach (BarrierSet set in Sets)
        {
            Assert.That(set.CreateProjector(DenseKernels.Create()).Project(s, beta, x));
            double det = (x[0] * x[3]) - (x[1] * x[2]);
            double[] normal = set is Spectraplex ? [1, 0, 0, 1] : [1, 2, 3, 4];
            double[] inverse =
                set is Spectraplex ? [x[3] / det, -x[1] / det, -x[2] / det, x[0] / det] : [.. x.Select(entry => 1 / entry)];
            double[] sum = inverse.Plus(1 / beta, s);
            Assert.That(sum.Times(1 / sum[0]), Is.EqualTo(normal).Within(1e-8));
            Assert.That(x.Dot(normal), Is.EqualTo(1).Within(1e-12));
        }
    }

    [Test]
    public void TheSpectraplexFindsTheLargestEigenvalue()
    {
        SubgradientSolution best = BarrierSubgradient.Maximize(
            new LeastOfPlanes([[2, 1, 0, 1, 2, 1, 0, 1, 2]]), new Spectraplex(3), new() { Gap = 1e-3 });
        Assert.That(best.Status, Is.EqualTo(Status.Optimal));
        Assert.That(2 + Math.Sqrt(2), Is.InRange(best.Objective, best.Bound + 1e-12));
    }

    [Test]
    public void ABallNeedsNoCone([Values] Weighting rule)
    {
        var f = new LeastOfPlanes([[1, 0, 0], [0, 1, 0], [0, 0, 1]]);
        SubgradientSolution best = BarrierSubgradient.Maximize(f, new BoundedSet(new Ball(3)), new() { Weighting = rule });
        Assert.That(best.Status, Is.EqualTo(Status.Optimal));
        Assert.That(1 / Math.Sqrt(3), Is.InRange(best.Objective, best.Bound));
    }

    [Test]
    public void AStepAllocatesNothing([Range(0, 2)] int set)
    {
        var f = new LeastOfPlanes([[1, 0.2, 0.2, 0], [0, 0.1, 0.1, 3], [1, -0.5, -0.5, 1]]);
        long Allocated(int steps)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            int taken = BarrierSubgradient.Maximize(
                f, Sets[set], new() { Gap = 0, MaxIterations = steps, Backend = Backend.Managed }).Iterations;
            long after = GC.GetAllocatedBytesForCurrentThread();
            Assert.That(taken, Is.EqualTo(steps));
            return after - before;
        }

        // The runtime allocates as it compiles, which is over by the last of these runs.
        Assert.That(Enumerable.Repeat(2000, 4).Min(Allocated), Is.AtMost(Allocated(10)));
    }

    [Test]
    public void LimitsLeaveValidBounds()
    {
        using var source = new CancellationTokenSource();
        var endless = new SubgradientSettings { Gap = 0 };
        (SubgradientSettings, Status)[] cases =
        [
            (endless with { MaxIterations = 7 }, Status.IterationLimit),
            (endless with { TimeLimit = TimeSpan.Zero }, Status.TimeLimit),
            (endless with { Progress = _ => source.Cancel() }, Status.Cancelled),
        ];
        foreach ((SubgradientSettings settings, Status status) in cases)
        {
            SubgradientSolution best =
                BarrierSubgradient.Maximize(new Scarcest(), new Simplex([1, 2, 5]), settings, source.Token);
            Assert.That(best.Status, Is.EqualTo(status));
            Assert.That((double[])[best.Objective, 1.0 / 8, best.Bound], Is.Ordered);
        }
    }

    [Test]
    public void BadFunctionsAndSetsAreNamed()
    {
        Assert.That(
            () => BarrierSubgradient.MaximizePositive(new LeastOfPlanes([[-1, -1]]), new Simplex(2)),
            Throws.ArgumentException.With.Message.Contain("positive"));
        Assert.That(() => new Simplex([1, 0]), Throws.ArgumentException);
        Assert.That(BarrierSubgradient.Maximize(new LeastOfPlanes([[1, double.NaN]]), new Simplex(2)).Status,
            Is.EqualTo(Status.NumericalTrouble));
        var unbounded = new BoundedSet(new Barriers.Orthant(2), SparseMatrix.FromDense(new double[,] { { 1, -1 } }), [0]);
        Assert.That(BarrierSubgradient.Maximize(new Scarcest(), unbounded).Status, Is.EqualTo(Status.NumericalTrouble));
    }

    private sealed class Scarcest : IConcaveFunction
    {
        public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
        {
            int least = TensorPrimitives.IndexOfMin(x);
            subgradient.Clear();
            subgradient[least] = 1;
            return x[least];
        }
    }

    /// <summary>F = -ln(1 - ‖x‖²).</summary>
    private sealed class Ball(int n) : ISetBarrier
    {
        public int Dimension => n;

        public double Degree => 1;

        public void InteriorPoint(Span<double> x) => x[0] = 0.9;

        public bool IsInterior(ReadOnlySpan<double> x) => Vectors.Norm(x) < 1;

        public void Gradient(ReadOnlySpan<double> x, Span<double> gradient) =>
            Vectors.Scale(2 / (1 - Vectors.Dot(x, x)), x, gradient);

        public void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
        {
            double scale = 2 / (1 - Vectors.Dot(x, x));
            for (int at = 0; at < n * n; at++)
            {
                hessian[at] = (scale * scale * x[at / n] * x[at % n]) + (at / n == at % n ? scale : 0);
            }
        }
    }
}
