using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>The one place that decides what follows a run without an answer. The solution ends with the best run's.</summary>
internal sealed class Recovery
{
    private const int MostRescalings = 3, MostRebasings = 2, MostRestarts = 3;

    /// <summary>A search for a slight contradiction goes on until the residual is down to rounding.</summary>
    private const double Rounding = 1e-14;

    private readonly ConeContext context;
    private readonly Budget budget;
    private readonly Solution solution;
    private PathSolver first, current;
    private Reduction[] reductions;
    private Settings settings;

    /// <summary>The best answer so far, while another run writes the solution.</summary>
    private Solution? kept;

    /// <summary>The cone that may have left the first run no interior, until its face has been sought.</summary>
    private int? runaway;

    private RunOutcome best, last;
    private int restarts, rescalings, rebasings;
    private bool hasSought, wasCutShort, seemedInfeasible, isOutOfScale, isBestRescaled;

    public Recovery(
        Problem problem, Reduction[] reductions, Settings settings, ConeContext context, Budget budget, Solution solution)
    {
        (this.settings, this.context, this.budget, this.solution) = (settings, context, budget, solution);
        this.reductions = reductions;
        using Passes.Loan loan = Passes.On(context.Kernels.Team);
        first = current = new PathSolver(new Restoration(problem, reductions, solution), settings, context, budget);
        kept = context.IsReused ? solution.Copy() : null;
    }

    private enum Remedy
    {
        None,
        ColdStart,
        Restrict,
        Continue,
        SeekCertificate,
        Rebase,
        Rescale,
        Rejoin,
        Restart,
    }

    private bool MayRejoin => Array.Exists(reductions, step => step.HasPlainerForm);

    private Remedy Next => last switch
    {
        { HasMetLimit: true } => Remedy.None,
        { IsStuck: true, WasWarm: true } => Remedy.ColdStart,

        // On its face a problem has an interior. If that is no help, a run that was cut short goes on.
        _ when runaway is not null => Remedy.Restrict,
        _ when wasCutShort => Remedy.Continue,

        // A ray says little if there is no point to start it from.
        { Status: Status.DualInfeasible } when !hasSought => Remedy.SeekCertificate,

        // One missing unit in a billion is within the tolerance, and still a contradiction.
        { IsVisiblyViolated: true, Status: not Status.NumericalTrouble } when !hasSought => Remedy.SeekCertificate,
        _ when !first.TakesLongSteps || !best.IsOpen(settings.Tolerance) => Remedy.None,

        // A semidefinite problem that is nearly solved goes on in a basis that suits the point, which needs new memory.
        { IsNearlyFeasible: true } when rebasings < MostRebasings && !context.IsReused && !hasSought => Remedy.Rebase,

        // The point reached may show that the data's units are not those of the solution.
        _ when isOutOfScale && rescalings < MostRescalings => Remedy.Rescale,

        // A run that got nowhere may have been torn between the two certificates.
        _ when best.Status == Status.NumericalTrouble && seemedInfeasible && !hasSought => Remedy.SeekCertificate,

        // Overlapping cliques square the condition of the Newton system, so the last digits may need the cones as they were.
        _ when best.IsStuck && restarts > 0 && MayRejoin => Remedy.Rejoin,

        // Any problem starts again, further inside the cones and with shorter steps.
        _ when best.FellShort(settings.Tolerance) && restarts < MostRestarts => Remedy.Restart,
        _ => Remedy.None,
    };

    /// <summary>Takes in the problem's current values, and the settings that need no new set-up.</summary>
    public void Load(Settings changed, bool matrixChanged)
    {
        settings = changed;
        first.Load(settings, matrixChanged);
    }

    /// <summary>Makes the point that is now in the solution the one that a warm solve starts from.</summary>
    public void AdoptSolution() => first.Restoration.ProjectSolution();

    public Solution Solve(bool warm)
    {
        using Passes.Loan loan = Passes.On(context.Kernels.Team);
        solution.IsPolished = false;
        solution.Iterations = restarts = rescalings = 0;
        isBestRescaled = seemedInfeasible = false;
        best = last = Begin(warm, watches: true);
        while (Next is var remedy and not Remedy.None && !budget.ShouldStop())
        {
            (kept ??= solution.Copy()).CopyAnswer(solution);
            if (!TryImprove(remedy))
            {
                solution.CopyAnswer(kept);
            }
        }

        solution.Status = wasCutShort ? budget.Exhausted ?? solution.Status : solution.Status;
        if (solution.Status == Status.Optimal)
        {
            current.Polish();
        }

        solution.Elapsed = budget.Elapsed;
        return solution;
    }

    private RunOutcome Begin(bool warm = false, bool watches = false)
    {
        rebasings = 0;
        hasSought = false;
        current = first;
        return Note(warm ? first.RunWarm() : watches ? first.RunWatching(out runaway, out wasCutShort) : first.RunCold(restarts));
    }

    private RunOutcome Note(RunOutcome outcome)
    {
        isOutOfScale = outcome.IsOutOfScale;
        seemedInfeasible |= outcome.SuggestsInfeasible;
        return outcome;
    }

    private bool TryImprove(Remedy remedy) => remedy switch
    {
        Remedy.ColdStart => TryAdopt(Begin()),
        Remedy.Restrict => TryRestrict(runaway!.Value),
        Remedy.Continue => TryContinue(),
        Remedy.SeekCertificate => TrySeek(),
        Remedy.Rebase => TryRebase(),
        Remedy.Rescale => TryRescale(),
        Remedy.Rejoin => TryRejoin(),
        _ => TryRestart(restarts + 1),
    };

    private bool TryAdopt(in RunOutcome outcome)
    {
        last = outcome;
        bool improves = best.IsImprovedBy(outcome);
        best = improves ? outcome : best;
        return improves;
    }

    private bool TrySeek()
    {
        hasSought = true;
        DropFruitlessUnits();
        double feasible = last.IsVisiblyViolated ? Rounding : Termination.LoosestCertificate;
        RunOutcome outcome = first.SeekInfeasibility(feasible);
        if (outcome.Status.IsCertificate())
        {
            best = last = outcome;
        }

        return outcome.Status.IsCertificate();
    }

    private bool TryRestrict(int cone)
    {
        runaway = null;
        if (first.SeekFace(cone) is not { } face)
        {
            return false;
        }

        var onFace = new PathSolver(first.Restoration.Then(face), settings, context, budget);
        RunOutcome outcome = onFace.RunCold(caution: 0);
        if (outcome.Status != Status.Optimal && !outcome.Status.IsCertificate())
        {
            return false;
        }

        current = onFace;
        wasCutShort = false;
        best = last = outcome;
        return true;
    }

    /// <summary>A run that was cut short is no evidence against its own end.</summary>
    private bool TryContinue()
    {
        wasCutShort = false;
        best = last = Note(first.Continue());
        return true;
    }

    private bool TryRebase()
    {
        Restoration from = current.Restoration;
        Point reached = current.RestoreBest();
        if (Rebasing.TryCreate(from.Scaling.Original, reached, context) is not { } rebasing)
        {
            rebasings = MostRebasings;
            return false;
        }

        current = new PathSolver(from.Then(rebasing), settings, context, budget);
        rebasing.Project(reached, current.Restoration.Reduced);
        RunOutcome before = last;
        bool improves = TryAdopt(current.Resume(restarts));
        rebasings = last.IsStuck && before.IsImprovedBy(last) ? rebasings + 1 : MostRebasings;
        return improves;
    }

    private bool TryRejoin()
    {
        Problem problem = first.Restoration.Problem;
        reductions = Reductions.For(problem, isPlain: true);
        first = new PathSolver(new Restoration(problem, reductions, solution), settings, context, budget);
        return TryRestart(caution: 0);
    }

    private bool TryRescale()
    {
        first.Rescale();
        bool improves = TryAdopt(Begin());

        // Far from any answer, the units may need several steps. Near one, units that did not help are not the cause.
        rescalings = improves || best.Status == Status.NumericalTrouble ? rescalings + 1 : MostRescalings;
        isBestRescaled |= improves && best.Status != Status.NumericalTrouble;
        return improves;
    }

    private bool TryRestart(int caution)
    {
        restarts = caution;
        DropFruitlessUnits();
        return TryAdopt(Begin());
    }

    private void DropFruitlessUnits()
    {
        if (!isBestRescaled)
        {
            first.Load(settings, matrixChanged: false);
        }
    }
}
