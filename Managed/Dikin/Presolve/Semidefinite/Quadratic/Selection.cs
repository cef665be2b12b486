using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Drops rows and columns of a problem's matrices.</summary>
internal static class Selection
{
    /// <summary>Numbers the places that are not marked -1, and returns them.</summary>
    public static int[] Renumber(int[] places)
    {
        int[] kept = [.. Enumerable.Range(0, places.Length).Where(k => places[k] == 0)];
        for (int k = 0; k < kept.Length; k++)
        {
            places[kept[k]] = k;
        }

        return kept;
    }

    /// <summary>The entries whose row and column both have a new place.</summary>
    public static TripletList Kept(SparseMatrix matrix, int[] rowOf, int[] columnOf)
    {
        var entries = new TripletList();
        for (int j = 0, at = 0; j < matrix.Columns; j++)
        {
            for (; at < matrix.Starts[j + 1]; at++)
            {
                if (columnOf[j] >= 0 && rowOf[matrix.Indices[at]] >= 0)
                {
                    entries.Add(rowOf[matrix.Indices[at]], columnOf[j], matrix.Entries[at]);
                }
            }
        }

        return entries;
    }
}
