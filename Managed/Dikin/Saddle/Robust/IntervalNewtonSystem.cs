using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// The Newton system of an <see cref="IntervalGame"/>, in dQ, dZ and the step u of x, which moves w by Tu:
/// D ∘ dQ - sym(Tu·wᵀ) - dZ = g,  Hu + Tᵀ·dQ·w = h,  dQ + W·dZ·W = k.
/// </summary>
/// <remarks>
/// It has n²/2 unknowns, so factoring it would cost n⁶/24. But W is small only along the r eigenvectors in which Q is nearly
/// singular. Away from those, dZ is eliminated, which adds a mild term to the diagonal D that conjugate gradients apply in two
/// matrix products. What is left, u and the rows of dZ along the r stiff axes, is solved exactly, in a system of order n(r + 1).
/// </remarks>
internal sealed class IntervalNewtonSystem
{
    private const double MildRatio = 100;
    private const int MostIterations = 400, FreeOrder = 120;

    private readonly int n;
    private readonly DenseKernels kernels;
    private readonly DenseMatrix t, soft, softDiagonal, compliance, work, other, residual, search, image, correction, pushed,
        vectors, moved;
    private readonly MatrixPair pair;
    private DenseMatrix capacitance = new(0, 0), curvature = new(0, 0);
    private double[] multipliers = [], sides = [], searchMultipliers = [], correctionMultipliers = [], noSides = [];
    private int stiff, leastStiff;

    public IntervalNewtonSystem(DenseMatrix t, MatrixPair pair, DenseKernels kernels)
    {
        (n, this.t, this.pair, this.kernels) = (t.Rows, t, pair, kernels);
        (soft, softDiagonal, compliance, work, other) = (new(n, n), new(n, n), new(n, n), new(n, n), new(n, n));
        (residual, search, image, correction, pushed) = (new(n, n), new(n, n), new(n, n), new(n, n), new(n, n));
        (vectors, moved) = (new(n, n + 1), new(n, n + 1));
        leastStiff = Math.Min(n, FreeOrder / n);
    }

    /// <summary>Factors the system for 1/D, H and w. False if it is not finite, or the caller wants to stop.</summary>
    public bool Factor(double[] boxCompliance, DenseMatrix h, ReadOnlySpan<double> w, Func<bool> shouldStop)
    {
        curvature = h;
        stiff = Math.Max(leastStiff, CountStiff(boxCompliance));
        w.CopyTo(vectors.Column(0));
        pair.Axes.Data.CopyTo(vectors.Data, n);
        for (int a = stiff; a < n; a++)
        {
            Vectors.Scale(1 / Math.Sqrt(pair.Widths[a]), pair.Axes.Column(a), work.Column(a));
        }

        Array.Clear(soft.Data);
        kernels.Syrk(1, work.View.Block(0, stiff, n, n - stiff), Op.None, 1, soft);
        Svec.MirrorLower(soft);
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
            {
                double box = boxCompliance[i + (j * n)];
                softDiagonal[i, j] = (soft[i, i] * soft[j, j]) + (soft[i, j] * soft[i, j]);
                compliance[i, j] = box / (1 + (box * softDiagonal[i, j]));
            }
        }

        int order = Start(stiff + 1);
        if (capacitance.Rows != order)
        {
            capacitance = new DenseMatrix(order, order);
            (multipliers, sides, noSides) = (new double[order], new double[order], new double[order]);
            (searchMultipliers, correctionMultipliers) = (new double[order], new double[order]);
        }

        for (int a = 0; a <= stiff; a++)
        {
            if (shouldStop())
            {
                return false;
            }

            for (int b = 0; b <= a; b++)
            {
                FormBlock(a, b);
            }
        }

        return capacitance.FactorSemidefinite(kernels);
    }

    /// <summary>Solves to an error whose square in the energy norm is within <paramref name="accuracy"/>. Overwrites g.</summary>
    public void Solve(
        DenseMatrix g, ReadOnlySpan<double> h, DenseMatrix k, double accuracy, DenseMatrix dq, DenseMatrix dz, Span<double> u)
    {
        pair.ApplyInverse(stiff, k, other);
        Vectors.AddScaled(1, other.Data, g.Data);
        Array.Clear(sides);
        Gather(1, k, sides);
        h.CopyTo(sides);
        Precondition(g, sides, dq, multipliers);
        Refine(dq);
        if (stiff < n)
        {
            Iterate(dq, accuracy);
            Refine(dq);
        }

        multipliers.AsSpan(0, t.Columns).CopyTo(u);
        multipliers.AsSpan(0, t.Columns).Clear();
        Vectors.AddScaled(-1, dq.Data, k.Data, other.Data);
        pair.ApplyInverse(stiff, other, dz);
        Scatter(multipliers, other);
        Vectors.AddScaled(1, other.Data, dz.Data);
    }

    /// <summary>Conjugate gradients on the first equation; every search direction keeps the others.</summary>
    private void Iterate(DenseMatrix dq, double accuracy)
    {
        Array.Clear(residual.Data);
        AddNeglected(-1, dq, residual);
        double last = double.PositiveInfinity;
        int iterations = 0;
        for (; iterations < MostIterations; iterations++)
        {
            Precondition(residual, noSides, correction, correctionMultipliers);
            double energy = Vectors.Dot(residual.Data, correction.Data), beta = energy / last;
            if (!(energy > accuracy))
            {
                break;
            }

            // The preconditioner's image of the search direction follows the same recurrence, so D itself is never applied.
            Vectors.AddScaled(beta, search.Data, correction.Data, search.Data);
            Vectors.AddScaled(beta, searchMultipliers, correctionMultipliers, searchMultipliers);
            Vectors.AddScaled(beta, pushed.Data, residual.Data, pushed.Data);
            pushed.CopyTo(image);
            AddNeglected(1, search, image);
            double alpha = energy / Vectors.Dot(search.Data, image.Data);
            if (!(alpha > 0))
            {
                break;
            }

            Vectors.AddScaled(alpha, search.Data, dq.Data);
            Vectors.AddScaled(alpha, searchMultipliers, multipliers);
            Vectors.AddScaled(-alpha, image.Data, residual.Data);
            last = energy;
        }

        leastStiff = iterations == MostIterations ? Math.Min(n, stiff + 1 + (stiff / 2)) : leastStiff;
    }

    /// <summary>Removes the error in the exact equations.</summary>
    private void Refine(DenseMatrix dq)
    {
        Span<double> error = correctionMultipliers;
        sides.CopyTo(error);
        Gather(-1, dq, error);
        curvature.MultiplyAdd(-1, Op.None, multipliers.AsSpan(0, t.Columns), error[..t.Columns]);
        for (int a = 1, at = t.Columns; a <= stiff; a++)
        {
            for (int b = a - 1; b < n; b++, at++)
            {
                error[at] -= Give(a - 1, b) * multipliers[at];
            }
        }

        capacitance.SolveFactored(error);
        Vectors.AddScaled(1, error, multipliers);
        Scatter(error, other);
        Vectors.Multiply(other.Data, compliance.Data, other.Data);
        Vectors.AddScaled(1, other.Data, dq.Data);
    }

    /// <summary>Solves the system with the soft term replaced by its diagonal.</summary>
    private void Precondition(DenseMatrix g, ReadOnlySpan<double> h, DenseMatrix dq, Span<double> lambda)
    {
        Vectors.Multiply(g.Data, compliance.Data, dq.Data);
        h.CopyTo(lambda);
        Gather(-1, dq, lambda);
        capacitance.SolveFactored(lambda);
        Scatter(lambda, dq);
        Vectors.AddScaled(1, g.Data, dq.Data);
        Vectors.Multiply(dq.Data, compliance.Data, dq.Data);
    }

    /// <summary>Adds α times what the preconditioner leaves out.</summary>
    private void AddNeglected(double alpha, DenseMatrix m, DenseMatrix sum)
    {
        kernels.Gemm(1, soft, Op.None, m, Op.None, 0, work);
        kernels.GemmLower(1, work, Op.None, soft, Op.None, 0, other);
        Svec.MirrorLower(other);
        Vectors.AddScaled(alpha, other.Data, sum.Data);
        Vectors.Multiply(softDiagonal.Data, m.Data, other.Data);
        Vectors.AddScaled(-alpha, other.Data, sum.Data);
    }

    /// <summary>The axes up to the last along which the cone is much stiffer than the intervals.</summary>
    private int CountStiff(double[] boxCompliance)
    {
        Vectors.Multiply(pair.Axes.Data, pair.Axes.Data, work.Data);
        kernels.Gemm(1, new MatrixView(boxCompliance, n, n), Op.None, work, Op.None, 0, other);
        int count = n;
        while (count > 0
            && Vectors.Dot(work.Column(count - 1), other.Column(count - 1)) <= MildRatio * Math.Pow(pair.Widths[count - 1], 2))
        {
            count--;
        }

        return count;
    }

    // The exact unknowns come in blocks. Block a adds sym(Bₐλₐ·vₐᵀ) to the first equation: block 0 has T and w, and block a > 0
    // has axis a - 1 for v and the axes from there on for B.
    private MatrixView Basis(int a) => a == 0 ? t.View : pair.Axes.View.Block(0, a - 1, n, n - a + 1);

    private int Start(int a) => a == 0 ? 0 : t.Columns + ((a - 1) * n) - ((a - 1) * (a - 2) / 2);

    private double Give(int a, int b) => pair.Widths[a] * pair.Widths[b] * (a == b ? 1 : 0.5);

    private void Gather(double alpha, DenseMatrix m, Span<double> lambda)
    {
        kernels.Gemm(1, m, Op.None, vectors.View.Block(0, 0, n, stiff + 1), Op.None, 0, moved.View.Block(0, 0, n, stiff + 1));
        for (int a = 0; a <= stiff; a++)
        {
            MatrixVector.MultiplyAdd(alpha, Basis(a), Op.Transpose, moved.Column(a), lambda[Start(a)..Start(a + 1)]);
        }
    }

    private void Scatter(ReadOnlySpan<double> lambda, DenseMatrix result)
    {
        for (int a = 0; a <= stiff; a++)
        {
            moved.Column(a).Clear();
            MatrixVector.MultiplyAdd(1, Basis(a), Op.None, lambda[Start(a)..Start(a + 1)], moved.Column(a));
        }

        kernels.Gemm(
            1, moved.View.Block(0, 0, n, stiff + 1), Op.None, vectors.View.Block(0, 0, n, stiff + 1), Op.Transpose, 0, result);
        Svec.Symmetrize(result);
        Svec.MirrorLower(result);
    }

    /// <summary>With E the compliance, the block is ½Bₐᵀ[diag(E(vₐ ∘ v_b)) + E ∘ (v_b·vₐᵀ)]B_b.</summary>
    private void FormBlock(int a, int b)
    {
        Span<double> va = vectors.Column(a), vb = vectors.Column(b);
        for (int j = 0; j < n; j++)
        {
            Span<double> column = other.Column(j);
            Vectors.Multiply(compliance.Column(j), vb, column);
            double diagonal = Vectors.Dot(column, va);
            Vectors.Scale(va[j], column, column);
            column[j] += diagonal;
        }

        MatrixView left = Basis(a), right = Basis(b), half = new(work.Data, left.Columns, n);
        MatrixView block = capacitance.View.Block(Start(a), Start(b), left.Columns, right.Columns);
        kernels.Gemm(0.5, left, Op.Transpose, other, Op.None, 0, half);
        kernels.Gemm(1, half, Op.None, right, Op.None, 0, block);
        for (int j = 0; a == b && j < block.Columns; j++)
        {
            if (a == 0)
            {
                Vectors.AddScaled(1, curvature.Column(j), block.Column(j));
            }
            else
            {
                block[j, j] += Give(a - 1, a - 1 + j);
            }
        }
    }
}
