using System.Runtime.InteropServices;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Left-looking LU in time proportional to its arithmetic (Gilbert and Peierls). Each column is matched to a row, the pairs are
/// ordered by minimum degree, and a column pivots on its own row unless that entry is far smaller than another.
/// </summary>
internal sealed class SparseLu : LuFactor
{
    private readonly int n;
    private readonly int[] order, matched, ownRow, ownColumn, pivotRow, stepOfRow;
    private readonly int[] visited, reach, stack, cursor, lowerStarts, upperStarts;
    private readonly double[] work, pivots;
    private readonly List<(int Row, double Value)> lower = [], upper = [];

    public SparseLu(SparseMatrix pattern)
    {
        n = pattern.Rows;
        (ownRow, ownColumn, pivotRow, stepOfRow, visited) = (new int[n], new int[n], new int[n], new int[n], new int[n]);
        reach = new int[n];
        stack = new int[n];
        cursor = new int[n];
        lowerStarts = new int[n + 1];
        upperStarts = new int[n + 1];
        work = new double[n];
        pivots = new double[n];
        matched = Matching.ColumnOfEachRow(pattern);
        var triangle = new TripletList(pattern.Entries.Length);
        for (int j = 0; j < n; j++)
        {
            for (int p = pattern.Starts[j]; p < pattern.Starts[j + 1]; p++)
            {
                int i = matched[pattern.Indices[p]];
                triangle.Add(Math.Max(i, j), Math.Min(i, j), 0);
            }
        }

        var graph = Graph.OfTriangle(triangle.ToMatrix(n, n));
        var tree = new EliminationTree(graph, MinimumDegree.Order(graph));
        order = tree.Order;
        PredictedFlops = 2 * tree.Flops;
    }

    /// <summary>The work of a factorization in which every column keeps its own row.</summary>
    public double PredictedFlops { get; }

    public override bool Factor(SparseMatrix matrix, Func<bool> shouldStop)
    {
        const int PollEvery = 256;
        lower.Clear();
        upper.Clear();
        Array.Clear(work);
        Array.Fill(stepOfRow, -1);
        Array.Fill(visited, -1);
        for (int row = 0; row < n; row++)
        {
            ownRow[ownColumn[row] = matched[row]] = row;
        }

        for (int k = 0; k < n; k++)
        {
            if (!Pivot(matrix, k, Eliminate(matrix, k)) || (k % PollEvery == 0 && shouldStop()))
            {
                return false;
            }
        }

        return true;
    }

    public override void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        right.CopyTo(work);
        for (int k = 0; k < n; k++)
        {
            Subtract(lower, lowerStarts, k, work[pivotRow[k]]);
        }

        for (int k = n - 1; k >= 0; k--)
        {
            Subtract(upper, upperStarts, k, solution[order[k]] = work[pivotRow[k]] / pivots[k]);
        }
    }

    private void Subtract(List<(int Row, double Value)> factor, int[] starts, int step, double multiple)
    {
        double[] x = work;
        foreach ((int row, double value) in CollectionsMarshal.AsSpan(factor)[starts[step]..starts[step + 1]])
        {
            x[row] -= multiple * value;
        }
    }

    /// <summary>
    /// Solves with L for the column of step k. Its rows are those of <see cref="reach"/> from the index returned.
    /// </summary>
    private int Eliminate(SparseMatrix matrix, int k)
    {
        int top = n;
        for (int p = matrix.Starts[order[k]]; p < matrix.Starts[order[k] + 1]; p++)
        {
            work[matrix.Indices[p]] = matrix.Entries[p];
            top = visited[matrix.Indices[p]] == k ? top : Explore(matrix.Indices[p], k, top);
        }

        foreach (int row in reach.AsSpan(top))
        {
            if (stepOfRow[row] >= 0 && work[row] != 0)
            {
                Subtract(lower, lowerStarts, stepOfRow[row], work[row]);
            }
        }

        return top;
    }

    /// <summary>A depth-first search through L, which lists each row before those that it changes.</summary>
    private int Explore(int start, int k, int top)
    {
        ReadOnlySpan<(int Row, double Value)> entries = CollectionsMarshal.AsSpan(lower);
        (stack[0], cursor[0], visited[start]) = (start, 0, k);
        for (int depth = 0; depth >= 0;)
        {
            int step = stepOfRow[stack[depth]], first = step < 0 ? 0 : lowerStarts[step],
                end = step < 0 ? 0 : lowerStarts[step + 1];
            int at = first + cursor[depth];
            while (at < end && visited[entries[at].Row] == k)
            {
                at++;
            }

            if (at == end)
            {
                reach[--top] = stack[depth--];
                continue;
            }

            cursor[depth++] = at + 1 - first;
            (stack[depth], cursor[depth], visited[entries[at].Row]) = (entries[at].Row, 0, k);
        }

        return top;
    }

    private bool Pivot(SparseMatrix matrix, int k, int top)
    {
        const double Threshold = 0.01;
        int column = order[k], own = ownRow[column], chosen = own;
        double largest = Math.Abs(work[own]) / Threshold;
        foreach (int row in reach.AsSpan(top))
        {
            if (stepOfRow[row] < 0 && Math.Abs(work[row]) > largest)
            {
                chosen = row;
                largest = Math.Abs(work[row]);
            }
        }

        // The column that loses its row gets this one's.
        ownRow[ownColumn[own] = ownColumn[chosen]] = own;
        double scale = Vectors.MaxAbs(matrix.Entries.AsSpan(matrix.Starts[column]..matrix.Starts[column + 1]));
        double pivot = pivots[k] = Math.Abs(work[chosen]) <= Lost * scale ? Huge : work[chosen];
        foreach (int row in reach.AsSpan(top))
        {
            if (row != chosen && work[row] != 0)
            {
                (stepOfRow[row] < 0 ? lower : upper).Add((row, stepOfRow[row] < 0 ? work[row] / pivot : work[row]));
            }

            work[row] = 0;
        }

        (pivotRow[k], stepOfRow[chosen], lowerStarts[k + 1], upperStarts[k + 1]) = (chosen, k, lower.Count, upper.Count);
        return double.IsFinite(pivot);
    }
}
