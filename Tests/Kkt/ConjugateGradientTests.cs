using Dikin.Cones;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.Kkt;

public class ConjugateGradientTests
{
    [TestCase(500, 0, 1500, 0)]
    [TestCase(50, 1500, 1000, 0)]
    [TestCase(300, 300, 1500, 0.5)]
    public void TheSolutionSatisfiesTheWholeSystem(int equalities, int inequalities, int variables, double curvature)
    {
        (Problem problem, KktLayout layout) = Expander(equalities, inequalities, variables, curvature);
        var random = new Random(1);
        double[] diagonal = [.. layout.Kinds.Select(
            (kind, k) => layout.Signs[k] * (kind == Unknown.Equality ? 1e-8 : 1e3 * Math.Exp(random.Normal())))];
        double[] right = random.Normals(layout.Size), x = [.. right];
        ConjugateGradients gradients = ConjugateGradients.TryCreate(layout, 1e9, DenseKernels.Create())!;

        Assert.That(gradients.TryPrepare(diagonal) && gradients.TrySolve(x));

        double[] residual = [.. x.Select((entry, k) => (diagonal[k] * entry) - right[k])];
        for (int j = 0; j < variables; j++)
        {
            for (int at = problem.A.Starts[j]; at < problem.A.Starts[j + 1]; at++)
            {
                if (layout.UnknownOfRow[problem.A.Indices[at]] is >= 0 and int i)
                {
                    residual[i] += problem.A.Entries[at] * x[j];
                    residual[j] += problem.A.Entries[at] * x[i];
                }
            }
        }

        Assert.That(Vectors.Norm(residual), Is.LessThan(1e-3 * Vectors.Norm(right)));
    }

    [Test]
    public void ACheapFactorIsNeverStoodInFor() =>
        Assert.That(ConjugateGradients.TryCreate(Expander(500, 0, 1500, 0).Layout, 1e7, DenseKernels.Create()), Is.Null);

    [Test]
    public void AFailedSolveLeavesTheRightSideAlone()
    {
        KktLayout layout = Expander(500, 0, 1500, 0).Layout;
        ConjugateGradients gradients = ConjugateGradients.TryCreate(layout, 1e9, DenseKernels.Create())!;
        double[] right = [double.NaN, .. new Random(1).Normals(layout.Size - 1)], x = [.. right];

        Assert.That(gradients.TryPrepare([.. layout.Signs.Select(sign => (double)sign)]));
        Assert.That(gradients.TrySolve(x), Is.False);
        Assert.That(x.SequenceEqual(right));
    }

    [Test]
    public void AProgramWhoseFactorFillsInStartsWithoutItAndEndsAtItsOptimum([Values(0, 0.5)] double curvature)
    {
        (Problem problem, double optimum) = SparsePrograms.Plant(3600, 0, 7200, reach: 3600, curvature);
        var solution = new Solution(problem.Variables, problem.Rows);
        PathSolver? solver = null;
        List<bool> iterates = [];
        var settings = new Settings { Progress = _ => iterates.Add(solver!.IsIterating) };
        var budget = new Budget();
        budget.Start(null, CancellationToken.None);
        solver = new PathSolver(
            new Restoration(problem, [], solution), settings, Solver.CreateContext(settings, budget, isReused: false), budget);

        solver.RunWatching(out _, out _);

        Assert.That(iterates[..2], Is.All.True);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(optimum).Within(1e-7 * Math.Abs(optimum)));
    }

    private static (Problem Problem, KktLayout Layout) Expander(int equalities, int inequalities, int variables, double curvature)
    {
        Problem problem = SparsePrograms.Plant(equalities, inequalities, variables, equalities + inequalities, curvature).Problem;
        return (problem, new KktLayout(problem, new Embedding(problem, new ConeContext(DenseKernels.Create())).Blocks));
    }
}
