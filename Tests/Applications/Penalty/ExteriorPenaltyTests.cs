using Dikin.Applications;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Applications;

internal sealed class ExteriorPenaltyTests
{
    [Test]
    public void InfeasibleStartsReachTheConicSolversAnswer([Values] StepRule rule)
    {
        for (int seed = 0; seed < (rule == StepRule.LongStep ? 24 : 3); seed++)
        {
            var random = new Random(seed);
            int n = random.Next(2, 10);
            Problem problem =
                random.QuadraticSemidefinite(n, random.Next(4, 8), ((int[])[n + 1, n / 2, 0])[seed % 3], seed % 2, seed % 4);
            double[] start = random.Normals(n).Times(100), slack = [.. problem.B];
            problem.A.MultiplyAdd(-1, start, slack);
            Assert.That(problem.Cones[^1].Violation(slack.AsSpan(^problem.Cones[^1].Dimension..)), Is.GreaterThan(1));

            Solution solution = ExteriorPenalty.Solve(problem, start, penalty: 0.01, rule: rule).Solution;
            double expected = Solver.Solve(problem).Objective;
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal), $"seed {seed}");
            Assert.That(solution.Objective, Is.EqualTo(expected).Within(1e-7 * Math.Max(1, Math.Abs(expected))), $"seed {seed}");
        }
    }

    [Test]
    public void AnImpossibleConstraintGetsACertificate()
    {
        // [x, 1; 1, -x] has a negative determinant.
        var a = SparseMatrix.FromDense(new double[,] { { -1 }, { 0 }, { 1 } });
        var problem =
            new Problem([1], a, [0, Math.Sqrt(2), 0], [new SemidefiniteCone(2)], SparseMatrix.FromDense(new double[,] { { 1 } }));
        Solution solution = ExteriorPenalty.Solve(problem).Solution;
        Assert.That(solution.Status, Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(new Verifier(problem).Check(solution).Error, Is.AtMost(1e-8));
    }

    [Test]
    public void AnUnboundedObjectiveGetsARay()
    {
        var a = SparseMatrix.FromDense(new double[,] { { -1 }, { 0 }, { -1 } });
        Solution solution = ExteriorPenalty.Solve(new Problem([-1], a, [0, 1, 0], [new SemidefiniteCone(2)])).Solution;
        Assert.That(solution.Status, Is.EqualTo(Status.DualInfeasible));
        Assert.That(solution.X[0], Is.EqualTo(1).Within(1e-12));
    }

    [Test]
    public void ADirectionThatNothingBindsIsLeftAloneOrIsARay([Values] StepRule rule)
    {
        // [x₀ + x₁, 1; 1, x₀ + x₁] ⪰ 0 says nothing of x₀ - x₁.
        var a = SparseMatrix.FromDense(new double[,] { { -1, -1 }, { 0, 0 }, { -1, -1 } });
        Solution Solve(double[] q) =>
            ExteriorPenalty.Solve(new Problem(q, a, [0, Math.Sqrt(2), 0], [new SemidefiniteCone(2)]), [-7, 0], rule: rule)
                .Solution;

        Solution level = Solve([1, 1]), falling = Solve([1, 3]);
        Assert.That((level.Status, falling.Status), Is.EqualTo((Status.Optimal, Status.DualInfeasible)));
        Assert.That((double[])[.. level.X, .. falling.X], Is.EqualTo((double[])[-3, 4, 0.5, -0.5]).Within(1e-7));
    }

    [Test]
    public void OtherConesAreRefused() => Assert.That(
        () => ExteriorPenalty.Solve(new Problem([1], SparseMatrix.Zero(3, 1), [1, 0, 0], [new SecondOrderCone(3)])),
        Throws.ArgumentException.With.Message.Contain("SecondOrderCone"));
}
