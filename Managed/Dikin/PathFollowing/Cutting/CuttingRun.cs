using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>What the loops of one solve by cuts share: the limits, the counts, and the solver for the model problems.</summary>
internal sealed class CuttingRun(Problem problem, Settings settings, ConeContext context, Budget budget)
{
    /// <summary>The calls kept back for each cone, with which the verifier checks the answer.</summary>
    private const int Reserve = 64;

    /// <summary>The model problems are solved this much more finely than the user's, but no finer than the second.</summary>
    private const double Finer = 0.05, Finest = 1e-12;

    private readonly long mostCalls =
        (settings.MaxMembershipCalls ?? long.MaxValue) - (Reserve * problem.ConeArray.Count(cone => cone is ISliced));

    private readonly int roundsPerIteration = problem.ConeArray.Where(cone => cone is ISliced).Max(cone => cone.Dimension);
    private long rounds;
    private int reported = -1;

    public Settings Settings => settings;

    public long Calls { get; private set; } = problem.ConeArray.Distinct().OfType<ISliced>().Sum(cone => cone.SurveyCalls);

    /// <summary>An iteration is as many rounds of cuts as the largest cone has dimensions.</summary>
    public int Iterations => (int)((rounds + roundsPerIteration - 1) / roundsPerIteration);

    /// <summary>The limit that ended the solve; null while it goes on.</summary>
    public Status? Limit { get; private set; }

    /// <exception cref="LimitException">The calls would pass a limit.</exception>
    public void Spend(int calls)
    {
        Enforce(Calls + calls > mostCalls ? Status.CallLimit : null);
        Calls += calls;
    }

    /// <summary>Counts a round of cuts.</summary>
    /// <exception cref="LimitException">The round would pass a limit.</exception>
    public bool MayCut()
    {
        Enforce(rounds >= (long)settings.MaxIterations * roundsPerIteration ? Status.IterationLimit : null);
        rounds++;
        return true;
    }

    public Solution SolveModel(Problem model)
    {
        var fine = new Settings { Tolerance = Math.Max(Finest, Finer * Math.Min(settings.Tolerance, 1e-7)) };
        return Solver.FollowPath(model, fine, context, budget);
    }

    /// <summary>Passes on the state after a round, if an iteration has ended since the last.</summary>
    public void Report(Bounds bounds)
    {
        if (Iterations > reported && settings.Progress is { } progress)
        {
            reported = Iterations;
            progress(new IterationInfo
            {
                Iteration = reported,
                Objective = bounds.Best!.Objective + problem.Constant,
                DualObjective = bounds.Outer!.DualObjective,
                PrimalResidual = bounds.Residual,
                DualResidual = bounds.Outer.DualResidual,
                Gap = Math.Abs(bounds.Gap) / bounds.Scale,
                Mu = Math.Abs(bounds.Gap),
                MembershipCalls = Calls,
                Elapsed = budget.Elapsed,
            });
        }
    }

    /// <summary>Fills in what a solution says of the run.</summary>
    public Solution Sign(Solution solution, ConeModel[] models)
    {
        solution.Iterations = Iterations;
        solution.MembershipCalls = Calls;
        solution.Elapsed = budget.Elapsed;
        solution.ConvexityDeficit = RoundingBound.Deficit(problem);
        solution.Backend = context.Kernels.Used;
        solution.MembershipNoise = models.Select(model => model.OwnNoise).DefaultIfEmpty().Max();
        return solution;
    }

    /// <exception cref="LimitException">The solve is cancelled or out of time, or has met the given limit.</exception>
    public void Enforce(Status? reached = null)
    {
        if ((budget.Exhausted ?? reached) is { } limit)
        {
            Limit = limit;
            throw new LimitException();
        }
    }

    /// <summary>Unwinds the searches when the solve must stop. It never leaves the route.</summary>
    internal sealed class LimitException : Exception;
}
