using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>Intervals that the linear rows confine the variables to, and from them the range of each row's slack.</summary>
internal sealed class Ranges
{
    /// <summary>Bounds, then what a row such as a budget implies, then what that implies.</summary>
    private const int Rounds = 4;

    private readonly Problem problem;
    private readonly double[] lower, upper;

    public Ranges(Problem problem)
    {
        this.problem = problem;
        ByRow = problem.A.Transpose();
        lower = [.. problem.Cost.Select(_ => double.NegativeInfinity)];
        upper = [.. problem.Cost.Select(_ => double.PositiveInfinity)];
        for (int round = 0; round < Rounds; round++)
        {
            int i = 0;
            foreach (Cone cone in problem.ConeArray)
            {
                for (int end = i + cone.Dimension; i < end; i++)
                {
                    Tighten(i, cone.IsSeparable ? 1 : 0);
                    Tighten(i, cone.IsEquality ? -1 : 0);
                }
            }
        }
    }

    /// <summary>Aᵀ, whose columns are the rows.</summary>
    public SparseMatrix ByRow { get; }

    /// <summary>The farthest that a variable can be from a value.</summary>
    public double Reach(int j, double value) => Math.Max(upper[j] - value, value - lower[j]);

    /// <summary>The largest value of sign·(b - Ax) in a row.</summary>
    public double LargestSlack(int i, int sign)
    {
        (double least, int unbounded) = LeastActivity(i, sign);
        return unbounded > 0 ? double.PositiveInfinity : (sign * problem.RightSide[i]) - least;
    }

    private double LeastTerm(int at, int sign)
    {
        double entry = sign * ByRow.Entries[at];
        return entry == 0 ? 0 : entry * (entry > 0 ? lower : upper)[ByRow.Indices[at]];
    }

    private (double Sum, int Unbounded) LeastActivity(int i, int sign)
    {
        (double sum, int unbounded) = (0, 0);
        for (int at = ByRow.Starts[i]; at < ByRow.Starts[i + 1]; at++)
        {
            double term = LeastTerm(at, sign);
            (sum, unbounded) = double.IsFinite(term) ? (sum + term, unbounded) : (sum, unbounded + 1);
        }

        return (sum, unbounded);
    }

    /// <summary>Takes in sign·aᵀx ≤ sign·b; a sign of 0 says nothing.</summary>
    private void Tighten(int i, int sign)
    {
        (double least, int unbounded) = LeastActivity(i, sign);
        for (int at = ByRow.Starts[i]; at < ByRow.Starts[i + 1] && double.IsFinite(problem.RightSide[i]); at++)
        {
            double entry = sign * ByRow.Entries[at], own = LeastTerm(at, sign);
            if (entry != 0 && unbounded == (double.IsFinite(own) ? 0 : 1))
            {
                int j = ByRow.Indices[at];
                double bound = ((sign * problem.RightSide[i]) - least + (double.IsFinite(own) ? own : 0)) / entry;
                (lower[j], upper[j]) = entry > 0 ? (lower[j], Math.Min(upper[j], bound)) : (Math.Max(lower[j], bound), upper[j]);
            }
        }
    }
}
