using Dikin.Batch;
using Dikin.PathFollowing;
using Dikin.Perf.Peers;
using Dikin.Problems;

namespace Dikin.Perf.Embedded;

/// <summary>
/// The ways to solve a family, all at a tolerance of 1e-8. Each goes through the instances and returns the mean iterations.
/// </summary>
internal sealed class Contest : IDisposable
{
    public const double Tolerance = 1e-8;

    /// <summary>
    /// A batch goes through the instances this many times, so that filling and draining the lanes counts for little.
    /// </summary>
    public const int BatchSize = 8 * Family.Size;

    /// <summary>ECOS stops by its own measures, in which its errors can look smaller than in the verifier's.</summary>
    private const double PeerAllowance = 1e-6;

    private readonly Family family;
    private readonly ReusableSolver solver;
    private readonly double[] objectives = new double[Family.Size];
    private readonly BatchSolver?[] batches = new BatchSolver?[2];
    private Ecos? ecos;

    /// <summary>Sets the solvers up, and verifies each answer of the reusable one.</summary>
    public Contest(string name)
    {
        family = new Family(name);
        solver = new ReusableSolver(family.Instances[0], new Settings { Tolerance = Tolerance });
        for (int k = 0; k < Family.Size; k++)
        {
            family.Update(solver, k);
            Solution solution = solver.Solve();
            Verification check = new Verifier(family.Instances[k]).Check(solution);
            Require(solution.Status == Status.Optimal && check.Error <= Tolerance, "The re-solve", k);
            objectives[k] = check.Objective;
        }
    }

    /// <summary>The largest error of ECOS's answers, in the verifier's measures.</summary>
    public double EcosError { get; private set; }

    /// <summary>The share of a batch that the lanes handed to the scalar solver.</summary>
    public double Retried { get; private set; }

    public double Resolve()
    {
        int iterations = 0;
        for (int k = 0; k < Family.Size; k++)
        {
            family.Update(solver, k);
            Solution solution = solver.Solve();
            Require(solution.Status == Status.Optimal, "The re-solve", k);
            iterations += solution.Iterations;
        }

        return (double)iterations / Family.Size;
    }

    /// <summary>The first call also sets ECOS up and verifies its answers.</summary>
    public double Ecos()
    {
        bool first = ecos is null;
        ecos ??= new Ecos(family.Instances, Tolerance);
        int iterations = 0;
        for (int k = 0; k < Family.Size; k++)
        {
            Require(ecos.Solve(k) is 0 or 10, "ECOS", k);
            iterations += ecos.Iterations;
            if (first)
            {
                Verification check = ecos.Verify(k);
                EcosError = Math.Max(EcosError, check.Error);
                Require(check.Error <= PeerAllowance && Agrees(check.Objective, k, PeerAllowance), "ECOS", k);
            }
        }

        return (double)iterations / Family.Size;
    }

    /// <summary>On one thread or two. The first call also sets the solver up and verifies its answers.</summary>
    public double Batch(int threads)
    {
        bool first = batches[threads - 1] is null;
        BatchSolver batch = batches[threads - 1] ??= new BatchSolver(
            family.Instances[0], new Settings { Tolerance = Tolerance, Threads = threads });
        int iterations = 0;
        batch.Solve(BatchSize, item => family.Update(item), item =>
        {
            int k = (int)(item.Index % Family.Size);
            Require(item.Solution.Status == Status.Optimal && Agrees(item.Solution.Objective, k, 10 * Tolerance), "The batch", k);
            Require(!first || new Verifier(family.Instances[k]).Check(item.Solution).Error <= Tolerance, "The batch", k);
            Interlocked.Add(ref iterations, item.Solution.Iterations);
        });
        Retried = first ? (double)batch.ScalarSolves / BatchSize : Retried;
        return (double)iterations / BatchSize;
    }

    public void Dispose() => ecos?.Dispose();

    private static void Require(bool holds, string solver, int instance)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"{solver} gave no verified optimum for instance {instance}.");
        }
    }

    private bool Agrees(double objective, int instance, double accuracy) =>
        Math.Abs(objective - objectives[instance]) <= accuracy * Math.Max(1, Math.Abs(objective));
}
