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
    public static Solution Solve(Problem problem, Settings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        settings ??= new Settings();
        settings.Check();
        var budget = new Budget();
        budget.Start(settings.TimeLimit, cancellation);
        var context = new ConeContext(DenseKernels.Create(settings.Backend, settings.Threads, settings.BackendPath))
        {
            Seed = settings.Seed,
            Threads = settings.Threads,
            ShouldStop = budget.ShouldStop,
        };
        Convexity.Require(problem.P);
        problem = settings.SampledBarrier ? problem.WithCones(SampledCones.ByMembership) : problem;
        return new PathLoop(problem, Reduce(problem), settings, context, budget).Run();
    }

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
