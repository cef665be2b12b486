using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Solves conic problems by following the central path of their homogeneous embedding.</summary>
public static class Solver
{
    /// <summary>Solves one problem. Numerical trouble and limits are reported in the status, not thrown.</summary>
    /// <exception cref="ArgumentException">A setting is out of range, or the objective is not convex.</exception>
    /// <exception cref="InsufficientMemoryException">The problem needs more memory than the process may use.</exception>
    public static Solution Solve(Problem problem, Settings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        settings ??= new Settings();
        settings.Check();
        var budget = new Budget();
        budget.Start(settings.TimeLimit, cancellation);
        ConeContext context = CreateContext(settings, budget, isReused: false);
        if (CuttingRoute.Suits(problem))
        {
            new Convexity(problem.P).Require(problem.P);
            return CuttingRoute.Solve(problem, settings, context, budget);
        }

        if (DenseRoute.Suits(problem, settings))
        {
            new Convexity(problem.P).Require(problem.P);
            if (DenseRoute.TrySolve(problem, settings, budget) is { } optimum)
            {
                return optimum;
            }
        }

        return FollowPath(AsSolved(problem, settings), settings, context, budget);
    }

    /// <summary>Solves with a block for every cone, under settings that have been checked.</summary>
    internal static Solution FollowPath(Problem problem, Settings settings, ConeContext context, Budget budget)
    {
        // The other reductions change the central path, which a given start must be near.
        PatternRestriction? restriction = settings.FeasibleStart is null ? PatternRestriction.TryCreate(problem) : null;
        problem = restriction?.Reduced ?? problem;
        var solution = new Solution(problem.Variables, problem.Rows);
        if (Interruption.Run(SetUp, budget.ShouldStop) is { } recovery)
        {
            recovery.Solve(warm: false);
        }
        else
        {
            solution.Status = budget.Exhausted!.Value;
            solution.Objective = solution.DualObjective = double.NaN;
            solution.PrimalResidual = solution.DualResidual = solution.Gap = double.NaN;
            solution.Elapsed = budget.Elapsed;
        }

        restriction?.RestoreOnDemand(solution);
        return solution;

        Recovery SetUp()
        {
            new Convexity(problem.P).Require(problem.P);
            Reduction[] reductions = settings.FeasibleStart is null
                ? Reductions.For(problem, isPlain: settings.Method != Method.Default)
                : Reductions.Structural(problem, mayDualize: false);
            return new Recovery(problem, reductions, settings, context, budget, solution);
        }
    }

    internal static ConeContext CreateContext(Settings settings, Budget budget, bool isReused) =>
        new(DenseKernels.Create(settings.Backend, settings.Threads, settings.BackendPath))
        {
            Seed = settings.Seed,
            Threads = settings.Threads,
            IsReused = isReused,
            Calls = budget.Calls.LimitTo(settings.MaxMembershipCalls),
            ShouldStop = budget.ShouldStop,
        };

    /// <summary>The problem with its cones as the settings want them used. It shares the original's values.</summary>
    internal static Problem AsSolved(Problem problem, Settings settings) =>
        settings.SampledBarrier ? problem.WithCones(SampledCones.ByMembership) : problem;
}
