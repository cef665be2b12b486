using Dikin.Dense;
using static Dikin.Modeling.AffineMatrix;

namespace Dikin.Modeling;

// The functions of a matrix's eigenvalues and singular values, each with its semidefinite epigraph.
public static partial class Functions
{
    /// <summary>The largest eigenvalue of a symmetric matrix.</summary>
    /// <exception cref="ArgumentException">The matrix is not symmetric, or is empty.</exception>
    public static Convex MaxEigenvalue(AffineMatrix x) => new(ExtremeEigenvalue("MaxEigenvalue", x, largest: true));

    /// <summary>The least eigenvalue of a symmetric matrix.</summary>
    /// <exception cref="ArgumentException">The matrix is not symmetric, or is empty.</exception>
    public static Concave MinEigenvalue(AffineMatrix x) => new(ExtremeEigenvalue("MinEigenvalue", x, largest: false));

    /// <summary>The largest singular value.</summary>
    public static Convex SpectralNorm(AffineMatrix x) => Given(x).Nodes.Length == 0 ? 0 : Nonnegative(
        "SpectralNorm",
        x.Nodes,
        v => SingularValues(v, x.Rows, x.Columns)[^1],
        (rows, t, _) => rows.RequireSemidefinite(
            Bordered(TimesIdentity(t, x.Rows, x.Rows), x, TimesIdentity(t, x.Columns, x.Columns))));

    /// <summary>The sum of the singular values. As a penalty, it favours a low rank.</summary>
    public static Convex NuclearNorm(AffineMatrix x) => Given(x).Nodes.Length == 0 ? 0 : Nonnegative(
        "NuclearNorm",
        x.Nodes,
        v => SingularValues(v, x.Rows, x.Columns).Sum(),
        (rows, t, _) =>
        {
            // tr U + tr XᵀU⁻¹X ≥ 2 Σ σᵢ, with equality at U = √(XXᵀ).
            AffineMatrix wide = x.Rows <= x.Columns ? x : x.Transpose(), u = rows.NewSymmetric(wide.Rows);
            BoundFraction(rows, (2 * t) - Trace(u), wide, u);
        });

    /// <summary>xᵀP⁻¹x, on positive definite P. Both may have variables.</summary>
    /// <exception cref="ArgumentException">P is not symmetric, or its order is not the length of x.</exception>
    public static Convex MatrixFraction(AffineVector x, AffineMatrix p) =>
        MatrixFraction(new AffineVector(AffineVector.NodesOf(x)).AsColumn(), p);

    /// <summary>The trace of XᵀP⁻¹X, on positive definite P. Both may have variables.</summary>
    /// <exception cref="ArgumentException">P is not symmetric, or its order is not the height of X.</exception>
    public static Convex MatrixFraction(AffineMatrix x, AffineMatrix p)
    {
        int n = Symmetry.Require(Given(p), "MatrixFraction").Rows;
        if (Given(x).Rows != n)
        {
            throw new ArgumentException($"The matrix of MatrixFraction is {n} × {n}, but its first argument has {x.Rows} rows.");
        }

        Node[] arguments = [.. x.Transpose().Nodes, .. p.Nodes];
        return Nonnegative("MatrixFraction", arguments, v => Fraction(v, n), (rows, t, _) => BoundFraction(rows, t, x, p));
    }

    /// <summary>tr XᵀP⁻¹X ≤ t. By the Schur complement, [P X; Xᵀ T] ⪰ 0 says T ⪰ XᵀP⁻¹X.</summary>
    private static void BoundFraction(Assembler rows, Affine t, AffineMatrix x, AffineMatrix p)
    {
        // T grows with the square of the width, so a wide X takes a small cone for each column. Nearer to square, one cone is
        // faster wherever the dual problem is small, as in matrix completion.
        const int WideRatio = 3;
        int width = x.Columns >= WideRatio * x.Rows ? 1 : x.Columns;
        Affine trace = 0;
        for (int first = 0; first < x.Columns; first += width)
        {
            AffineMatrix bound = rows.NewSymmetric(width);
            rows.RequireSemidefinite(Bordered(p, x[.., first..(first + width)], bound));
            trace += Trace(bound);
        }

        rows.Require(trace <= t);
    }

    private static Node ExtremeEigenvalue(string name, AffineMatrix x, bool largest)
    {
        int n = Symmetry.Require(Given(x), name).Rows;
        return new FormulaAtom(name, AtLeastOne(x.Entries, name), false, v => Eigenvalues([.. v], n)[largest ? ^1 : 0], Bound)
            .Folded();

        void Bound(Assembler rows, Affine t, AffineVector _) =>
            rows.RequireSemidefinite(largest ? TimesIdentity(t, n, n) - x : x - TimesIdentity(t, n, n));
    }

    /// <summary>In rising order; NaN if the matrix is not finite.</summary>
    private static double[] Eigenvalues(double[] entries, int order)
    {
        var values = new double[order];
        if (!DenseKernels.Create().SymmetricEigen(new MatrixView(entries, order, order), values, wantVectors: false))
        {
            Array.Fill(values, double.NaN);
        }

        return values;
    }

    /// <summary>In rising order, from the eigenvalues ±σᵢ of [0 X; Xᵀ 0]; those of XᵀX would lose half the digits.</summary>
    private static double[] SingularValues(ReadOnlySpan<double> byRows, int rows, int columns)
    {
        var whole = new DenseMatrix(rows + columns, rows + columns);
        for (int k = 0; k < byRows.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, columns);
            whole[i, rows + j] = whole[rows + j, i] = byRows[k];
        }

        return Array.ConvertAll(Eigenvalues(whole.Data, whole.Rows)[^Math.Min(rows, columns)..], Math.Abs);
    }

    /// <summary>Σ xᵀP⁻¹x, given the columns x and then P.</summary>
    private static double Fraction(ReadOnlySpan<double> entries, int order)
    {
        // An optimal P is often singular, and may then be indefinite by the solver's tolerance.
        const double LargestShift = 1e-6;
        var cholesky = new ShiftedCholesky(order);
        if (!cholesky.Factor(entries[^(order * order)..], LargestShift))
        {
            return double.PositiveInfinity;
        }

        double sum = 0;
        for (int start = 0; start < entries.Length - (order * order); start += order)
        {
            sum += cholesky.InverseForm(entries.Slice(start, order));
        }

        return sum;
    }
}
