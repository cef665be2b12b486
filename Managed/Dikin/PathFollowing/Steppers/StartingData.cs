using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Checks the user's starting point on the user's data, and takes it to the problem that the loop solves.</summary>
internal sealed class StartingData(FeasiblePoint? given, Restoration restoration)
{
    /// <summary>The relative error in an equation that passes for rounding.</summary>
    private const double Feasible = 1e-9;

    private readonly Problem problem = restoration.Problem;

    public bool IsGiven => given is not null;

    /// <summary>The user's objective over the loop's.</summary>
    public double CostScale => restoration.Scaling.CostScale;

    /// <summary>Overwrites x, s and z, if a point was given.</summary>
    public void WriteTo(Iterate iterate)
    {
        if (given is null)
        {
            return;
        }

        CheckShape(given);
        Point point = restoration.Solution.Point;
        given.X.CopyTo(point.X);
        given.Z.CopyTo(point.Z);
        problem.B.CopyTo(point.S);
        problem.A.MultiplyAdd(-1, point.X, point.S);
        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            point.S.AsSpan(row, cone.IsEquality ? cone.Dimension : 0).Clear();
            row += cone.Dimension;
        }

        Verification check = new Verifier(problem).CheckOptimum(point.X, point.S, point.Z);
        if (!(Math.Max(check.PrimalResidual, check.DualResidual) <= Feasible))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The starting point is not feasible: primal residual {check.PrimalResidual:g2}, dual {check.DualResidual:g2}."));
        }

        restoration.ProjectSolution();
        restoration.Scaling.Project(restoration.Reduced, iterate);
    }

    private void CheckShape(FeasiblePoint start)
    {
        if (start.X.Length != problem.Variables || start.Z.Length != problem.Rows)
        {
            throw new ArgumentException(
                $"The starting point needs {problem.Variables} variables and {problem.Rows} multipliers; "
                + $"it has {start.X.Length} and {start.Z.Length}.");
        }

        ProblemChecks.CheckFinite(start.X, "The starting x");
        ProblemChecks.CheckFinite(start.Z, "The starting z");
        if (double.IsInfinity(Vectors.MaxAbs(problem.B)))
        {
            throw new ArgumentException(
                "A row with an infinite right side has no central path; leave it out, or give no starting point.");
        }

        foreach (Cone cone in problem.ConeArray)
        {
            var lowering = new ConeLowering();
            if (cone.Lower(lowering) && lowering.Rows != cone.Dimension)
            {
                throw new ArgumentException(
                    $"A {cone.GetType().Name} of dimension {cone.Dimension} is solved through other cones, "
                    + "so it can take no starting point.");
            }
        }
    }
}
