using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>
/// A semidefinite cone whose slack has a term U of its own, S = B - A(y) - U, at the cost ½c‖ΓUΓ‖² for a diagonal Γ. Under the
/// Nesterov-Todd scaling, H⁻¹V = W⁻¹VW⁻¹, both that cost and H are diagonal in the eigenvectors of ΓWΓ = QΛQᵀ. So U leaves the
/// Newton system entry by entry, and only the Schur complement over y remains.
/// </summary>
internal sealed class PenalizedBlock : SchurBlock
{
    /// <summary>The entries of the rotated matrices that go into the Schur complement in one product.</summary>
    private const int PanelDepth = 256;

    private readonly int order;
    private readonly DenseKernels kernels;

    /// <summary>For what does not depend on the scaling: the centre, the targets and the step lengths.</summary>
    private readonly SemidefiniteBlock plain;

    private readonly NesterovToddScaling scaling;

    /// <summary>Γ and Λ.</summary>
    private readonly double[] weights, lambda;

    /// <summary>The transpose of T = ΓQ, which turns a slack V into TᵀVT; and that of T⁻ᵀ, for a multiplier.</summary>
    private readonly double[] slackBasis, dualBasis;

    private readonly double[] rotated, rightSide, square, product, combination;
    private readonly List<int> support = [];
    private SparseMatrix columns = SparseMatrix.Zero(0, 0);
    private MatrixEntry[] entries = [];
    private double[] panel = [];
    private double curvature;

    public PenalizedBlock(SemidefiniteCone cone, ConeContext context)
        : base(cone.Dimension, cone.Order)
    {
        order = cone.Order;
        kernels = context.Kernels;
        plain = new SemidefiniteBlock(cone, context);
        scaling = new NesterovToddScaling(order, kernels);
        (weights, lambda, combination) = (new double[order], new double[order], new double[order]);
        (slackBasis, dualBasis) = (new double[order * order], new double[order * order]);
        (rotated, rightSide) = (new double[order * order], new double[order * order]);
        (square, product) = (new double[order * order], new double[order * order]);
    }

    public override void Bind(SparseMatrix columns, ReadOnlySpan<double> b)
    {
        this.columns = columns;
        entries = Array.ConvertAll(columns.Indices, row => MatrixEntry.At(row, order));
        panel = new double[(PanelDepth + order) * columns.Columns];
        ColumnsAtOnce = Math.Max(1, columns.Columns);
        Workers = 1;
    }

    /// <summary>Takes in the cost's second derivative in each of the cone's rows; those of the diagonal fix the rest.</summary>
    public void Weigh(ReadOnlySpan<double> curvatures)
    {
        curvature = curvatures[0];
        for (int j = 0; j < order; j++)
        {
            weights[j] = curvature > 0 ? Math.Sqrt(Math.Sqrt(curvatures[Svec.Index(j, j, order)] / curvature)) : 1;
        }
    }

    public override void Centre(Span<double> s, Span<double> z) => plain.Centre(s, z);

    public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
    {
        if (!plain.Update(s, z, mu) || !scaling.Update(s, z))
        {
            return false;
        }

        MatrixView vectors = View(square);
        for (int j = 0; j < order; j++)
        {
            Vectors.Multiply(weights, scaling.Root.Column(j), View(product).Column(j));
        }

        kernels.Syrk(1, View(product), Op.None, 0, vectors);
        if (!kernels.SymmetricEigen(vectors, lambda, wantVectors: true))
        {
            return false;
        }

        vectors.TransposeTo(View(dualBasis));
        for (int j = 0; j < order; j++)
        {
            lambda[j] = Math.Max(lambda[j], 1e-16 * lambda[^1]);
            Vectors.Scale(weights[j], View(dualBasis).Column(j), View(slackBasis).Column(j));
            Vectors.Scale(1 / weights[j], View(dualBasis).Column(j), View(dualBasis).Column(j));
        }

        return true;
    }

    public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
        plain.Target(s, z, target, r);

    public override void AddCorrection(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
        double weight, Span<double> r) => scaling.AddCorrection(ds, dz, weight, r);

    public override double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit) =>
        plain.MaxStep(s, z, ds, dz, limit);

    public override void AddInverse(double weight, ReadOnlySpan<double> v, Span<double> result, bool patternOnly)
    {
        MatrixView matrix = Rotate(v, slackBasis, rotated);
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                matrix[i, j] /= lambda[i] * lambda[j];
            }
        }

        AddRotatedBack(weight, matrix, slackBasis, result);
    }

    /// <summary>With C the cost's Hessian, Aᵀ(H + C⁻¹)⁻¹A, all at once.</summary>
    public override void SchurColumns(int worker, int start, MatrixView result)
    {
        Span<double> factors = square.AsSpan(0, order);
        var rows = new MatrixView(panel, PanelDepth + order, columns.Columns);
        result.Data.Clear();
        for (int j = 0, filled = 0; j < order; j++)
        {
            Interruption.Check();
            for (int i = j; i < order; i++)
            {
                factors[i] = Math.Sqrt((i == j ? 1 : 2) * curvature * Relaxation(i, j));
            }

            for (int k = 0; k < columns.Columns; k++)
            {
                Span<double> column = rows.Column(k).Slice(filled, order - j);
                RotatedColumn(k, j, column);
                Vectors.Multiply(factors[j..], column, column);
            }

            filled += order - j;
            if (filled >= PanelDepth || j == order - 1)
            {
                kernels.Syrk(1, rows.Block(0, 0, filled, columns.Columns), Op.Transpose, 1, result);
                filled = 0;
            }
        }
    }

    /// <summary>Keeps the right side g of U's rows, and overwrites it with H⁻¹(C + H⁻¹)⁻¹g, which y's rows lose by Aᵀ.</summary>
    public void Eliminate(Span<double> g)
    {
        MatrixView side = Rotate(g, dualBasis, rightSide), matrix = View(rotated);
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                matrix[i, j] = side[i, j] * Relaxation(i, j);
            }
        }

        g.Clear();
        AddRotatedBack(1, matrix, slackBasis, g);
    }

    /// <summary>Overwrites A(y) with U = (C + H⁻¹)⁻¹(g - H⁻¹A(y)), for the g of the last <see cref="Eliminate"/>.</summary>
    public void Recover(Span<double> image)
    {
        MatrixView side = View(rightSide), matrix = Rotate(image, slackBasis, rotated);
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                matrix[i, j] = ((lambda[i] * lambda[j] * side[i, j]) - matrix[i, j]) * Relaxation(i, j);
            }
        }

        image.Clear();
        AddRotatedBack(1, matrix, dualBasis, image);
    }

    /// <summary>An entry of H⁻¹(C + H⁻¹)⁻¹ in the eigenvectors.</summary>
    private double Relaxation(int i, int j) => 1 / (1 + (curvature * lambda[i] * lambda[j]));

    private MatrixView View(double[] matrix) => new(matrix, order, order);

    /// <summary>The lower triangle of BVBᵀ.</summary>
    private MatrixView Rotate(ReadOnlySpan<double> v, double[] basis, double[] result)
    {
        Svec.Unpack(v, View(square));
        kernels.Gemm(1, View(basis), Op.None, View(square), Op.None, 0, View(product));
        kernels.GemmLower(1, View(product), Op.None, View(basis), Op.Transpose, 0, View(result));
        return View(result);
    }

    /// <summary>result += weight·BᵀMB, from the lower triangle of M.</summary>
    private void AddRotatedBack(double weight, MatrixView matrix, double[] basis, Span<double> result)
    {
        Svec.MirrorLower(matrix);
        kernels.Gemm(1, matrix, Op.None, View(basis), Op.None, 0, View(product));
        kernels.GemmLower(1, View(basis), Op.Transpose, View(product), Op.None, 0, View(square));
        Svec.AddLower(weight, View(square), result);
    }

    /// <summary>Column j of TᵀAₖT from the diagonal down, as the rows of T that AₖT has there.</summary>
    private void RotatedColumn(int k, int j, Span<double> column)
    {
        MatrixView basis = View(slackBasis);
        for (int p = columns.Starts[k]; p < columns.Starts[k + 1]; p++)
        {
            double value = columns.Entries[p] * entries[p].PairScale;
            Add(entries[p].Row, value * basis[j, entries[p].Column]);
            Add(entries[p].Column, value * basis[j, entries[p].Row]);
        }

        column.Clear();
        foreach (int row in support)
        {
            Vectors.AddScaled(combination[row], basis.Column(row)[j..], column);
            combination[row] = 0;
        }

        support.Clear();

        void Add(int row, double term)
        {
            if (combination[row] == 0 && term != 0)
            {
                support.Add(row);
            }

            combination[row] += term;
        }
    }
}
