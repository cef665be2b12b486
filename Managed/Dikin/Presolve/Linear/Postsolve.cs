using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// The record of what presolve removed. Undone in reverse, it gives values to the removed variables and multipliers to the
/// removed rows. A certificate goes through the same steps with b or q taken as zero.
/// </summary>
internal sealed class Postsolve
{
    private readonly List<Entry> steps = [];

    private enum Kind : byte
    {
        Fixed,
        Substituted,
        Forced,
        Joined,
    }

    /// <summary>The variable's reduced cost goes to the lower row if it is positive, else to the upper; -1 for no row.</summary>
    public void Fixed(int variable, double value, int lowerRow, int upperRow) =>
        steps.Add(new(Kind.Fixed, variable, lowerRow, upperRow, value));

    /// <summary>The variable was solved for from a row, whose multiplier is known.</summary>
    public void Substituted(int variable, int row, double multiplier) =>
        steps.Add(new(Kind.Substituted, variable, row, 0, multiplier));

    /// <summary>The row, times the sign, forced the variables of the last few steps to their bounds.</summary>
    public void Forced(int row, int count, double sign) => steps.Add(new(Kind.Forced, 0, row, count, sign));

    /// <summary>Two opposite inequalities, with other = ratio·row, became the equality in the first.</summary>
    public void Joined(int row, int other, double ratio) => steps.Add(new(Kind.Joined, 0, row, other, ratio));

    public void RestoreVariables(Problem problem, SparseMatrix byRow, double weight, double[] x)
    {
        foreach (Entry step in steps)
        {
            if (step.Kind is Kind.Fixed or Kind.Substituted)
            {
                x[step.Variable] = step.Kind == Kind.Fixed ? weight * step.Value : 0;
            }
        }

        for (int k = steps.Count - 1; k >= 0; k--)
        {
            if (steps[k] is { Kind: Kind.Substituted } step)
            {
                x[step.Variable] =
                    ((weight * problem.RightSide[step.Row]) - byRow.ColumnDot(step.Row, x)) / problem.A[step.Row, step.Variable];
            }
        }
    }

    /// <summary>The multipliers of the removed rows must be zero on entry.</summary>
    public void RestoreMultipliers(Problem problem, double weight, double[] x, double[] z)
    {
        foreach (Entry step in steps)
        {
            if (step.Kind == Kind.Substituted)
            {
                z[step.Row] = weight * step.Value;
            }
        }

        for (int k = steps.Count - 1; k >= 0; k--)
        {
            Entry step = steps[k];
            if (step.Kind == Kind.Fixed)
            {
                double cost = ReducedCost(step.Variable);
                if ((cost > 0 ? step.Row : step.Other) is >= 0 and int row)
                {
                    z[row] -= cost / problem.A[row, step.Variable];
                }
            }
            else if (step.Kind == Kind.Forced)
            {
                // The least multiplier that gives every forced variable a reduced cost of the sign its bound allows.
                double least = 0;
                for (int earlier = k - step.Other; earlier < k; earlier++)
                {
                    least = Math.Max(least,
                        -ReducedCost(steps[earlier].Variable) / (step.Value * problem.A[step.Row, steps[earlier].Variable]));
                }

                z[step.Row] += step.Value * least;
            }
            else if (step.Kind == Kind.Joined && z[step.Row] < 0)
            {
                (z[step.Row], z[step.Other]) = (0, z[step.Row] / step.Value);
            }
        }

        double ReducedCost(int j) => problem.A.ColumnDot(j, z) + (weight == 0 ? 0 : problem.Cost[j] + problem.P.ColumnDot(j, x));
    }

    private readonly record struct Entry(Kind Kind, int Variable, int Row, int Other, double Value);
}
