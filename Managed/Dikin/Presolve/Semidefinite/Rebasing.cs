using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Restates a semidefinite problem around a point where rounding stopped the method: x = x₀ + Vy, and each slack is
/// multiplied by the T that takes its value at x₀ near the identity. V makes the columns of TAV nearly orthonormal. The
/// condition number that defeated the Schur complement is then gone, at the price of dense data.
/// </summary>
internal sealed class Rebasing : Reduction
{
    private const double MostEntries = 8e6, MostFlops = 1e10;

    /// <summary>
    /// Directions weaker than the root of this are only partly restored, so that rounding is not taken for data.
    /// </summary>
    private const double Shift = 1e-14;

    /// <summary>
    /// T whitens S with its diagonal raised by this share. Otherwise it could magnify the rounding of the data to their size.
    /// </summary>
    private const double Lift = 1e-8;

    private readonly DenseKernels kernels;
    private readonly double[] origin, basis;

    /// <summary>By cone: L with S ≈ LLᵀ for matrices, otherwise the divisor of each row.</summary>
    private readonly double[][] roots;

    private readonly double[] square;
    private Problem restated;

    private Rebasing(Problem original, Point at, DenseKernels kernels)
        : base(original)
    {
        this.kernels = kernels;
        origin = [.. at.X];
        basis = new double[original.Variables * original.Variables];
        roots = new double[original.ConeArray.Length][];
        square = new double[4 * original.ConeArray.Max(cone => cone.Dimension)];
        restated = original;
    }

    public override Problem Reduced => restated;

    public override bool KeepsResiduals => false;

    /// <summary>Null unless the problem is a semidefinite one, small enough to hold densely, and the point is interior.</summary>
    public static Rebasing? TryCreate(Problem problem, Point at, ConeContext context)
    {
        double entries = (double)problem.Rows * problem.Variables;
        if (!problem.ConeArray.Any(cone => cone is SemidefiniteCone) || problem.P.Entries.Length > 0 || problem.Variables == 0
            || entries > MostEntries || entries * problem.Variables > MostFlops || problem.Variables > problem.Rows
            || problem.ConeArray.Any(cone => cone is CompletionCone))
        {
            return null;
        }

        var rebasing = new Rebasing(problem, at, context.Kernels);
        return Interruption.Run(() => rebasing.FindRoots(at) && rebasing.Restate(), context.ShouldStop) ? rebasing : null;
    }

    /// <summary>Writes the point that the problem was restated around, in the new terms.</summary>
    public void Project(Point at, Point reduced)
    {
        Array.Clear(reduced.X);
        at.S.CopyTo(reduced.S, 0);
        at.Z.CopyTo(reduced.Z, 0);
        Transform(reduced.S, Mapping.Slack);
        Transform(reduced.Z, Mapping.Dual);
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        Vectors.Scale(claim == Status.DualInfeasible ? 0 : 1, origin, original.X);
        MatrixVector.MultiplyAdd(1, new MatrixView(basis, origin.Length, origin.Length), Op.None, reduced.X, original.X);
        reduced.S.CopyTo(original.S, 0);
        reduced.Z.CopyTo(original.Z, 0);
        Transform(original.S, Mapping.SlackBack);
        Transform(original.Z, Mapping.DualBack);
    }

    private bool FindRoots(Point at)
    {
        double mu = Vectors.Dot(at.S, at.Z) / Original.Rows;
        for (int k = 0, offset = 0; k < roots.Length; offset += Original.ConeArray[k++].Dimension)
        {
            Cone cone = Original.ConeArray[k];
            ReadOnlySpan<double> s = at.S.AsSpan(offset, cone.Dimension), z = at.Z.AsSpan(offset, cone.Dimension);
            if (cone is not SemidefiniteCone { Order: int n })
            {
                // On the central path s = μ/z, which is the scale for rows that have no slack of their own.
                double size = cone is ZeroCone ? mu / (mu + Vectors.MaxAbs(z)) : Vectors.MaxAbs(s);
                roots[k] = cone is NonnegativeCone ? [.. s] : [.. Enumerable.Repeat(size, cone.Dimension)];
                continue;
            }

            var root = new MatrixView(roots[k] = new double[n * n], n, n);
            Svec.UnpackLower(s, root);
            for (int j = 0; j < n; j++)
            {
                root[j, j] *= 1 + Lift;
            }

            if (!kernels.Cholesky(root))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>b - Ax₀, with its rounding errors added back. The terms cancel, and any error would stay in the gap.</summary>
    private double[] SlackAtOrigin()
    {
        SparseMatrix a = Original.A;
        double[] sums = [.. Original.B], errors = new double[sums.Length];
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                int i = a.Indices[at];
                double term = -a.Entries[at] * origin[j], sum = sums[i] + term, taken = sum - sums[i];
                errors[i] += Math.FusedMultiplyAdd(-a.Entries[at], origin[j], -term) + (sums[i] - (sum - taken)) + (term - taken);
                sums[i] = sum;
            }
        }

        Vectors.AddScaled(1, errors, sums);
        return sums;
    }

    private bool Restate()
    {
        SparseMatrix a = Original.A;
        int m = Original.Rows;
        int n = Original.Variables;
        double[] b = SlackAtOrigin(), q = new double[n], entries = new double[m * n];
        Transform(b, Mapping.Slack);
        MatrixView columns = new(new double[m * n], m, n), gram = new(new double[n * n], n, n), v = new(basis, n, n);
        var images = new MatrixView(entries, m, n);
        for (int j = 0; j < n; j++)
        {
            for (int at = a.Starts[j]; at < a.Starts[j + 1]; at++)
            {
                columns[a.Indices[at], j] = a.Entries[at];
            }

            columns.Column(j).CopyTo(images.Column(j));
            Transform(images.Column(j), Mapping.Slack);
        }

        kernels.Syrk(1, images, Op.Transpose, 0, gram);
        for (int j = 0; j < n; j++)
        {
            gram[j, j] = gram[j, j] * (1 + (Shift * Math.Sqrt(n)));
            v[j, j] = 1;
        }

        if (!kernels.Cholesky(gram))
        {
            return false;
        }

        kernels.SolveRight(gram, Op.Transpose, v);

        // T(AV) and not (TA)V, whose rounding would come back to the original multiplied by the condition of S.
        kernels.Gemm(1, columns, Op.None, v, Op.None, 0, images);
        for (int j = 0; j < n; j++)
        {
            Transform(images.Column(j), Mapping.Slack);
        }

        MatrixVector.MultiplyAdd(1, v, Op.Transpose, Original.Q, q);
        var dense = new SparseMatrix(m, n, [.. Enumerable.Range(0, n + 1).Select(j => j * m)],
            [.. Enumerable.Range(0, m * n).Select(at => at % m)], entries);
        restated = new Problem(Original.P, q, dense, b, Original.ConeArray, Original.Constant + Vectors.Dot(Original.Q, origin));
        return double.IsFinite(Vectors.MaxAbs(entries) + Vectors.MaxAbs(b));
    }

    private void Transform(Span<double> vector, Mapping mapping)
    {
        for (int k = 0; k < roots.Length; vector = vector[Original.ConeArray[k++].Dimension..])
        {
            Span<double> own = vector[..Original.ConeArray[k].Dimension];
            if (Original.ConeArray[k] is SemidefiniteCone { Order: int n })
            {
                TransformMatrix(own, new MatrixView(roots[k], n, n), mapping);
                continue;
            }

            for (int i = 0; i < own.Length; i++)
            {
                own[i] = mapping is Mapping.SlackBack or Mapping.Dual ? own[i] * roots[k][i] : own[i] / roots[k][i];
            }
        }
    }

    private void TransformMatrix(Span<double> packed, MatrixView root, Mapping mapping)
    {
        var matrix = new MatrixView(square, root.Rows, root.Rows);
        Svec.Unpack(packed, matrix);
        (Op left, Op right) = mapping is Mapping.Slack or Mapping.SlackBack ? (Op.None, Op.Transpose) : (Op.Transpose, Op.None);
        if (mapping is Mapping.SlackBack or Mapping.Dual)
        {
            var half = new MatrixView(square.AsSpan(square.Length / 2), root.Rows, root.Rows);
            kernels.Gemm(1, root, left, matrix, Op.None, 0, half);
            kernels.GemmLower(1, half, Op.None, root, right, 0, matrix);
        }
        else
        {
            kernels.SolveLeft(root, left, matrix);
            kernels.SolveRight(root, right, matrix);
        }

        packed.Clear();
        Svec.AddLower(1, matrix, packed);
    }

    private enum Mapping
    {
        /// <summary>L⁻¹SL⁻ᵀ.</summary>
        Slack,

        /// <summary>LᵀZL.</summary>
        Dual,

        /// <summary>LSLᵀ.</summary>
        SlackBack,

        /// <summary>L⁻ᵀZL⁻¹.</summary>
        DualBack,
    }
}
