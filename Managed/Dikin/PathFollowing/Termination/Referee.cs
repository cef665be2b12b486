using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Takes an iterate back through scaling and presolve, and judges it on the user's own data.</summary>
internal sealed class Referee
{
    private readonly Problem problem;
    private readonly Reduction[] reductions;
    private readonly Equilibration scaling;
    private readonly Verifier verifier;

    /// <summary>A point for the user's problem, which is the solution's own, and one for the result of each reduction.</summary>
    private readonly Point[] points;

    public Referee(Problem problem, Reduction[] reductions, Equilibration scaling, Solution solution)
    {
        (this.problem, this.reductions, this.scaling) = (problem, reductions, scaling);
        verifier = new Verifier(problem);
        Solution = solution;
        points = [Solution.Point,
            .. reductions.Select(reduction => new Point(reduction.Reduced.Variables, reduction.Reduced.Rows))];
        KeepsResiduals = reductions.All(reduction => reduction.KeepsResiduals);
        SwapsSides = reductions.Count(reduction => reduction.SwapsSides) % 2 == 1;
    }

    public Solution Solution { get; }

    /// <summary>Whether the loop works on the dual of the user's problem.</summary>
    public bool SwapsSides { get; }

    /// <summary>Whether the loop's own residuals are a fair guide to the user's.</summary>
    public bool KeepsResiduals { get; }

    /// <summary>The user's objective constant, in the sense of the loop's problem.</summary>
    public double UserConstant => SwapsSides ? -problem.Constant : problem.Constant;

    /// <summary>Of the last judged point; NaN for a certificate.</summary>
    public double ObjectiveError { get; private set; }

    /// <summary>The last judged point, for the loop's problem before scaling.</summary>
    public Point Reduced => points[^1];

    /// <summary>Maps the solution's point to <see cref="Reduced"/>.</summary>
    public void ProjectSolution()
    {
        for (int k = 0; k < reductions.Length; k++)
        {
            ((StructuralReduction)reductions[k]).Project(points[k], points[k + 1]);
        }
    }

    /// <summary>
    /// Writes the iterate into the solution, as evidence for a claim about the loop's problem, and returns its error.
    /// </summary>
    public double Judge(Status claim, Iterate iterate)
    {
        scaling.Restore(iterate, IsCertificate(claim) ? 1 : 1 / iterate.Tau, points[^1]);
        for (int k = reductions.Length - 1; k >= 0; k--)
        {
            claim = reductions[k].SwapsSides ? Swapped(claim) : claim;
            reductions[k].Restore(claim, points[k + 1], points[k]);
        }

        if (IsCertificate(claim))
        {
            Normalize(claim, points[0]);
        }

        Verification check = verifier.Check(claim, points[0]);
        (Solution.Status, ObjectiveError) = (claim, check.ObjectiveError);
        (Solution.Objective, Solution.DualObjective) = (check.Objective, check.DualObjective);
        (Solution.PrimalResidual, Solution.DualResidual, Solution.Gap) = (check.PrimalResidual, check.DualResidual, check.Gap);
        return check.Error;
    }

    /// <summary>Turns a claim about the user's problem into one about the loop's.</summary>
    public Status ForLoop(Status claim) => SwapsSides ? Swapped(claim) : claim;

    private static bool IsCertificate(Status status) => status is Status.PrimalInfeasible or Status.DualInfeasible;

    private static Status Swapped(Status status) => status switch
    {
        Status.PrimalInfeasible => Status.DualInfeasible,
        Status.DualInfeasible => Status.PrimalInfeasible,
        _ => status,
    };

    /// <summary>Scales a certificate to bᵀz = -1 or qᵀx = -1, and clears the part that is not in it.</summary>
    private void Normalize(Status claim, Point point)
    {
        bool primal = claim == Status.PrimalInfeasible;
        double value = primal ? 0 : Vectors.Dot(problem.Q, point.X);
        for (int i = 0; i < problem.Rows; i++)
        {
            bool off = double.IsInfinity(problem.RightSide[i]);
            value += primal && !off ? problem.RightSide[i] * point.Z[i] : 0;
            point.S[i] = primal || off ? 0 : point.S[i];
            point.Z[i] = primal ? point.Z[i] : 0;
        }

        double factor = value < 0 ? -1 / value : 1;
        Vectors.Scale(primal ? 0 : factor, point.X, point.X);
        Vectors.Scale(factor, point.S, point.S);
        Vectors.Scale(factor, point.Z, point.Z);
    }
}
