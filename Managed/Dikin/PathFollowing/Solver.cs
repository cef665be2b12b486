using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>Solves conic problems by following the central path of their homogeneous embedding.</summary>
public static class Solver
{
    /// <summary>Solves one problem. Numerical trouble and limits are reported in the status, not thrown.</summary>
    /// <exception cref="ArgumentException">A setting is out of range, or the objective is not convex.</exception>
    public static Solution Solve(Problem problem, Settings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        settings ??= new Settings();
        settings.Check();
        var budget = new Budget();
        budget.Start(settings.TimeLimit, cancellation);
        ConeContext context = CreateContext(settings, budget, isReused: false);
        new Convexity(problem.P).Require(problem.P);
        problem = AsSolved(problem, settings);
        Solution solution = Run(problem, settings, context, budget);
        if (solution.Status != Status.DualInfeasible)
        {
            return solution;
        }

        // A direction of endless descent says nothing if there is no point to start from, so look for one.
        int n = problem.Variables;
        var feasibility = new Problem(SparseMatrix.Zero(n, n), new double[n], problem.A, problem.RightSide, problem.ConeArray, 0);
        Solution second = Run(feasibility, settings with { MaxIterations = settings.MaxIterations - solution.Iterations, Progress = null }, context, budget);
        Solution chosen = second.Status == Status.PrimalInfeasible ? second : solution;
        (chosen.Iterations, chosen.MembershipCalls) = (solution.Iterations + second.Iterations, solution.MembershipCalls + second.MembershipCalls);
        chosen.Elapsed = budget.Elapsed;
        return chosen;
    }

    internal static ConeContext CreateContext(Settings settings, Budget budget, bool isReused) =>
        new(DenseKernels.Create(settings.Backend, settings.Threads, settings.BackendPath))
        {
            Seed = settings.Seed,
            Threads = settings.Threads,
            IsReused = isReused,
            ShouldStop = budget.ShouldStop,
        };

    /// <summary>The problem with its cones as the settings want them used. It shares the original's values.</summary>
    internal static Problem AsSolved(Problem problem, Settings settings) =>
        settings.SampledBarrier ? problem.WithCones(SampledCones.ByMembership) : problem;

    private static Solution Run(Problem problem, Settings settings, ConeContext context, Budget budget) =>
        new PathLoop(problem, settings.FeasibleStart is null ? Reduce(problem) : Lower(problem), settings, context, budget, new Solution(problem.Variables, problem.Rows)).Run();

    /// <summary>The other reductions change the central path, which a given start must be near.</summary>
    private static Reduction[] Lower(Problem problem) => Lowering.TryCreate(problem) is { } lowering ? [lowering] : [];

    private static Reduction[] Reduce(Problem problem)
    {
        var reductions = new List<Reduction>();
        Add(BlockSplitting.TryCreate(problem));
        Add(1 == 1 ? LinearPresolve.TryCreate(problem) : null);
        Add(Dualization.TryCreate(problem));
        Add(Lowering.TryCreate(problem));
        return [.. reductions];

        void Add(Reduction? reduction)
        {
            if (reduction is not null)
            {
                reductions.Add(reduction);
                problem = reduction.Reduced;
            }
        }
    }
}
