using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.Dense;

public class InterruptionTests
{
    private const int Order = 600;

    [Test]
    public void AProductEndsInTheMiddleOnEveryThread([Values(1, 2)] int threads)
    {
        DenseKernels kernels = DenseKernels.Create(threads: threads);
        double[] ones = [.. Enumerable.Repeat(1.0, Order * Order)], product = new double[ones.Length];
        bool Multiply()
        {
            var factor = new MatrixView(ones, Order, Order);
            kernels.Gemm(1, factor, Op.None, factor, Op.None, 0, new MatrixView(product, Order, Order));
            return true;
        }

        Assert.That(Interruption.Run(Multiply, () => true), Is.False);
        Assert.That(product.Max(), Is.LessThan(Order));

        // Afterwards the kernels are whole, and nothing is watched.
        Multiply();
        Assert.That(product.Min(), Is.EqualTo(Order));
    }

    [Test]
    public void ASemidefiniteSolveThatIsStoppedAnywhereReportsItsBestPointTruly([Values(1, 7, 30, 45, 100, 171)] int looks)
    {
        Problem problem = SparseMatrices.Plant(Status.Optimal, "expander", 100, new Random(1)).Problem;
        using var stop = new CancellationTokenSource();
        var budget = new Budget();
        budget.Start(null, stop.Token);
        int made = 0;
        var context = new ConeContext(DenseKernels.Create())
        {
            ShouldStop = () => ++made >= looks && stop.CancelAsync().IsCompleted,
        };

        Solution solution = new Recovery(
            problem, Reductions.For(problem), new Settings(), context, budget, new Solution(problem.Variables, problem.Rows))
            .Solve(warm: false);

        Assert.That((solution.Status, made), Is.EqualTo((Status.Cancelled, looks)));
        Assert.That(solution.Gap, Is.EqualTo(new Verifier(problem).Check(solution).Gap));
    }
}
