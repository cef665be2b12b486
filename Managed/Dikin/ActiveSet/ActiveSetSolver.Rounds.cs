using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.ActiveSet;

/// <summary>
/// Solves in rounds, each of which steps from the true residuals of the last. One is enough if P is definite and the problem
/// well conditioned. More of them are iterative refinement and, where P is only semidefinite, the proximal point method.
/// </summary>
internal sealed unsafe class ActiveSetSolver<T> : ActiveSetSolver
    where T : unmanaged, ISimd<T>
{
    /// <summary>
    /// Each residual must be within this share of its own terms. It is far inside the usual tolerance, since a problem that is
    /// barely infeasible has vertices that nearly hold.
    /// </summary>
    private const double Accuracy = 1e-11;

    /// <summary>A refined entry with this share of the largest is taken for a true zero, which no step would hit.</summary>
    private const double Vanishing = 1e-13;

    /// <summary>A round gains about five digits, so one of the first few is the last unless the problem is unbounded.</summary>
    private const int MostRounds = 10;

    /// <summary>A factor that needs refining is made afresh once it has had this many changes for each of its rows.</summary>
    private const int ChangesPerRefactor = 8;

    private readonly Arena arena;
    private readonly Layout layout;
    private readonly Units units;
    private readonly Residuals<T> residuals;
    private readonly EqualityInverse<T> inverse;
    private readonly Responses<T> responses;
    private readonly WorkingSet<T> working;
    private readonly DualSteps<T> steps;
    private readonly WorkAccount account;
    private readonly double* point, step, factors, guessed;
    private readonly int* picks;
    private long buildWork, work;
    private int rounds;
    private bool isBuilt, isMatrixNew, hasFailed;

    public ActiveSetSolver(Problem problem, Layout layout, Arena arena)
    {
        this.arena = arena;
        this.layout = layout;
        int order = layout.InequalityStart;
        point = arena.Zeros(layout.Length);
        step = arena.Zeros(order);
        factors = arena.Zeros(order);
        picks = arena.Integers(order);
        guessed = arena.Zeros(layout.Length);
        units = new Units(arena, problem, layout);
        residuals = new Residuals<T>(arena, problem, layout);
        inverse = new EqualityInverse<T>(arena, problem, layout);
        responses = new Responses<T>(arena, problem, layout, residuals.A);
        working = new WorkingSet<T>(arena, layout, responses);
        steps = new DualSteps<T>(arena, layout, responses, working);
        buildWork = ((long)order * order * order / T.Count) + responses.BuildWork;
        account = new WorkAccount(problem, 2 * buildWork);
    }

    public override double RelativeWork => (double)work / account.Alternative;

    public override void RecordNewMatrix()
    {
        isBuilt = false;
        isMatrixNew = true;
    }

    public override void RecordInteriorSolve(int iterations) => account.RecordInteriorSolve(iterations);

    public override bool TrySolve(Point? guess, int mostRounds, Budget budget, Acceptance accepts, Solution solution)
    {
        // Matrices that have just changed may well change again, so a build for them must pay for itself at once.
        bool pays = isBuilt ? account.CanAfford(0)
            : account.CanAfford(buildWork) && !(isMatrixNew && buildWork > account.Alternative);
        isMatrixNew = false;
        work = 0;
        if (!pays)
        {
            return false;
        }

        long gramWork = responses.GramWork;
        Prepare(guess);
        hasFailed = !TryRounds(Math.Min(MostRounds, mostRounds), budget, accepts, solution);
        work += responses.GramWork - gramWork;
        account.Spend(work);

        // The proximal term suits the sizes that q and b had, and a failure may mean that those have changed.
        isBuilt = !(hasFailed && inverse.IsShifted);
        return !hasFailed;
    }

    private void Deliver(in Verification check, Solution solution)
    {
        new ReadOnlySpan<double>(point, layout.Variables).CopyTo(solution.Point.X);
        layout.TakeRows(residuals.Slack, solution.Point.S);
        layout.TakeRows(point, solution.Point.Z);
        solution.Iterations = rounds;
        solution.SetFigures(check);
        account.RecordSuccess();
    }

    private void Prepare(Point? guess)
    {
        if (hasFailed)
        {
            working.Clear();
            Kernels<T>.Clear(point, layout.EqualityStart);
        }

        if (!isBuilt)
        {
            units.Load();
            residuals.LoadMatrices();
            inverse.Build(units);
            responses.Build(inverse);
            work = buildWork = inverse.Work + responses.BuildWork;
        }

        if (!isBuilt || (rounds > 1 && working.Changes > ChangesPerRefactor * working.Count))
        {
            working.Refactor(layout.Variables - inverse.Rank);
            work += FactorWork(working.Count);
        }

        if (guess is not null)
        {
            Adopt(guess);
        }
    }

    private long FactorWork(long changes) => changes * working.Count * ((working.Count / T.Count) + 4);

    /// <summary>A row counts as active if its multiplier, taken away, would more than use up its slack.</summary>
    private void Adopt(Point guess)
    {
        guess.X.CopyTo(new Span<double>(point, layout.Variables));
        double* excess = guessed + layout.InequalityStart;
        for (int row = 0; row < guess.Z.Length; row++)
        {
            if (layout.PlaceOfRow[row] - layout.InequalityStart is int i and >= 0)
            {
                excess[i] = (guess.Z[row] * responses.Norms[i] * responses.Norms[i]) - Math.Abs(guess.S[row]);
            }
        }

        long before = working.Changes;
        for (int k = working.Count - 1; k >= 0; k--)
        {
            if (!(excess[working.Rows[k]] > 0))
            {
                working.RemoveAt(k, factors);
            }
        }

        for (int i = 0; i < layout.Inequalities; i++)
        {
            if (excess[i] > 0)
            {
                working.TryAdd(i);
            }
        }

        work += FactorWork(working.Changes - before);
    }

    private bool TryRounds(int mostRounds, Budget budget, Acceptance accepts, Solution solution)
    {
        // The first round starts from 0, so that no error is inherited, but its proximal term is centred on the last x.
        residuals.LoadVectors();
        for (int j = 0; j < layout.EqualityStart && inverse.IsShifted; j += T.Count)
        {
            T.Store(T.Load(residuals.Error + j) - (T.Load(inverse.Shifts + j) * T.Load(point + j)), residuals.Error + j);
        }

        Kernels<T>.Clear(point, layout.Length);
        long mostWork = work + (2 * account.Alternative);
        bool wasStuck = false;
        for (rounds = 1; rounds <= mostRounds && !budget.ShouldStop(); rounds++)
        {
            bool isSettled = TryRound(mostWork);
            if (residuals.Check(point, Accuracy, out Verification check) && isSettled && accepts(check))
            {
                Deliver(check, solution);
                return true;
            }

            // Rounding can block one round. If it blocks the refined one too, the problem is likely to be infeasible.
            if ((!isSettled && wasStuck) || work >= mostWork || !double.IsFinite(check.Error))
            {
                break;
            }

            wasStuck = !isSettled;
        }

        return false;
    }

    private bool TryRound(long mostWork)
    {
        int order = layout.InequalityStart, count = Kernels<T>.ListNonzeros(residuals.Error, order, picks, factors);
        Kernels<T>.Clear(step, order);
        Kernels<T>.Combine(inverse.Matrix, order, picks, factors, count, step, step, order);
        double largestX = rounds > 1 ? Kernels<T>.LargestProduct(point, units.Weights, layout.EqualityStart) : 0;
        bool isSettled = steps.TryRound(point, step, residuals, mostWork - work);
        work += steps.Work + (count * order / T.Count) + residuals.Work;
        if (rounds > 1)
        {
            Flush(0, layout.EqualityStart, Vanishing * largestX);
            Flush(layout.EqualityStart, layout.Length, Vanishing * LargestDualTerm());
        }

        SnapToBounds();
        return isSettled;
    }

    private double LargestDualTerm()
    {
        double terms = 0;
        for (int j = 0; j < layout.Variables; j++)
        {
            terms = double.MaxNative(terms, residuals.Size[j] * units.OfVariable(j));
        }

        return terms;
    }

    private void Flush(int from, int to, double level)
    {
        for (int i = from; i < to; i += T.Count)
        {
            T entry = T.Load(point + i);
            T.Store(T.IfGreater(T.Broadcast(level), T.Abs(entry) * T.Load(units.Weights + i), default, entry), point + i);
        }
    }

    private void SnapToBounds()
    {
        double* b = residuals.Data + layout.InequalityStart;
        for (int k = 0; k < working.Count; k++)
        {
            if (responses.Bounds[working.Rows[k]] is { Variable: >= 0 } bound)
            {
                // Adding 0 turns -0 into 0.
                point[bound.Variable] = (b[working.Rows[k]] / bound.Entry) + 0.0;
            }
        }
    }
}
