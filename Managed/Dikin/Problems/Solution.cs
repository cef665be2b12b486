using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Problems;

/// <summary>The outcome of a solve: an optimum, a certificate, or the best point found.</summary>
public sealed class Solution
{
    private Point point;

    /// <summary>Null unless <see cref="point"/> leaves out the rows that lie outside the pattern of a sparse cone.</summary>
    private Lazy<Point>? whole;

    internal Solution(int variables, int rows) => point = new Point(variables, rows);

    /// <summary>How the solve ended.</summary>
    public Status Status { get; internal set; }

    /// <summary>The variables; for <see cref="Status.DualInfeasible"/>, a direction of endless descent.</summary>
    public ReadOnlySpan<double> X => point.X;

    /// <summary>The slacks b - Ax.</summary>
    public ReadOnlySpan<double> S => Point.S;

    /// <summary>The multipliers, with Px + Aᵀz + q = 0; for <see cref="Status.PrimalInfeasible"/>, the certificate.</summary>
    public ReadOnlySpan<double> Z => Point.Z;

    /// <summary>½xᵀPx + qᵀx + constant; NaN with a certificate.</summary>
    public double Objective { get; internal set; }

    /// <summary>-½xᵀPx - bᵀz + constant; NaN with a certificate.</summary>
    public double DualObjective { get; internal set; }

    /// <summary>The relative error in the constraints, or in a certificate of dual infeasibility; otherwise NaN.</summary>
    public double PrimalResidual { get; internal set; }

    /// <summary>The relative error in the dual constraints, or in a certificate of primal infeasibility; otherwise NaN.</summary>
    public double DualResidual { get; internal set; }

    /// <summary>The relative distance between the two objectives; NaN with a certificate.</summary>
    public double Gap { get; internal set; }

    /// <summary>The most by which x misses a constraint, in that constraint's own units; NaN with a certificate.</summary>
    public double LargestViolation { get; internal set; }

    /// <summary>The row with the <see cref="LargestViolation"/>; -1 if no row is violated.</summary>
    public int MostViolatedRow { get; internal set; } = -1;

    /// <summary>
    /// How far a quadratic cost or constraint is from convex, which was taken for rounding: the largest share of a matrix's
    /// diagonal that must be added to it. It is 0 for a convex problem.
    /// </summary>
    public double ConvexityDeficit { get; internal set; }

    /// <summary>Whether <see cref="Settings.Polish"/> succeeded, so that each inequality has s = 0 or z = 0 exactly.</summary>
    public bool IsPolished { get; internal set; }

    /// <summary>The iterations taken.</summary>
    public int Iterations { get; internal set; }

    /// <summary>The time taken by presolve, set-up and solve.</summary>
    public TimeSpan Elapsed { get; internal set; }

    /// <summary>The dense back end that ran; never <see cref="Backend.Auto"/>.</summary>
    public Backend Backend { get; internal set; }

    /// <summary>The membership tests made, each set's survey included; 0 without membership cones.</summary>
    public long MembershipCalls { get; internal set; }

    /// <summary>
    /// How far a noisy membership test was seen to misplace the boundary, as a share of the set's size; 0 if no noise was seen.
    /// A tolerance a hundred times as large can be met by sampling; cuts alone need a thousand times or more.
    /// </summary>
    public double MembershipNoise { get; internal set; }

    /// <summary>Whether z is in the dual cone, as the dual bound needs, only by an estimate from membership tests.</summary>
    public bool IsDualStatistical { get; internal set; }

    /// <summary>The estimated errors of the sampled barriers at the last point tried; null without sampled cones.</summary>
    public DerivativeErrors? SamplingErrors { get; internal set; }

    /// <summary>
    /// The method's proved bound on the iterations until the duality gap is within the tolerance; null if it has none.
    /// </summary>
    public int? IterationBound { get; internal set; }

    internal Point Point => whole?.Value ?? point;

    /// <summary>A copy to keep, since a solver that is reused overwrites its solution.</summary>
    public Solution Copy()
    {
        var copy = (Solution)MemberwiseClone();
        copy.point = new Point(point.X.Length, point.S.Length);
        copy.point.CopyFrom(point);
        return copy;
    }

    /// <summary>Makes this the solution of a problem with more rows, whose s and z are formed when first read.</summary>
    internal void Widen(Func<Point, Point> restore)
    {
        Point reached = point;
        whole = new Lazy<Point>(() => restore(reached), LazyThreadSafetyMode.PublicationOnly);
    }

    /// <summary>Takes over the answer of another solve of the same problem, without allocating.</summary>
    internal void CopyAnswer(Solution other)
    {
        Point.CopyFrom(other.Point);
        Status = other.Status;
        IsPolished = other.IsPolished;
        IsDualStatistical = other.IsDualStatistical;
        (Objective, DualObjective) = (other.Objective, other.DualObjective);
        (PrimalResidual, DualResidual, Gap) = (other.PrimalResidual, other.DualResidual, other.Gap);
        (LargestViolation, MostViolatedRow) = (other.LargestViolation, other.MostViolatedRow);
    }

    /// <summary>Takes over the answer of another solve, and what that took.</summary>
    internal void CopyRun(Solution other)
    {
        CopyAnswer(other);
        Iterations = other.Iterations;
        Elapsed = other.Elapsed;
        Backend = other.Backend;
        ConvexityDeficit = other.ConvexityDeficit;
        MembershipCalls = other.MembershipCalls;
        MembershipNoise = other.MembershipNoise;
        SamplingErrors = other.SamplingErrors;
    }

    internal void SetFigures(in Verification check)
    {
        (Objective, DualObjective) = (check.Objective, check.DualObjective);
        (PrimalResidual, DualResidual, Gap) = (check.PrimalResidual, check.DualResidual, check.Gap);
        (LargestViolation, MostViolatedRow) = (check.LargestViolation, check.MostViolatedRow);
    }
}
