using Dikin.Sparse;

namespace Dikin.ActiveSet;

/// <summary>The pattern of a matrix row by row, for finding the columns that neighbouring rows share.</summary>
internal sealed class RowPattern
{
    private readonly int[] starts;

    /// <summary>For each entry, its column and its position in the source.</summary>
    private readonly (int Column, int Source)[] entries;

    /// <summary>For each column, the last search that met it, and its place in the last slice that had it.</summary>
    private readonly (int Search, int Place)[] seen;

    private int search, firstOfUnion;

    /// <summary>The parameters are those of a <see cref="SlicedMatrix{T}"/>.</summary>
    public RowPattern(SparseMatrix source, int[]? rowOf, int rows, bool transposed)
    {
        int[] indices = source.Indices, next = starts = new int[rows + 2];
        var listed = entries = GC.AllocateUninitializedArray<(int, int)>(indices.Length);
        if (transposed)
        {
            source.Starts.CopyTo(starts, 0);
            starts.AsSpan(source.Columns).Fill(indices.Length);
            int widest = 0;
            for (int at = 0; at < indices.Length; at++)
            {
                listed[at] = (rowOf?[indices[at]] ?? indices[at], at);
                widest = Math.Max(widest, listed[at].Item1);
            }

            seen = new (int, int)[widest + 1];
            return;
        }

        seen = new (int, int)[source.Columns];
        foreach (int row in indices)
        {
            next[rowOf![row] + 2]++;
        }

        for (int row = 2; row < next.Length; row++)
        {
            next[row] += next[row - 1];
        }

        for (int j = 0, at = 0; j < source.Columns; j++)
        {
            for (int end = source.Starts[j + 1]; at < end; at++)
            {
                listed[next[rowOf![indices[at]] + 1]++] = (j, at);
            }
        }
    }

    public void BeginUnion() => firstOfUnion = search + 1;

    /// <summary>Adds some rows to the union. Returns the number of their columns, and how many of those are new to it.</summary>
    public (int Own, int Added) Unite(int row, int count)
    {
        int own = 0, added = 0, now = ++search, first = firstOfUnion;
        (int Search, int Place)[] marks = seen;
        foreach ((int column, _) in entries.AsSpan(starts[row]..starts[row + count]))
        {
            ref int last = ref marks[column].Search;
            own += last < now ? 1 : 0;
            added += last < first ? 1 : 0;
            last = now;
        }

        return (own, added);
    }

    /// <summary>Lays some rows out column by column from an origin. Appends their columns, and returns their number.</summary>
    public int Place(int row, int count, int origin, int[] places, List<int> columns)
    {
        int found = 0, now = ++search;
        (int Search, int Place)[] marks = seen;
        for (int k = 0; k < count; k++)
        {
            foreach ((int column, int source) in entries.AsSpan(starts[row + k]..starts[row + k + 1]))
            {
                ref (int Search, int Place) mark = ref marks[column];
                if (mark.Search < now)
                {
                    mark = (now, origin + (count * found++));
                    columns.Add(column);
                }

                places[source] = mark.Place + k;
            }
        }

        return found;
    }
}
