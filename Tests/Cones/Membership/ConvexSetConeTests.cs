using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

public class ConvexSetConeTests
{
    [Test]
    public void AQuarticBallMeetsHoldersBoundWithAStatisticalDual()
    {
        static bool Contains(ReadOnlySpan<double> p) => Math.Pow(p[0], 4) + Math.Pow(p[1], 4) <= 1;

        var set = new ConvexSetCone(Contains, interior: [0, 0]);
        var a = SparseMatrix.FromDense(new double[,] { { 0, 0 }, { -1, 0 }, { 0, -1 } });
        Solution solution = Solver.Solve(new Problem(q: [-1, -2], a, b: [1, 0, 0], [set]));
        Assert.That(
            $"{solution.Status} {-solution.Objective:F6}", Is.EqualTo($"Optimal {Math.Pow(1 + Math.Pow(2, 4.0 / 3), 0.75):F6}"));
        Assert.That(solution.IsDualStatistical);
    }

    [TestCase(1, 0, 1, 0)]
    [TestCase(1e6, 0, 1, 0)]
    [TestCase(1e12, 3, 1, 0)]
    [TestCase(1, 1e5, 1, 0)]
    [TestCase(1e5, 1e4, 1, 0)]
    [TestCase(1, 2, 1e-6, 0)]
    [TestCase(1e3, 10, 1e-4, 0)]
    [TestCase(1, 0, 1, 1 - 1e-12)]
    public void FindsTheEndOfAnEllipsoid(double spread, double offset, double thickness, double start)
    {
        // In the units w = x/radii - offset, the ball with w₀ - w₁ squeezed. The most of w₀ + w₁ + w₂ is √2.
        double[] radii = [spread, 1 / spread, 1];
        double Norm(ReadOnlySpan<double> x)
        {
            (double w0, double w1, double w2) =
                ((x[0] / radii[0]) - offset, (x[1] / radii[1]) - offset, (x[2] / radii[2]) - offset);
            return TensorPrimitives.Norm([w0 + w1, (w0 - w1) / thickness, w2]);
        }

        var set = new ConvexSetCone(x => Norm(x) <= 1, [offset * radii[0], offset * radii[1], offset - start]);
        foreach (bool isSampled in (bool[])[false, true])
        {
            Solution solution =
                Solver.Solve(Over(set, [.. radii.Select(radius => -1 / radius)]), new Settings { SampledBarrier = isSampled });
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
            Assert.That(-solution.Objective, Is.EqualTo((3 * offset) + Math.Sqrt(2)).Within(1e-7 * Math.Max(1, offset)));
            Assert.That(Norm(solution.X), Is.LessThan(1 + 1e-6));
        }
    }

    [Test]
    public void TakesEveryFormOfTestAlike()
    {
        ConvexSetCone[] sets =
            [new(x => default(Box).Contains(x), [1.5, 1.1]), ConvexSetCone.Create(default(Box), [1.5, 1.1]),
                new(new BatchBox(), [1.5, 1.1])];
        double[] objectives = [.. sets.Select(set => Solver.Solve(Over(set, [1, -3])).Objective)];
        Assert.That(objectives, Is.All.EqualTo(objectives[0]).And.All.EqualTo(-5).Within(1e-7));
    }

    [Test]
    public void SolvesOverAnInterval() =>
        Assert.That(
            Solver.Solve(Over(new ConvexSetCone(x => x[0] is > -3 and < 7, [0]), [1])).Objective, Is.EqualTo(-3).Within(1e-7));

    [Test]
    public void CertifiesThatAConstraintMissesTheSet()
    {
        var a = SparseMatrix.FromDense(new double[,] { { 1, 1 }, { 0, 0 }, { -1, 0 }, { 0, -1 } });
        Solution solution = Solver.Solve(
            new Problem([1, 0], a, [1.9, 1, 0, 0], [new NonnegativeCone(1), ConvexSetCone.Create(default(Box), [1.5, 1.5])]));
        Assert.That((solution.Status, solution.IsDualStatistical), Is.EqualTo((Status.PrimalInfeasible, true)));
        double[] z = solution.Z[1..].ToArray();
        Assert.That(
            new double[][] { [1, 1, 1], [1, 1, 2], [1, 2, 1], [1, 2, 2] }.Select(corner => corner.Dot(z)), Is.All.Positive);
    }

    [Test]
    public void NamesWhatIsWrongWithASet()
    {
        static void Refused(Func<ReadOnlySpan<double>, bool> contains, double[] interior, string cause) =>
            Assert.That(() => new ConvexSetCone(contains, interior), Throws.ArgumentException.With.Message.Contains(cause));

        Refused(_ => true, [], "0 entries");
        Refused(_ => true, [0, double.NaN], "Entry 1");
        Refused(_ => false, [0, 0], "rejects the interior point");
        Refused(_ => true, [0, 0], "unbounded");
        Refused(x => x[1] > x[0] * x[0], [0, 1], "unbounded");
        Refused(x => Math.Abs(x[0] - x[1]) < 1, [0, 0], "unbounded");
        Refused(x => Math.Abs(x[0] - x[1]) < 1 && x[0] > -1 && Math.Abs(x[2]) < 1, [0, 0, 0], "unbounded");
        Refused(x => x[0] + x[1] > Math.Pow(x[0] - x[1], 2), [1, 1], "unbounded");
        Refused(x => x[0] < 2 * x[1] && x[1] < 2 * x[0], [1, 1], "unbounded");
        Refused(x => double.Hypot(x[0], x[1]) is > 0.5 and < 1, [0.7, 0], "not convex");
        Refused(x => x[1] == 0 && Math.Abs(x[0]) < 1, [0, 0], "no interior");
        Refused(x => x[0] + x[1] == 1 && x[0] > 0 && x[1] > 0, [0.5, 0.5], "no interior");
        Assert.That(
            () => new ConvexSetCone(x => x[2] > 0, [0, 0]),
            Throws.TypeOf<MembershipTestException>().With.InnerException.TypeOf<IndexOutOfRangeException>());
    }

    private static Problem Over(ConvexSetCone set, double[] q) => new(
        q, SparseMatrix.FromTriplets(q.Length + 1, q.Length, q.Select((_, j) => (j + 1, j, -1.0))), [1, .. new double[q.Length]],
        [set]);

    private readonly struct Box : IMembershipTest
    {
        public bool Contains(ReadOnlySpan<double> point) => point[0] is >= 1 and <= 2 && point[1] is >= 1 and <= 2;
    }

    private sealed class BatchBox : IBatchMembershipTest
    {
        public ulong Contains(PointBatch points)
        {
            ulong inside = 0;
            for (int k = 0; k < points.Count; k++)
            {
                inside |= (default(Box).Contains([points[0][k], points[1][k]]) ? 1UL : 0) << k;
            }

            return inside;
        }
    }
}
