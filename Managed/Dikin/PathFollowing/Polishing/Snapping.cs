using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// Removes the rounding that scaling and presolve leave in a polished point, so that zeros are 0, a variable at a bound has the
/// bound's own value, and each inequality has s = 0 or z = 0.
/// </summary>
internal sealed class Snapping
{
    /// <summary>A variable that polishing has shrunk to this share of its interior value was only the barrier's doing.</summary>
    private const double Vanished = 1e-4;

    /// <summary>A slack that is this share of its row's terms is rounding.</summary>
    private const double Rounding = 1e-13;

    private readonly Problem problem;
    private readonly bool[] isEquality;
    private readonly int[] entriesInRow;
    private readonly double[] slack, size, largestEntry;

    public Snapping(Problem problem)
    {
        this.problem = problem;
        isEquality = [.. problem.ConeArray.SelectMany(cone => Enumerable.Repeat(cone.IsEquality, cone.Dimension))];
        entriesInRow = new int[problem.Rows];
        slack = new double[problem.Rows];
        size = new double[problem.Rows];
        largestEntry = new double[problem.Rows];
    }

    public void Apply(Point point, Point interior)
    {
        for (int j = 0; j < point.X.Length; j++)
        {
            point.X[j] = Math.Abs(point.X[j]) <= Vanished * Math.Abs(interior.X[j]) ? 0 : point.X[j];
        }

        MeasureRows(point.X);
        double primalSize = Vectors.MaxAbs(point.X), dualSize = 0;
        for (int i = 0; i < slack.Length; i++)
        {
            dualSize = Math.Max(dualSize, Math.Abs(point.Z[i]) * largestEntry[i]);
        }

        for (int i = 0; i < slack.Length; i++)
        {
            // Postsolve leaves rounding in either of s and z. Whichever is the lesser share of its whole vector is that rounding.
            bool isSlackLesser = slack[i] / largestEntry[i] * dualSize < point.Z[i] * largestEntry[i] * primalSize;
            bool isActive = isEquality[i] || point.S[i] <= 0 || slack[i] <= Rounding * size[i] || isSlackLesser;
            point.S[i] = isActive ? 0 : slack[i];
            point.Z[i] = isEquality[i] ? point.Z[i] : isActive ? Math.Max(0, point.Z[i]) : 0;
        }

        SparseMatrix a = problem.A;
        for (int j = 0, at = 0; j < point.X.Length; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                int i = a.Indices[at];
                if (entriesInRow[i] == 1 && point.S[i] == 0 && a.Entries[at] != 0)
                {
                    // Adding 0 turns -0 into 0.
                    point.X[j] = (problem.RightSide[i] / a.Entries[at]) + 0;
                }
            }
        }
    }

    private void MeasureRows(double[] x)
    {
        SparseMatrix a = problem.A;
        problem.B.CopyTo(slack);
        Array.Clear(size);
        Array.Clear(largestEntry);
        Array.Clear(entriesInRow);
        for (int j = 0, at = 0; j < x.Length; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                int i = a.Indices[at];
                slack[i] -= a.Entries[at] * x[j];
                size[i] += Math.Abs(a.Entries[at] * x[j]);
                largestEntry[i] = Math.Max(largestEntry[i], Math.Abs(a.Entries[at]));
                entriesInRow[i] += a.Entries[at] == 0 ? 0 : 1;
            }
        }
    }
}
