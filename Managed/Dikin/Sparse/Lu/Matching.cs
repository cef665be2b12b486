namespace Dikin.Sparse;

/// <summary>Pairs the rows of a square pattern with its columns, through as many stored entries as possible.</summary>
internal static class Matching
{
    /// <summary>Starts from the diagonal, and serves each other column by a shortest augmenting path.</summary>
    public static int[] ColumnOfEachRow(SparseMatrix pattern)
    {
        int n = pattern.Rows;
        int[] columnOf = [.. Enumerable.Range(0, n).Select(j => pattern.Find(j, j) >= 0 ? j : -1)], rowOf = [.. columnOf];
        int[] reachedFrom = new int[n], seenBy = [.. Enumerable.Repeat(-1, n)];
        Queue<int> columns = new(), unserved = new();
        for (int start = 0; start < n; start++)
        {
            if (rowOf[start] >= 0)
            {
                continue;
            }

            int row = FindFreeRow(start);
            if (row < 0)
            {
                unserved.Enqueue(start);
            }

            while (row >= 0)
            {
                int column = columnOf[row] = reachedFrom[row];
                (rowOf[column], row) = (row, rowOf[column]);
            }
        }

        return Array.ConvertAll(columnOf, column => column >= 0 ? column : unserved.Dequeue());

        int FindFreeRow(int start)
        {
            columns.Clear();
            for (int column = start; ;)
            {
                foreach (int row in pattern.Indices.AsSpan(pattern.Starts[column]..pattern.Starts[column + 1]))
                {
                    if (seenBy[row] != start)
                    {
                        (seenBy[row], reachedFrom[row]) = (start, column);
                        if (columnOf[row] < 0)
                        {
                            return row;
                        }

                        columns.Enqueue(columnOf[row]);
                    }
                }

                if (!columns.TryDequeue(out column))
                {
                    return -1;
                }
            }
        }
    }
}
