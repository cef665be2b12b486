using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>
/// Solves the outer model and cuts its solution off, until a tested point is as good. The model only proposes: a firm status
/// needs a <see cref="DualProof"/> and the verifier's consent.
/// </summary>
internal sealed class CuttingLoop
{
    /// <summary>The share of the tolerance that the gap to the model's bound and the proof may take together.</summary>
    private const double ProofShare = 0.9;

    /// <summary>The share of a certificate's contradiction that its proof may take.</summary>
    private const double CertificateShare = 0.25;

    /// <summary>After a claim that is proved but does not verify, everything is asked for this much more finely.</summary>
    private const double Tightening = 4;

    /// <summary>The rounds, for each dimension, within which a gap must halve.</summary>
    private const int Patience = 10;

    private const int MostFailedClaims = 4;

    private readonly Problem problem;
    private readonly ConeModel[] models;
    private readonly CuttingRun run;
    private readonly Bounds bounds;
    private readonly Narrowing narrowing;
    private readonly DualProof proof;
    private readonly Solution solution;
    private Halving gaps, rays;
    private int failedClaims;

    public CuttingLoop(Problem problem, ConeModel[] models, CuttingRun run)
    {
        this.problem = problem;
        this.models = models;
        this.run = run;
        bounds = new Bounds(problem, models, run.Settings.Tolerance);
        narrowing = new Narrowing(problem, models, bounds, run);
        proof = new DualProof(problem, models);
        solution = new Solution(problem.Variables, problem.Rows);
        gaps = rays = new Halving(Patience * (models.Max(model => model.Dimension) + 2));
    }

    private enum Round
    {
        GoesOn,
        Answered,
        Stuck,
    }

    /// <summary>The firm answer; null if the cuts cannot decide.</summary>
    /// <exception cref="CuttingRun.LimitException">A limit came first.</exception>
    public Solution? Solve()
    {
        Round round = Round.GoesOn;
        while (round == Round.GoesOn && run.MayCut())
        {
            Solution outer = SolveOuter();
            run.Enforce();
            round = outer.Status switch
            {
                Status.PrimalInfeasible => Claim(Status.PrimalInfeasible, outer, CertificateShare),
                Status.DualInfeasible => TestRay(outer),
                Status.Optimal or Status.NearOptimal => Narrow(outer),
                _ => Round.Stuck,
            };
        }

        return round == Round.Answered ? solution : null;
    }

    /// <summary>
    /// Ends without more calls, at the best accepted point and the best proved bound, which may yet make an optimum.
    /// </summary>
    public Solution Settle(Status reason)
    {
        bool hasTime = reason is not (Status.Cancelled or Status.TimeLimit);
        if (hasTime && SolveOuter() is { Status: Status.Optimal or Status.NearOptimal } last)
        {
            bounds.Update(last);
        }

        Candidate? inside = hasTime && run.SolveModel(ModelProblem.Inner(problem, models)) is { Status: Status.Optimal } inner
            ? Candidate.Of(problem, models, inner, isKnownInside: true)
            : null;
        (inside ?? bounds.Best)?.CopyTo(solution.Point, models);
        bounds.Outer?.Z[..problem.Rows].CopyTo(solution.Point.Z);
        if (hasTime && bounds.Outer is { } outer)
        {
            proof.Apply(outer, solution.Point.Z, bounds.Goal, bounds.Tolerance, mayCut: () => false);
        }

        double near = Math.Sqrt(Math.Max(run.Settings.Tolerance, models.Max(model => model.OwnNoise)));
        Verification check = Verify(reason);
        bool isProved = hasTime && bounds.Outer is not null;
        solution.Status =
            isProved && Termination.Holds(Status.Optimal, check, run.Settings.Tolerance, bounds.Unit) ? Status.Optimal
            : check.Error <= near && reason == Status.NumericalTrouble ? Status.NearOptimal
            : reason;
        solution.IsDualStatistical |= !isProved;
        return solution;
    }

    private Solution SolveOuter()
    {
        Solution outer = run.SolveModel(ModelProblem.Outer(problem, models, bounds.Best));
        for (int k = 0, row = problem.Rows; k < models.Length && outer.Status == Status.Optimal; k++)
        {
            ReadOnlySpan<double> slacks = outer.S.Slice(row, models[k].CutCount);
            row += slacks.Length;
            models[k].Prune(slacks);
        }

        return outer;
    }

    private Round Narrow(Solution outer)
    {
        bounds.Update(outer);
        if (bounds.Gap > bounds.Goal && !narrowing.TryNarrow())
        {
            return Round.Stuck;
        }

        run.Report(bounds);
        if (bounds.Gap > bounds.Goal || (problem.P.Entries.Length > 0 && !TryAdoptModelSolution()))
        {
            return gaps.IsStalled(Math.Max(bounds.Gap, bounds.Goal)) ? Round.Stuck : Round.GoesOn;
        }

        if (bounds.Residual > Bounds.ModelShare * bounds.Tolerance && bounds.TryRaisePrices())
        {
            return Round.GoesOn;
        }

        return Claim(Status.Optimal, outer, room: (ProofShare * bounds.Tolerance * bounds.Scale) - Math.Max(0, bounds.Gap));
    }

    /// <summary>A quadratic cost ties z to the model's own x, so that point itself must pass, or else be cut off.</summary>
    private bool TryAdoptModelSolution()
    {
        Candidate? before = bounds.Best;
        bounds.Best = null;
        bool passes = narrowing.TryCutTowardsModel() && bounds.Gap <= bounds.Goal;
        bounds.Best = passes ? bounds.Best : before;
        return passes;
    }

    private Round TestRay(Solution outer)
    {
        if (Candidate.Of(problem, models, outer) is not { } ray)
        {
            return Round.Stuck;
        }

        double excess = models.Zip(ray.Points, (model, point) => point.Excess * Vectors.MaxAbs(model.Frame[0])).Max();
        if (excess <= Termination.LoosestCertificate)
        {
            ray.CopyTo(solution.Point, models);
            Array.Clear(solution.Point.Z);
            if (Termination.Holds(Status.DualInfeasible, Verify(Status.DualInfeasible), run.Settings.Tolerance))
            {
                return Round.Answered;
            }
        }

        bool hasCut = models.Zip(ray.Points).All(pair =>
            pair.Second.Crossing is not { Excess: > 0 } crossing || pair.First.TryCut(crossing, depth: crossing.Excess));
        return hasCut && excess > 0 && !rays.IsStalled(excess) ? Round.GoesOn : Round.Stuck;
    }

    /// <summary>Proves the model's z, and grants the claim if it then verifies.</summary>
    /// <param name="claim">An optimum, or that no point is feasible.</param>
    /// <param name="outer">The outer model's solution.</param>
    /// <param name="room">How much of the dual objective the proof may cost.</param>
    private Round Claim(Status claim, Solution outer, double room)
    {
        bool isOptimum = claim == Status.Optimal;
        Point point = solution.Point;
        outer.Z[..problem.Rows].CopyTo(point.Z);

        // Surrounding the optimum is the cheaper way to a proof, unless the cuts all but give one already.
        int spare = isOptimum && failedClaims == 0 ? models.Sum(model => model.Dimension) / 2 : int.MaxValue;
        double residual = Bounds.ModelShare * Math.Min(bounds.Tolerance, isOptimum ? 1 : Termination.LoosestCertificate);
        List<int> unproved = proof.Apply(outer, point.Z, room, residual, () => spare-- > 0 && run.MayCut());
        if (isOptimum)
        {
            bounds.Best!.CopyTo(point, models);
        }
        else
        {
            double contradiction = -point.Z.Select((entry, i) => entry == 0 ? 0 : entry * problem.RightSide[i]).Sum();
            Vectors.Scale(contradiction > 0 ? 1 / contradiction : 1, point.Z, point.Z);
            Array.Clear(point.X);
            Array.Clear(point.S);
        }

        if (Termination.Holds(claim, Verify(claim), run.Settings.Tolerance, bounds.Unit))
        {
            return Round.Answered;
        }

        bounds.Tolerance /= unproved.Count == 0 ? Tightening : 1;
        bool mayGoOn = ++failedClaims <= MostFailedClaims && (!isOptimum || unproved.TrueForAll(TrySurround));
        return mayGoOn ? Round.GoesOn : Round.Stuck;
    }

    private bool TrySurround(int k)
    {
        double depth = bounds.Goal / (models.Length * bounds.Prices[k] * models[k].Level(bounds.Outer!));
        return bounds.Best!.Points[k].Crossing is not { } crossing || models[k].TrySurround(crossing.Point, depth);
    }

    private Verification Verify(Status claim)
    {
        solution.Status = claim;
        Verification check = new Verifier(problem).Check(solution);
        solution.SetFigures(check);
        solution.IsDualStatistical = claim != Status.DualInfeasible && models.Any(model => !model.Slice.GivesPlanes);
        return check;
    }
}
