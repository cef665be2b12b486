using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Peers;

/// <summary>
/// A linear or quadratic program as its file would state it, with an interval for each variable and each row. A row of one entry
/// becomes a bound, and two opposite neighbours become one range.
/// </summary>
internal sealed class BoundedForm
{
    private readonly Problem problem;
    private readonly bool[] isEquality;

    /// <summary>The row of the standard form, with its factor, behind each side of each interval.</summary>
    private readonly (int Row, double Factor)[] lowerSource, upperSource;

    public BoundedForm(Problem problem)
    {
        this.problem = problem;
        isEquality = [.. problem.Cones.SelectMany(cone => Enumerable.Repeat(cone is ZeroCone, cone.Dimension))];
        int n = problem.Variables, most = n + problem.Rows, rows = 0;
        Lower = [.. Enumerable.Repeat(double.NegativeInfinity, most)];
        Upper = [.. Enumerable.Repeat(double.PositiveInfinity, most)];
        (lowerSource, upperSource) = (new (int, double)[most], new (int, double)[most]);
        SparseMatrix byRow = problem.A.Transpose();
        var entries = new TripletList();
        for (int i = 0, kept = -1; i < problem.Rows; i++)
        {
            (int from, int to) = (byRow.Starts[i], byRow.Starts[i + 1]);
            if (to == from + 1 && byRow.Entries[from] != 0)
            {
                Restrict(byRow.Indices[from], i, byRow.Entries[from]);
            }
            else if (kept >= 0 && AreOpposite(byRow, kept, i))
            {
                Restrict(n + rows - 1, i, -1);
            }
            else
            {
                for (int p = from; p < to; p++)
                {
                    entries.Add(rows, byRow.Indices[p], byRow.Entries[p]);
                }

                kept = i;
                Restrict(n + rows++, i, 1);
            }
        }

        Matrix = entries.ToMatrix(rows, n);
    }

    public SparseMatrix Matrix { get; }

    /// <summary>For the variables, and then the rows.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>Checks x, with the multipliers y of the rows that make Px + q - Aᵀy those of the bounds.</summary>
    public Verification Verify(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double[] multipliers = [.. problem.Q, .. y], z = new double[problem.Rows];
        problem.P.MultiplyAdd(1, x, multipliers.AsSpan(0, x.Length));
        Matrix.TransposeMultiplyAdd(-1, y, multipliers.AsSpan(0, x.Length));
        for (int k = 0; k < multipliers.Length; k++)
        {
            (int row, double factor) = multipliers[k] > 0 ? lowerSource[k] : upperSource[k];
            if (factor != 0)
            {
                z[row] -= multipliers[k] / factor;
            }
        }

        double[] s = [.. problem.B];
        problem.A.MultiplyAdd(-1, x, s);
        return new Verifier(problem).CheckOptimum(x, [.. s.Select((slack, i) => isEquality[i] ? 0 : Math.Max(0, slack))], z);
    }

    private static bool AreOpposite(SparseMatrix byRow, int first, int second)
    {
        Range one = byRow.Starts[first]..byRow.Starts[first + 1], other = byRow.Starts[second]..byRow.Starts[second + 1];
        return byRow.Indices.AsSpan(one).SequenceEqual(byRow.Indices.AsSpan(other))
            && byRow.Entries[one].Zip(byRow.Entries[other]).All(pair => pair.First == -pair.Second);
    }

    /// <summary>Takes in a row of the standard form that is the factor times the variable or row k.</summary>
    private void Restrict(int k, int row, double factor)
    {
        double side = problem.B[row] / factor;
        if ((factor > 0 || isEquality[row]) && side < Upper[k])
        {
            (Upper[k], upperSource[k]) = (side, (row, factor));
        }

        if ((factor < 0 || isEquality[row]) && side > Lower[k])
        {
            (Lower[k], lowerSource[k]) = (side, (row, factor));
        }
    }
}
