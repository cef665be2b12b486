namespace Dikin.Presolve;

/// <summary>
/// Drops equalities that follow from the others, by sparse Gaussian elimination. It gives up after a few passes' worth of
/// work, because the Newton system's regularization copes with any that remain.
/// </summary>
internal sealed class DependentRows
{
    private const int WorkPerEntry = 8, LeastWork = 5000;

    /// <summary>An entry under this share of the terms summed into it has cancelled.</summary>
    private const double Cancelled = 1e-13;

    private readonly WorkingProblem work;
    private readonly int[] columnCounts, pivotOf;
    private readonly double[] values, sizes;
    private readonly List<int> touched = [];
    private readonly PriorityQueue<int, int> pending = new();
    private readonly List<(int Column, (int Column, double Value)[] Others, double B, double BSize)> pivots = [];
    private long budget = LeastWork;

    private DependentRows(WorkingProblem work)
    {
        this.work = work;
        int n = work.Q.Length;
        (columnCounts, pivotOf, values, sizes) = (new int[n], new int[n], new double[n], new double[n]);
        Array.Fill(pivotOf, -1);
    }

    public static void Remove(WorkingProblem work)
    {
        var search = new DependentRows(work);
        foreach (int row in search.Candidates().OrderBy(row => work.Rows.Counts[row]).TakeWhile(_ => search.budget > 0))
        {
            search.Eliminate(row);
        }
    }

    /// <summary>The equalities left after peeling off, again and again, those with a variable of their own.</summary>
    private List<int> Candidates()
    {
        bool[] isCandidate = [.. work.Kinds.Select((kind, i) => kind == RowKind.Equality && work.Rows.Counts[i] > 0)];
        for (int i = 0; i < isCandidate.Length; i++)
        {
            if (isCandidate[i])
            {
                foreach ((int j, _) in work.Rows[i])
                {
                    columnCounts[j]++;
                    budget += WorkPerEntry;
                }
            }
        }

        var lone = new Stack<int>(Enumerable.Range(0, columnCounts.Length).Where(j => columnCounts[j] == 1));
        while (lone.TryPop(out int column))
        {
            foreach (int i in columnCounts[column] == 1 ? work.Columns[column].Indices : [])
            {
                if (isCandidate[i])
                {
                    isCandidate[i] = false;
                    foreach ((int j, _) in work.Rows[i])
                    {
                        if (--columnCounts[j] == 1)
                        {
                            lone.Push(j);
                        }
                    }
                }
            }
        }

        return [.. Enumerable.Range(0, isCandidate.Length).Where(i => isCandidate[i])];
    }

    private void Eliminate(int row)
    {
        (double b, double bSize) = (work.B[row], work.BSize[row]);
        foreach ((int j, double a) in work.Rows[row])
        {
            Add(j, a);
            columnCounts[j]--;
        }

        while (pending.TryDequeue(out int k, out _))
        {
            double factor = IsLeft(pivots[k].Column) ? values[pivots[k].Column] : 0;
            values[pivots[k].Column] = 0;
            foreach ((int j, double a) in factor == 0 ? [] : pivots[k].Others)
            {
                Add(j, -factor * a);
            }

            (b, bSize) = (b - (factor * pivots[k].B), bSize + Math.Abs(factor * pivots[k].BSize));
        }

        int[] left = [.. touched.Where(IsLeft)];
        if (left.Length > 0)
        {
            // Among the entries large enough to be stable, the one in the fewest rows still to come.
            double largest = left.Max(j => Math.Abs(values[j]));
            int column = left.Where(j => Math.Abs(values[j]) >= 0.1 * largest).MinBy(j => columnCounts[j]);
            double pivot = values[column];
            pivotOf[column] = pivots.Count;
            pivots.Add((column, [.. left.Where(j => j != column).Select(j => (j, values[j] / pivot))], b / pivot,
                bSize / Math.Abs(pivot)));
        }
        else if (Math.Abs(b) <= WorkingProblem.Rounding * bSize)
        {
            work.Drop(row);
        }

        touched.ForEach(j => values[j] = sizes[j] = 0);
        touched.Clear();
    }

    private bool IsLeft(int column) => Math.Abs(values[column]) > Cancelled * sizes[column];

    private void Add(int column, double term)
    {
        if (sizes[column] == 0 && term != 0)
        {
            touched.Add(column);
            if (pivotOf[column] >= 0)
            {
                pending.Enqueue(pivotOf[column], pivotOf[column]);
            }
        }

        values[column] += term;
        sizes[column] += Math.Abs(term);
        budget--;
    }
}
