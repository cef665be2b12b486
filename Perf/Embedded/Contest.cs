using Dikin.PathFollowing;
using Dikin.Perf.Peers;
using Dikin.Problems;

namespace Dikin.Perf.Embedded;

/// <summary>The ways to solve a family, all at a tolerance of 1e-8. Each method solves every instance once and returns the iterations.</summary>
internal sealed class Contest : IDisposable
{
    public const double Tolerance = 1e-8;

    /// <summary>ECOS stops by its own measures, in which its errors can look smaller than in the verifier's.</summary>
    private const double PeerAllowance = 1e-6;

    private readonly Family family;
    private readonly ReusableSolver solver;
    private readonly double[] objectives = new double[Family.Size];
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

    public int Resolve()
    {
        int iterations = 0;
        for (int k = 0; k < Family.Size; k++)
        {
            family.Update(solver, k);
            Solution solution = solver.Solve();
            Require(solution.Status == Status.Optimal, "The re-solve", k);
            iterations += solution.Iterations;
        }

        return iterations;
    }

    /// <summary>The first call also sets ECOS up and verifies its answers.</summary>
    public int Ecos()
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

        return iterations;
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
