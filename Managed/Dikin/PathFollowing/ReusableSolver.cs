using Dikin.ActiveSet;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// Solves one problem again and again with new numbers. The pattern and the cones are fixed at set-up; after the first solve,
/// updates and solves allocate nothing, except for the cuts of a membership cone. One thread may use it at a time.
/// </summary>
public sealed class ReusableSolver
{
    private readonly Budget budget = new();
    private readonly ConeContext context;
    private readonly Convexity convexity;
    private readonly SparseMatrix proposedP;
    private readonly Solution solution;
    private readonly Problem solved;
    private readonly ActiveSetSolver? activeSet;
    private readonly Acceptance isOptimal;
    private readonly Form usual;

    /// <summary>The form without the dual, made only if P or A takes values for which the dual does not hold.</summary>
    private Form? primal;

    private Form last;
    private Settings settings;
    private bool matrixChanged;
    private Source optimum;

    /// <summary>Copies the problem's values and does all the work that depends only on its pattern.</summary>
    /// <remarks>Entries of A and P that may later be nonzero must be stored now, as explicit zeros if need be.</remarks>
    /// <exception cref="ArgumentException">A setting is out of range, or the objective is not convex.</exception>
    public ReusableSolver(Problem problem, Settings? settings = null)
        : this(problem, settings, startsWarm: true)
    {
    }

    /// <summary>A solver that is only ever started cold can do without the memory of the active-set method.</summary>
    internal ReusableSolver(Problem problem, Settings? settings, bool startsWarm)
    {
        ArgumentNullException.ThrowIfNull(problem);
        this.settings = settings ?? new Settings();
        this.settings.Check();
        Problem = new Problem(
            problem.P.CopyValues(), [.. problem.Q], problem.A.CopyValues(), [.. problem.B], problem.ConeArray, problem.Constant);
        convexity = new Convexity(problem.P);
        proposedP = problem.P.CopyValues();
        solution = new Solution(problem.Variables, problem.Rows);
        convexity.Prepare();
        convexity.Require(Problem.P);
        context = Solver.CreateContext(this.settings, budget, isReused: true);
        solved = Solver.AsSolved(Problem, this.settings);
        usual = last = SetUp(mayDualize: this.settings.FeasibleStart is null);
        activeSet = startsWarm && this.settings is { Method: Method.Default, Polish: false }
            ? ActiveSetSolver.TryCreate(Problem)
            : null;
        isOptimal = (in check) => Termination.IsOptimum(check, this.settings.Tolerance);
    }

    /// <summary>Where the optimum, or the guess at it, that the solution now holds came from.</summary>
    private enum Source
    {
        None,
        InteriorPoint,
        ActiveSet,
        Caller,
    }

    /// <summary>The problem with its current values, which the updates change in place.</summary>
    public Problem Problem { get; }

    /// <summary>The settings for the next solve. Tolerance, MaxIterations, TimeLimit and Progress can change.</summary>
    /// <exception cref="ArgumentException">Another setting differs from the one given at set-up.</exception>
    public Settings Settings
    {
        get => settings;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            value.Check();
            Settings allowed =
                settings with { Tolerance = value.Tolerance, TimeLimit = value.TimeLimit, Progress = value.Progress };
            if (value with { MaxIterations = 0 } != allowed with { MaxIterations = 0 })
            {
                throw new ArgumentException(
                    "Only Tolerance, MaxIterations, TimeLimit and Progress can change after set-up; "
                    + "for the other settings, make a new solver.");
            }

            settings = value;
        }
    }

    /// <summary>The work of the last warm solve, as a share of what the interior point alone would take.</summary>
    internal double RelativeWork => (activeSet?.RelativeWork ?? 0) + (WasSolvedByActiveSet ? 0 : 1);

    internal bool HasActiveSet => activeSet is not null;

    internal bool WasSolvedByActiveSet => optimum == Source.ActiveSet;

    /// <summary>Replaces the linear cost. Like every update, it changes nothing if it throws.</summary>
    public void UpdateQ(ReadOnlySpan<double> q)
    {
        CheckValues(q, Problem.Variables, nameof(q));
        q.CopyTo(Problem.Cost);
    }

    /// <summary>Replaces the right side. In a row of a <see cref="NonnegativeCone"/>, +∞ switches the row off.</summary>
    public void UpdateB(ReadOnlySpan<double> b)
    {
        CheckLength(b, Problem.Rows, nameof(b));
        if (!double.IsFinite(Vectors.MaxAbs(b)))
        {
            ProblemChecks.CheckRightSide(b, Problem.ConeArray);
        }

        b.CopyTo(Problem.RightSide);
    }

    /// <summary>Replaces the stored entries of A, in the order of its <see cref="SparseMatrix.Values"/>.</summary>
    public void UpdateA(ReadOnlySpan<double> values)
    {
        CheckValues(values, Problem.A.Entries.Length, nameof(values));
        if (!values.SequenceEqual(Problem.A.Entries))
        {
            values.CopyTo(Problem.A.Entries);
            matrixChanged = true;
            activeSet?.RecordNewMatrix();
        }
    }

    /// <summary>
    /// Replaces the stored entries of P, in the order of its <see cref="SparseMatrix.Values"/>. It must stay symmetric and
    /// convex.
    /// </summary>
    public void UpdateP(ReadOnlySpan<double> values)
    {
        CheckValues(values, proposedP.Entries.Length, nameof(values));
        if (values.SequenceEqual(Problem.P.Entries))
        {
            return;
        }

        values.CopyTo(proposedP.Entries);
        ProblemChecks.CheckSymmetric(proposedP);
        convexity.Require(proposedP);
        values.CopyTo(Problem.P.Entries);
        Problem.P.Deficit = proposedP.Deficit;
        activeSet?.RecordNewMatrix();
    }

    /// <summary>Solves from a cold start. Every solve returns the same object, and overwrites it.</summary>
    public Solution Solve(CancellationToken cancellation = default)
    {
        budget.Start(settings.TimeLimit, cancellation);
        optimum = Source.None;
        return FollowPath();
    }

    /// <summary>Solves from the last optimum; from a cold start if there is none, or if it does not help.</summary>
    /// <remarks>A small linear or quadratic program goes first to an active-set method, which is many times faster.</remarks>
    public Solution SolveWarm(CancellationToken cancellation = default)
    {
        budget.Start(settings.TimeLimit, cancellation);
        return TryActiveSet() ? solution : FollowPath();
    }

    /// <summary>Solves from a guess at the solution; from a cold start if that does not help.</summary>
    public Solution SolveFrom(
        ReadOnlySpan<double> x, ReadOnlySpan<double> s, ReadOnlySpan<double> z, CancellationToken cancellation = default)
    {
        CheckValues(x, Problem.Variables, nameof(x));
        CheckLength(s, Problem.Rows, nameof(s));
        CheckValues(z, Problem.Rows, nameof(z));
        x.CopyTo(solution.Point.X);
        s.CopyTo(solution.Point.S);
        z.CopyTo(solution.Point.Z);
        optimum = Source.Caller;
        return SolveWarm(cancellation);
    }

    private static void CheckLength(ReadOnlySpan<double> values, int length, string name)
    {
        if (values.Length != length)
        {
            throw new ArgumentException($"{name} has {values.Length} entries, but the problem was set up with {length}.", name);
        }
    }

    private static void CheckValues(ReadOnlySpan<double> values, int length, string name)
    {
        CheckLength(values, length, name);
        if (!double.IsFinite(Vectors.MaxAbs(values)))
        {
            ProblemChecks.CheckFinite(values, name);
        }
    }

    /// <summary>Presolve looks at values, so it is left out.</summary>
    private Form SetUp(bool mayDualize)
    {
        StructuralReduction[] reductions = Reductions.Structural(solved, mayDualize);
        return new Form(reductions, new Recovery(solved, reductions, settings, context, budget, solution));
    }

    /// <summary>It has no iterates to report, so it stands back for a caller who wants them. It needs a convex P.</summary>
    private bool TryActiveSet()
    {
        Point? guess = optimum is Source.InteriorPoint or Source.Caller ? solution.Point : null;
        if (activeSet is null || settings.Progress is not null || Problem.P.Deficit > 0
            || !activeSet.TrySolve(guess, settings.MaxIterations, budget, isOptimal, solution))
        {
            return false;
        }

        solution.Status = Status.Optimal;
        solution.ConvexityDeficit = 0;
        solution.Backend = Backend.Managed;
        solution.Elapsed = budget.Elapsed;
        optimum = Source.ActiveSet;
        return true;
    }

    private Solution FollowPath()
    {
        Source start = optimum;
        optimum = Source.None;
        if (CuttingRoute.Suits(Problem) && CuttingRoute.MayCut(settings))
        {
            solution.CopyRun(CuttingRoute.Solve(Problem, settings, context, budget));
            return solution;
        }

        Form form = usual;
        if (!form.TryLoad())
        {
            form = primal ??= SetUp(mayDualize: false);
            form.TryLoad();
        }

        bool isOtherForm = !ReferenceEquals(form, last);
        last = form;
        form.Recovery.Load(settings, matrixChanged || isOtherForm);
        matrixChanged = false;
        if (start != Source.None && (start != Source.InteriorPoint || isOtherForm))
        {
            form.Recovery.AdoptSolution();
        }

        form.Recovery.Solve(warm: start != Source.None);
        optimum = solution.Status == Status.Optimal ? Source.InteriorPoint : Source.None;
        activeSet?.RecordInteriorSolve(solution.Iterations);
        return solution;
    }

    /// <summary>The interior point, set up for the problem as some reductions leave it.</summary>
    private sealed record Form(StructuralReduction[] Reductions, Recovery Recovery)
    {
        public bool TryLoad() => Array.TrueForAll(Reductions, static reduction => reduction.Load());
    }
}
