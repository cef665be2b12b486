using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>
/// A quadratic form xᵀRx - ct² or xᵀRx - 2cyz, in which the heads t, y and z occur nowhere else. If R is positive semidefinite
/// and the heads keep their signs, the set where the form is at most 0 is a second-order cone, plain or rotated.
/// </summary>
/// <param name="Heads">The columns of t, or of y and z.</param>
/// <param name="Scales">The factors that make the heads the first entries of the cone: √c, with the head's sign.</param>
/// <param name="Rest">R, in the order of the whole form.</param>
internal sealed record ConeForm(int[] Heads, double[] Scales, SparseMatrix Rest)
{
    /// <summary>Whether the heads have signs that make the last term negative.</summary>
    public bool HasSigns => Array.IndexOf(Scales, 0.0) < 0;

    /// <summary>Null if a symmetric matrix has no such form.</summary>
    public static ConeForm? Of(SparseMatrix q, Func<int, int> signOf)
    {
        int[] heads = [.. Enumerable.Range(0, q.Columns).Where(j => q.Starts[j] < q.Starts[j + 1] && q[j, j] <= 0)];
        if (heads.Length is not (1 or 2) || Array.Exists(heads, j => q.Starts[j + 1] - q.Starts[j] > 1)
            || q[heads[0], heads[^1]] is not (double coefficient and not 0))
        {
            return null;
        }

        var rest = new TripletList(q.Entries.Length);
        foreach (int j in Enumerable.Range(0, q.Columns).Except(heads))
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1]; p++)
            {
                rest.Add(q.Indices[p], j, q.Entries[p]);
            }
        }

        double root = coefficient * signOf(heads[0]) * signOf(heads[^1]) < 0 ? Math.Sqrt(Math.Abs(coefficient)) : 0;
        return new ConeForm(heads, Array.ConvertAll(heads, j => root * signOf(j)), rest.ToMatrix(q.Rows, q.Columns));
    }

    /// <summary>The matrix that maps x into the cone: a row for each head, and then a factor F with FᵀF = R.</summary>
    public SparseMatrix WithHeads(SparseMatrix factor)
    {
        var map = new TripletList(factor.Entries.Length + Heads.Length);
        for (int k = 0; k < Heads.Length; k++)
        {
            map.Add(k, Heads[k], Scales[k]);
        }

        for (int j = 0; j < factor.Columns; j++)
        {
            for (int p = factor.Starts[j]; p < factor.Starts[j + 1]; p++)
            {
                map.Add(Heads.Length + factor.Indices[p], j, factor.Entries[p]);
            }
        }

        return map.ToMatrix(Heads.Length + factor.Rows, factor.Columns);
    }
}
