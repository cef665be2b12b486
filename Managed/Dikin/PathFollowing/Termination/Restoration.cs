using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>The way from an iterate back through scaling and presolve to the user's solution, and the way there.</summary>
internal sealed class Restoration
{
    private readonly Reduction[] reductions;

    /// <summary>A point for the user's problem, which is the solution's own, and one for the result of each reduction.</summary>
    private readonly Point[] points;

    public Restoration(Problem problem, Reduction[] reductions, Solution solution)
    {
        (Problem, this.reductions, Solution) = (problem, reductions, solution);
        Scaling = new Equilibration(reductions.Length > 0 ? reductions[^1].Reduced : problem);
        points = [solution.Point, .. reductions.Select(step => new Point(step.Reduced.Variables, step.Reduced.Rows))];
        KeepsResiduals = reductions.All(reduction => reduction.KeepsResiduals);
        SwapsSides = reductions.Count(reduction => reduction.SwapsSides) % 2 == 1;
    }

    public Problem Problem { get; }

    public Solution Solution { get; }

    public Equilibration Scaling { get; }

    /// <summary>Whether the loop works on the dual of the user's problem.</summary>
    public bool SwapsSides { get; }

    /// <summary>Whether the loop's own residuals are a fair guide to the user's.</summary>
    public bool KeepsResiduals { get; }

    /// <summary>The user's objective constant, in the sense of the loop's problem.</summary>
    public double UserConstant => SwapsSides ? -Problem.Constant : Problem.Constant;

    /// <summary>The last restored point, for the loop's problem before scaling.</summary>
    public Point Reduced => points[^1];

    /// <summary>An exact restatement whose points hold more digits than the user's, if any, with its point.</summary>
    public (Problem Problem, Point Point)? Sharper =>
        reductions is [{ IsSharper: true } first, ..] ? (first.Reduced, points[1]) : null;

    /// <summary>Turns a claim about the user's problem into one about the loop's, or back.</summary>
    public Status Across(Status claim) => SwapsSides ? Swapped(claim) : claim;

    /// <summary>Takes an objective of the loop's problem back through the reductions.</summary>
    public double UserObjective(double objective)
    {
        for (int k = reductions.Length - 1; k >= 0; k--)
        {
            objective = reductions[k].OriginalObjective(objective);
        }

        return objective;
    }

    /// <summary>The way back from one more reduction.</summary>
    public Restoration Then(Reduction next) => new(Problem, [.. reductions, next], Solution);

    /// <summary>Maps the solution's point to <see cref="Reduced"/>.</summary>
    public void ProjectSolution()
    {
        for (int k = 0; k < reductions.Length; k++)
        {
            ((StructuralReduction)reductions[k]).Project(points[k], points[k + 1]);
        }
    }

    /// <summary>Writes the iterate into <see cref="Reduced"/>, as evidence for a claim about the loop's problem.</summary>
    public void Unscale(Status claim, Iterate iterate) =>
        Scaling.Restore(iterate, claim.IsCertificate() ? 1 : 1 / iterate.Tau, Reduced);

    /// <summary>Takes <see cref="Reduced"/> on to the solution's point.</summary>
    public void Postsolve(Status claim)
    {
        for (int k = reductions.Length - 1; k >= 0; k--)
        {
            claim = reductions[k].SwapsSides ? Swapped(claim) : claim;
            reductions[k].Restore(claim, points[k + 1], points[k]);
        }

        if (claim.IsCertificate())
        {
            Normalize(claim, points[0]);
        }
    }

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
        double value = primal ? 0 : Vectors.Dot(Problem.Q, point.X);
        for (int i = 0; i < Problem.Rows; i++)
        {
            bool off = double.IsInfinity(Problem.RightSide[i]);
            value += primal && !off ? Problem.RightSide[i] * point.Z[i] : 0;
            (point.S[i], point.Z[i]) = (primal || off ? 0 : point.S[i], primal ? point.Z[i] : 0);
        }

        double factor = value < 0 ? -1 / value : 1;
        Vectors.Scale(primal ? 0 : factor, point.X, point.X);
        Vectors.Scale(factor, point.S, point.S);
        Vectors.Scale(factor, point.Z, point.Z);
    }
}
