namespace Dikin.Dense;

/// <summary>
/// Cuppen's method for the eigenvectors of a tridiagonal matrix with entries of about 1. The matrix is two halves and a term of
/// rank one, so their eigenvectors combine in matrix products.
/// </summary>
internal sealed class DivideAndConquer(int capacity, DenseKernels kernels)
{
    /// <summary>Up to this order the QR iteration is faster, so the halving ends there.</summary>
    private const int Leaf = 40;

    /// <summary>A coupling under this is rounding.</summary>
    private const double Negligible = 4e-16;

    /// <summary>The eigenvectors so far, the columns that a merge combines, and the eigenvectors of its own problem.</summary>
    private readonly double[] vectors = new double[capacity * capacity], gathered = new double[capacity * capacity];

    private readonly double[] mixing = new double[capacity * capacity];
    private readonly double[] off = new double[capacity], z = new double[capacity], work = new double[capacity];
    private readonly double[] poles = new double[capacity], weights = new double[capacity];
    private readonly int[] sorted = new int[capacity], coupled = new int[capacity], places = new int[capacity];
    private readonly Half[] halves = new Half[capacity];

    /// <summary>Where a column has its nonzeros.</summary>
    private enum Half : byte
    {
        Upper,
        Both,
        Lower,
        Decoupled,
    }

    /// <summary>Overwrites the diagonal with the eigenvalues, in no order. False if the iteration on a leaf fails.</summary>
    public bool Solve(Span<double> diagonal, ReadOnlySpan<double> offDiagonal, out MatrixView eigenvectors)
    {
        eigenvectors = new MatrixView(vectors.AsSpan(0, diagonal.Length * diagonal.Length), diagonal.Length, diagonal.Length);
        eigenvectors.Data.Clear();
        offDiagonal.CopyTo(off);
        return Solve(diagonal, off, eigenvectors);
    }

    private bool Solve(Span<double> d, ReadOnlySpan<double> e, MatrixView q)
    {
        int n = d.Length, half = n / 2;
        if (n <= Leaf)
        {
            for (int j = 0; j < n; j++)
            {
                q[j, j] = d[j];
                q.Column(j)[(j + 1)..Math.Min(j + 2, n)].Fill(e[j]);
            }

            return kernels.SymmetricEigen(q, d, wantVectors: true);
        }

        double coupling = e[half - 1];
        d[half - 1] -= Math.Abs(coupling);
        d[half] -= Math.Abs(coupling);
        if (!Solve(d[..half], e, q.Block(0, 0, half, half))
            || !Solve(d[half..], e[half..], q.Block(half, half, n - half, n - half)))
        {
            return false;
        }

        for (int j = 0; j < n; j++)
        {
            z[j] = Math.Sqrt(0.5) * (j < half ? q[half - 1, j] : Math.CopySign(1, coupling) * q[half, j]);
            halves[j] = j < half ? Half.Upper : Half.Lower;
        }

        Interruption.Check();
        Merge(d, q, 2 * Math.Abs(coupling), Deflate(d, q, 2 * Math.Abs(coupling)));
        return true;
    }

    /// <summary>
    /// Sets aside the columns that are eigenvectors already: those with no weight in z, and one of two with nearly the same
    /// eigenvalue, after a rotation that gives the other all their weight. Lists the rest by eigenvalue, and counts them.
    /// </summary>
    private int Deflate(Span<double> d, MatrixView q, double rho)
    {
        d.CopyTo(work);
        for (int j = 0; j < d.Length; j++)
        {
            sorted[j] = j;
        }

        work.AsSpan(0, d.Length).Sort(sorted.AsSpan(0, d.Length));
        double negligible = Negligible * Math.Max(1, Vectors.MaxAbs(d));
        int count = 0;
        foreach (int j in sorted.AsSpan(0, d.Length))
        {
            if (rho * Math.Abs(z[j]) <= negligible)
            {
                halves[j] = Half.Decoupled;
                continue;
            }

            int last = count > 0 ? coupled[count - 1] : j;
            double length = Math.Sqrt((z[last] * z[last]) + (z[j] * z[j])), c = z[j] / length, s = z[last] / length;
            if (count > 0 && Math.Abs((d[j] - d[last]) * c * s) <= negligible)
            {
                Span<double> kept = work.AsSpan(0, d.Length);
                Vectors.Scale(s, q.Column(last), kept);
                Vectors.Scale(c, q.Column(last), q.Column(last));
                Vectors.AddScaled(-s, q.Column(j), q.Column(last));
                Vectors.AddScaled(c, q.Column(j), kept, q.Column(j));
                double moved = s * s * (d[j] - d[last]);
                (d[last], d[j]) = (d[last] + moved, d[j] - moved);
                z[j] = length;
                halves[j] = halves[j] == halves[last] ? halves[j] : Half.Both;
                halves[last] = Half.Decoupled;
                count--;
            }

            coupled[count++] = j;
        }

        return count;
    }

    /// <summary>Puts the new eigenpairs first. The coupled columns are grouped by half, so products skip their zeros.</summary>
    private void Merge(Span<double> d, MatrixView q, double rho, int count)
    {
        int n = d.Length, half = n / 2, next = 0;
        Span<int> ends = stackalloc int[3];
        var columns = new MatrixView(gathered, n, count);
        for (Half group = Half.Upper; group <= Half.Lower; ends[(int)group++] = next)
        {
            for (int k = 0; k < count; k++)
            {
                if (halves[coupled[k]] == group)
                {
                    places[k] = next;
                    (poles[k], weights[k]) = (d[coupled[k]], z[coupled[k]]);
                    q.Column(coupled[k]).CopyTo(columns.Column(next++));
                }
            }
        }

        for (int j = 0, free = count; j < count; j++)
        {
            if (halves[j] == Half.Decoupled)
            {
                while (halves[free] == Half.Decoupled)
                {
                    free++;
                }

                q.Column(j).CopyTo(q.Column(free));
                d[free++] = d[j];
            }
        }

        MatrixView u = Eigenvectors(d[..count], rho);
        Combine(columns, u, q, 0..half, 0..ends[1]);
        Combine(columns, u, q, half..n, ends[0]..count);
    }

    private void Combine(MatrixView columns, MatrixView u, MatrixView q, Range rows, Range used)
    {
        (int top, int height) = rows.GetOffsetAndLength(q.Rows);
        (int first, int depth) = used.GetOffsetAndLength(u.Rows);
        kernels.Gemm(
            1, columns.Block(top, first, height, depth), Op.None, u.Block(first, 0, depth, u.Columns), Op.None, 0,
            q.Block(top, 0, height, u.Columns));
    }

    /// <summary>
    /// Solves the coupled problem. The vectors come from the z that has exactly the computed eigenvalues, which keeps them
    /// orthogonal however close those are (Gu and Eisenstat).
    /// </summary>
    private MatrixView Eigenvectors(Span<double> values, double rho)
    {
        int count = values.Length;
        var u = new MatrixView(mixing, count, count);
        Span<double> exact = z.AsSpan(0, count), column = work.AsSpan(0, count);
        exact.Fill(-1);
        for (int j = 0; j < count; j++)
        {
            Span<double> distances = u.Column(j);
            values[j] = SecularEquation.Root(poles.AsSpan(0, count), weights, rho, j, distances);
            for (int i = 0; i < count; i++)
            {
                exact[i] *= distances[i] / (i == j ? 1 : poles[i] - poles[j]);
            }
        }

        for (int i = 0; i < count; i++)
        {
            exact[i] = Math.CopySign(Math.Sqrt(exact[i]), weights[i]);
        }

        for (int j = 0; j < count; j++)
        {
            Span<double> own = u.Column(j);
            for (int i = 0; i < count; i++)
            {
                column[places[i]] = exact[i] / own[i];
            }

            Vectors.Scale(1 / Vectors.Norm(column), column, own);
        }

        return u;
    }
}
