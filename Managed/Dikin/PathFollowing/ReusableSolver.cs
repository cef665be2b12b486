using Dikin.Cones;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// Solves one problem again and again with new numbers. The pattern and the cones are fixed at set-up; after the first solve,
/// updates and solves allocate nothing. One thread may use it at a time.
/// </summary>
public sealed class ReusableSolver
{
    private readonly Budget budget = new();
    private readonly ConeContext context;
    private readonly Convexity convexity;
    private readonly SparseMatrix proposedP;
    private readonly Solution solution;
    private readonly Problem solved;
    private StructuralReduction[] reductions = [];
    private Recovery recovery;
    private Settings settings;
    private bool matrixChanged, hasOptimum;

    /// <summary>Copies the problem's values and does all the work that depends only on its pattern.</summary>
    /// <remarks>Entries of A and P that may later be nonzero must be stored now, as explicit zeros if need be.</remarks>
    /// <exception cref="ArgumentException">A setting is out of range, or the objective is not convex.</exception>
    public ReusableSolver(Problem problem, Settings? settings = null)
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
        convexity.Require(problem.P);
        context = Solver.CreateContext(this.settings, budget, isReused: true);
        solved = Solver.AsSolved(Problem, this.settings);
        recovery = SetUp(mayDualize: this.settings.FeasibleStart is null);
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
        ProblemChecks.CheckRightSide(b, Problem.ConeArray);
        b.CopyTo(Problem.RightSide);
    }

    /// <summary>Replaces the stored entries of A, in the order of its <see cref="SparseMatrix.Values"/>.</summary>
    public void UpdateA(ReadOnlySpan<double> values)
    {
        CheckValues(values, Problem.A.Entries.Length, nameof(values));
        values.CopyTo(Problem.A.Entries);
        matrixChanged = true;
    }

    /// <summary>
    /// Replaces the stored entries of P, in the order of its <see cref="SparseMatrix.Values"/>. It must stay symmetric and
    /// convex.
    /// </summary>
    public void UpdateP(ReadOnlySpan<double> values)
    {
        CheckValues(values, proposedP.Entries.Length, nameof(values));
        values.CopyTo(proposedP.Entries);
        ProblemChecks.CheckSymmetric(proposedP);
        convexity.Require(proposedP);
        values.CopyTo(Problem.P.Entries);
    }

    /// <summary>Solves from a cold start. Every solve returns the same object, and overwrites it.</summary>
    public Solution Solve(CancellationToken cancellation = default)
    {
        Load(cancellation);
        return Run(warm: false);
    }

    /// <summary>Solves from the last optimum; from a cold start if there is none, or if it does not help.</summary>
    public Solution SolveWarm(CancellationToken cancellation = default)
    {
        Load(cancellation);
        return Run(hasOptimum);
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
        Load(cancellation);
        recovery.AdoptSolution();
        return Run(warm: true);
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
        ProblemChecks.CheckFinite(values, name);
    }

    /// <summary>Presolve looks at values, so it is left out.</summary>
    private Recovery SetUp(bool mayDualize)
    {
        Dualization? dual = mayDualize ? Dualization.TryCreate(solved) : null;
        StructuralReduction?[] found = [dual, Lowering.TryCreate(dual?.Reduced ?? solved)];
        reductions = [.. found.OfType<StructuralReduction>()];
        hasOptimum = false;
        return new Recovery(solved, reductions, settings, context, budget, solution);
    }

    private void Load(CancellationToken cancellation)
    {
        budget.Start(settings.TimeLimit, cancellation);
        if (!Array.TrueForAll(reductions, static reduction => reduction.Load()))
        {
            recovery = SetUp(mayDualize: false);
        }

        recovery.Load(settings, matrixChanged);
        matrixChanged = false;
    }

    private Solution Run(bool warm)
    {
        hasOptimum = false;
        hasOptimum = recovery.Solve(warm).Status == Status.Optimal;
        return solution;
    }
}
