namespace Dikin.Sparse;

/// <summary>
/// Writes a sparse positive semidefinite Q as FᵀF, with a row of F for each unit of rank: a left-looking Cholesky factorization
/// of Q scaled to a unit diagonal. Pivots are taken by falling order of magnitude, for stability, and within one for sparsity.
/// </summary>
internal sealed class SemidefiniteFactor
{
    private const double SmallestPivot = 1e-13;

    private readonly SparseMatrix q;
    private readonly double allowance;
    private readonly double[] roots, diagonal, work;
    private readonly int[] marks;
    private readonly bool[] done;
    private readonly List<int> pattern = [];
    private readonly List<(int Row, double Value)[]> columns = [];
    private readonly List<(int Column, double Value)>[] rows;

    private SemidefiniteFactor(SparseMatrix q, double allowance)
    {
        int n = q.Columns;
        (this.q, this.allowance) = (q, allowance);
        (roots, diagonal, work, marks, done) = (new double[n], new double[n], new double[n], new int[n], new bool[n]);
        rows = new List<(int, double)>[n];
        double largest = 0;
        for (int j = 0; j < n; j++)
        {
            largest = Math.Max(largest, Math.Abs(q[j, j]));
        }

        for (int j = 0; j < n; j++)
        {
            // A diagonal entry that is not positive can only be the rounding error of the others, so it has their precision.
            double entry = q[j, j], scale = entry > 0 ? entry : Math.Max(largest * SmallestPivot / allowance, double.Epsilon);
            roots[j] = Math.Sqrt(scale);
            diagonal[j] = entry / scale;
            rows[j] = [];
        }
    }

    /// <summary>The factor of a Q with both triangles, or null if Q is indefinite by more than the allowance.</summary>
    /// <param name="q">The matrix.</param>
    /// <param name="allowance">The most that an entry of FᵀF may differ from Qᵢⱼ, as a share of √(QᵢᵢQⱼⱼ).</param>
    public static SparseMatrix? Of(SparseMatrix q, double allowance)
    {
        var factor = new SemidefiniteFactor(q, allowance);
        return factor.Eliminate() ? factor.ToMatrix() : null;
    }

    private int TierOf(int j) => diagonal[j] > SmallestPivot ? (int)-Math.Log10(diagonal[j]) : int.MaxValue;

    private bool Eliminate()
    {
        int[] order = FillReducingOrder();
        var queue = new PriorityQueue<int, (int Tier, int Place)>();
        for (int place = 0; place < order.Length; place++)
        {
            queue.Enqueue(order[place], (TierOf(order[place]), place));
        }

        while (queue.TryDequeue(out int pivot, out (int Tier, int Place) key))
        {
            // Diagonals only fall, so an outdated key is too early, never too late.
            if (TierOf(pivot) > key.Tier)
            {
                queue.Enqueue(pivot, (TierOf(pivot), key.Place));
                continue;
            }

            done[pivot] = true;
            GatherColumn(pivot);
            if (!TryPivot(pivot) && !CanDrop(pivot))
            {
                return false;
            }
        }

        return true;
    }

    private int[] FillReducingOrder()
    {
        var triangle = new TripletList();
        for (int j = 0; j < q.Columns; j++)
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1] && q.Indices[p] < j; p++)
            {
                triangle.Add(q.Indices[p], j, 1);
            }
        }

        return MinimumDegree.Order(Graph.OfTriangle(triangle.ToMatrix(q.Rows, q.Columns)));
    }

    /// <summary>Puts the pivot's column of the Schur complement, without its diagonal entry, into the work vector.</summary>
    private void GatherColumn(int pivot)
    {
        pattern.Clear();
        for (int p = q.Starts[pivot]; p < q.Starts[pivot + 1]; p++)
        {
            Accumulate(pivot, q.Indices[p], q.Entries[p] / roots[pivot] / roots[q.Indices[p]]);
        }

        foreach ((int column, double factor) in rows[pivot])
        {
            foreach ((int row, double value) in columns[column])
            {
                Accumulate(pivot, row, -factor * value);
            }
        }
    }

    private void Accumulate(int pivot, int row, double value)
    {
        if (done[row])
        {
            return;
        }

        if (marks[row] != pivot + 1)
        {
            marks[row] = pivot + 1;
            work[row] = 0;
            pattern.Add(row);
        }

        work[row] += value;
    }

    /// <summary>
    /// Takes the pivot unless it would drive another diagonal entry negative, as one made of rounding errors does.
    /// </summary>
    private bool TryPivot(int pivot)
    {
        double d = diagonal[pivot];
        if (!(d > SmallestPivot && pattern.TrueForAll(row => work[row] * work[row] <= d * (diagonal[row] + allowance))))
        {
            return false;
        }

        double root = Math.Sqrt(d);
        List<(int, double)> column = [(pivot, root)];
        foreach (int row in pattern.Where(row => work[row] != 0))
        {
            double value = work[row] / root;
            diagonal[row] -= value * value;
            column.Add((row, value));
            rows[row].Add((columns.Count, value));
        }

        columns.Add([.. column]);
        return true;
    }

    private bool CanDrop(int pivot) =>
        Math.Abs(diagonal[pivot]) <= allowance && pattern.TrueForAll(row => Math.Abs(work[row]) <= allowance);

    private SparseMatrix ToMatrix()
    {
        var factor = new TripletList();
        for (int k = 0; k < columns.Count; k++)
        {
            foreach ((int row, double value) in columns[k])
            {
                factor.Add(k, row, value * roots[row]);
            }
        }

        return factor.ToMatrix(columns.Count, q.Columns);
    }
}
