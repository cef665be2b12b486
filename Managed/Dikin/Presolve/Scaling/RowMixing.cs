using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// The last stage of scaling, for the cones whose first two rows are mixed. The scaled matrix gives both rows the union of
/// their patterns, so that it can be mixed in place.
/// </summary>
internal sealed class RowMixing
{
    private static readonly Comparer<(int Row, Cone Cone)> ByRow = Comparer<(int Row, Cone)>.Create((a, b) => a.Row - b.Row);

    private readonly (int Row, Cone Cone)[] cones;
    private readonly RowMixture[] mixtures;

    /// <summary>Each pair of entries to mix: the place of its first, and its cone.</summary>
    private readonly (int At, int Cone)[] pairs = [];

    /// <summary>Where the original's entries are in <see cref="Matrix"/>; null if they have not moved.</summary>
    private readonly int[]? positions;

    public RowMixing(Problem original)
    {
        List<(int, Cone)> mixed = [];
        for (int k = 0, row = 0; k < original.ConeArray.Length; row += original.ConeArray[k++].Dimension)
        {
            if (original.ConeArray[k].Symmetry.MixesRows)
            {
                mixed.Add((row, original.ConeArray[k]));
            }
        }

        cones = [.. mixed];
        mixtures = new RowMixture[cones.Length];
        if (cones.Length == 0)
        {
            Matrix = original.A.CopyValues();
            return;
        }

        positions = new int[original.A.Entries.Length];
        (Matrix, pairs) = Pad(original.A, positions);
    }

    /// <summary>Room for the scaled matrix.</summary>
    public SparseMatrix Matrix { get; }

    /// <summary>Takes in the rows' factors, and mixes the right side.</summary>
    public void Load(double[] rowScale, double[] rightSide)
    {
        for (int k = 0; k < cones.Length; k++)
        {
            (int row, Cone cone) = cones[k];
            mixtures[k] = cone.Symmetry.Mixture(rowScale.AsSpan(row, cone.Dimension));
            mixtures[k].Apply(ref rightSide[row], ref rightSide[row + 1]);
        }
    }

    /// <summary>Spreads out and mixes the entries, which stand at the front of the matrix in the original's order.</summary>
    public void MixMatrix()
    {
        double[] entries = Matrix.Entries;
        for (int at = (positions?.Length ?? 0) - 1, filled = entries.Length; at >= 0; filled = positions[at--])
        {
            double entry = entries[at];
            entries.AsSpan((at == 0 ? 0 : positions![at])..filled).Clear();
            entries[positions![at]] = entry;
        }

        foreach ((int at, int cone) in pairs)
        {
            mixtures[cone].Apply(ref entries[at], ref entries[at + 1]);
        }
    }

    /// <summary>Mixes s and z, or undoes that.</summary>
    public void Mix(Point point, bool back)
    {
        for (int k = 0; k < cones.Length; k++)
        {
            int row = cones[k].Row;
            RowMixture inverse = mixtures[k].Inverse;
            (back ? inverse : mixtures[k]).Apply(ref point.S[row], ref point.S[row + 1]);
            (back ? mixtures[k] : inverse).Transpose.Apply(ref point.Z[row], ref point.Z[row + 1]);
        }
    }

    public void MixSlack(int row, Span<double> slack)
    {
        if (Array.BinarySearch(cones, (row, null!), ByRow) is >= 0 and int k)
        {
            mixtures[k].Apply(ref slack[0], ref slack[1]);
        }
    }

    private (SparseMatrix Padded, (int, int)[] Pairs) Pad(SparseMatrix a, int[] places)
    {
        int[] coneOf = new int[a.Rows], starts = new int[a.Columns + 1];
        Array.Fill(coneOf, -1);
        for (int k = 0; k < cones.Length; k++)
        {
            coneOf[cones[k].Row] = coneOf[cones[k].Row + 1] = k;
        }

        List<int> rows = new(a.Entries.Length);
        List<(int, int)> found = [];
        for (int j = 0, at = 0; j < a.Columns; starts[++j] = rows.Count)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                int row = a.Indices[at], cone = coneOf[row];
                if (cone < 0)
                {
                    rows.Add(row);
                }
                else if (rows.Count == starts[j] || rows[^1] != row)
                {
                    found.Add((rows.Count, cone));
                    rows.AddRange(cones[cone].Row, cones[cone].Row + 1);
                }

                places[at] = rows.Count - 1 - (rows[^1] - row);
            }
        }

        return (new SparseMatrix(a.Rows, a.Columns, starts, [.. rows], new double[rows.Count]), [.. found]);
    }
}
