using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>A sparse V for one semidefinite cone of a problem, with the map S ↦ VᵀSV and its transpose on all rows.</summary>
/// <param name="offset">The cone's first row.</param>
/// <param name="rows">The rows of V.</param>
/// <param name="order">The columns of V.</param>
internal sealed class FaceBasis(int offset, (int Column, double Value)[][] rows, int order)
{
    /// <summary>A sum under this share of its terms has cancelled.</summary>
    private const double Rounding = 1e-14;

    private readonly int end = offset + Svec.Length(rows.Length), removed = Svec.Length(rows.Length) - Svec.Length(order);

    public int Offset => offset;

    public int Order => order;

    /// <summary>The products that restricting a matrix takes.</summary>
    public double Cost(SparseMatrix a) => a.Indices.Sum(row =>
        Holds(row) && MatrixEntry.At(row - offset, rows.Length) is var at ? rows[at.Row].Length * rows[at.Column].Length : 1.0);

    /// <summary>Maps some columns of a matrix with the problem's rows.</summary>
    public SparseMatrix Restrict(SparseMatrix a, int[] columns)
    {
        var sums = new (double Value, double Size)[a.Rows - removed];
        var starts = new int[columns.Length + 1];
        List<int> indices = [], touched = [];
        List<double> entries = [];
        for (int k = 0; k < columns.Length; starts[++k] = indices.Count)
        {
            for (int p = a.Starts[columns[k]]; p < a.Starts[columns[k] + 1]; p++)
            {
                int row = a.Indices[p];
                if (!Holds(row))
                {
                    Add(row < offset ? row : row - removed, a.Entries[p]);
                    continue;
                }

                MatrixEntry at = MatrixEntry.At(row - offset, rows.Length);
                foreach ((int i, double left) in rows[at.Row])
                {
                    foreach ((int j, double right) in rows[at.Column])
                    {
                        Add(offset + Svec.Index(i, j, order), a.Entries[p] * left * right * Weight(at, i, j));
                    }
                }
            }

            touched.Sort();
            foreach (int row in touched)
            {
                if (Math.Abs(sums[row].Value) > Rounding * sums[row].Size || double.IsInfinity(sums[row].Value))
                {
                    indices.Add(row);
                    entries.Add(sums[row].Value);
                }

                sums[row] = default;
            }

            touched.Clear();
        }

        return new SparseMatrix(sums.Length, columns.Length, starts, [.. indices], [.. entries]);

        void Add(int row, double term)
        {
            if (sums[row].Size == 0 && term != 0)
            {
                touched.Add(row);
            }

            sums[row] = (sums[row].Value + term, sums[row].Size + Math.Abs(term));
        }
    }

    /// <summary>Z = VRVᵀ, and the other rows as they are.</summary>
    public void Lift(ReadOnlySpan<double> reduced, Span<double> whole)
    {
        CopyOthers(reduced, whole);
        for (int column = 0, packed = 0; column < rows.Length; column++)
        {
            for (int row = column; row < rows.Length; row++)
            {
                var at = new MatrixEntry(row, column, packed++);
                double sum = 0;
                foreach ((int i, double left) in rows[row])
                {
                    foreach ((int j, double right) in rows[column])
                    {
                        sum += reduced[offset + Svec.Index(i, j, order)] * left * right * Weight(at, i, j);
                    }
                }

                whole[offset + at.Packed] = sum;
            }
        }
    }

    /// <summary>Copies the rows of the other cones.</summary>
    public void CopyOthers(ReadOnlySpan<double> reduced, Span<double> whole)
    {
        reduced[..offset].CopyTo(whole);
        reduced[(end - removed)..].CopyTo(whole[end..]);
    }

    private static double Weight(MatrixEntry at, int i, int j) => at.PairScale * (i == j ? 2 : Svec.Root2);

    private bool Holds(int row) => row >= offset && row < end;
}
