using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Complementarity;

/// <summary>Find y, z ≥ 0 with My + Nz = q and yᵢzᵢ = 0 for every i. Immutable.</summary>
public sealed class ComplementarityProblem
{
    /// <summary>Checks the data and copies q.</summary>
    /// <param name="m">The square matrix of y.</param>
    /// <param name="n">The square matrix of z.</param>
    /// <param name="q">The right side.</param>
    /// <param name="freeVariables">
    /// In this many leading pairs y has any sign and z is 0, as for the multipliers of equations.
    /// </param>
    /// <exception cref="ArgumentException">Sizes disagree, or a number is not finite.</exception>
    public ComplementarityProblem(SparseMatrix m, SparseMatrix n, ReadOnlySpan<double> q, int freeVariables = 0)
    {
        ArgumentNullException.ThrowIfNull(m);
        ArgumentNullException.ThrowIfNull(n);
        int size = q.Length;
        string? fault =
            (m.Rows, m.Columns, n.Rows, n.Columns) != (size, size, size, size)
                ? $"M is {m.Rows} × {m.Columns} and N is {n.Rows} × {n.Columns}; both must be {size} × {size}, "
                + $"as q has {size} entries."
            : freeVariables < 0 || freeVariables > size ? $"There cannot be {freeVariables} free variables among {size}."
            : !double.IsFinite(Vectors.MaxAbs(m.Entries)) ? "M has an entry that is not finite."
            : !double.IsFinite(Vectors.MaxAbs(n.Entries)) ? "N has an entry that is not finite."
            : !double.IsFinite(Vectors.MaxAbs(q)) ? "q has an entry that is not finite."
            : null;
        (M, N, RightSide, FreeVariables) =
            fault is null ? (m, n, q.ToArray(), freeVariables) : throw new ArgumentException(fault);
    }

    /// <summary>The matrix of y.</summary>
    public SparseMatrix M { get; }

    /// <summary>The matrix of z.</summary>
    public SparseMatrix N { get; }

    /// <summary>The right side.</summary>
    public ReadOnlySpan<double> Q => RightSide;

    /// <summary>The number of leading pairs in which y has any sign and z is 0.</summary>
    public int FreeVariables { get; }

    internal double[] RightSide { get; }

    internal int Size => RightSide.Length;

    /// <summary>The usual form, z = Ay + b.</summary>
    /// <exception cref="ArgumentException">Sizes disagree, or a number is not finite.</exception>
    public static ComplementarityProblem Standard(SparseMatrix a, ReadOnlySpan<double> b, int freeVariables = 0) => new(
        a,
        SparseMatrix.FromTriplets(b.Length, b.Length, Enumerable.Range(0, b.Length).Select(i => (i, i, -1.0))),
        Array.ConvertAll(b.ToArray(), entry => -entry),
        freeVariables);

    /// <summary>The largest magnitude in each column.</summary>
    internal static double[] ColumnSizes(SparseMatrix matrix) =>
        [.. Enumerable.Range(0, matrix.Columns)
            .Select(j => Vectors.MaxAbs(matrix.Entries.AsSpan(matrix.Starts[j]..matrix.Starts[j + 1])))];

    /// <summary>
    /// The same problem with a largest entry of 1 in each row of [M N] that has one, and in q; y and z shrink by the unit.
    /// </summary>
    internal ComplementarityProblem Scale(out double[] rowFactors, out double unit)
    {
        var largest = new double[Size];
        foreach ((SparseMatrix matrix, int firstColumn) in (ReadOnlySpan<(SparseMatrix, int)>)[(M, 0), (N, FreeVariables)])
        {
            for (int p = matrix.Starts[firstColumn]; p < matrix.Entries.Length; p++)
            {
                largest[matrix.Indices[p]] = Math.Max(largest[matrix.Indices[p]], Math.Abs(matrix.Entries[p]));
            }
        }

        // An empty row is judged by its own right side.
        double[] factors = rowFactors = Array.ConvertAll(largest, entry => double.IsNormal(entry) ? 1 / entry : 0);
        double size = RightSide.Select((entry, i) => Math.Abs(entry) * factors[i]).DefaultIfEmpty().Max();
        unit = size > 0 ? size : 1;
        var q = new double[Size];
        for (int i = 0; i < Size; i++)
        {
            factors[i] = factors[i] > 0 || RightSide[i] == 0 ? factors[i] : unit / Math.Abs(RightSide[i]);
            q[i] = RightSide[i] * factors[i] / unit;
        }

        return new ComplementarityProblem(ScaleRows(M), ScaleRows(N), q, FreeVariables);

        SparseMatrix ScaleRows(SparseMatrix matrix)
        {
            SparseMatrix scaled = matrix.CopyValues();
            for (int p = 0; p < scaled.Entries.Length; p++)
            {
                scaled.Entries[p] *= factors[scaled.Indices[p]];
            }

            return scaled;
        }
    }
}
