using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// The relaxation by the barrier subgradient method. With A + Diag(shift) = QᵀQ, its value plus Σ shift is the maximum over the
/// spectraplex of ψ(X) = (Σ rᵢ)², where rᵢ² = qᵢᵀXqᵢ for the columns qᵢ of Q.
/// </summary>
internal sealed class SpectralAscent : IConcaveFunction
{
    private readonly int n;
    private readonly DenseKernels kernels;
    private readonly DenseMatrix q, product, copy;
    private readonly double[] shift, multipliers;

    private SpectralAscent(SparseMatrix a, DenseKernels kernels)
    {
        (n, this.kernels) = (a.Rows, kernels);
        q = new(n, n);
        product = new(n, n);
        copy = new(n, n);
        shift = new double[n];
        multipliers = new double[n];

        // Just past diagonal dominance, which keeps ψ near the scale of the optimum.
        MatrixView factor = product;
        double spare = 1e-6 * Vectors.MaxAbs(a.Entries);
        for (int j = 0; j < n; j++)
        {
            double dominant = spare;
            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                factor[a.Indices[p], j] = a.Indices[p] > j ? a.Entries[p] : 0;
                dominant += a.Indices[p] == j ? 0 : Math.Abs(a.Entries[p]);
            }

            factor[j, j] = dominant;
            shift[j] = dominant - a[j, j];
        }

        kernels.Cholesky(factor);
        factor.TransposeTo(q);
    }

    public int DualDimension => n;

    public static (Status Status, int Steps) Solve(SparseMatrix a, RelaxationBounds bounds, RouteRun run)
    {
        MemoryGuard.RequireArrays((double)a.Rows * a.Rows, 12, "The subgradient route");
        var function = new SpectralAscent(a, run.Kernels);
        Ascent ascent = run.CreateAscent(function, new Spectraplex(a.Rows));
        var vectors = new UnitVectors(a.Rows, a.Rows);
        var y = new double[a.Rows];
        return (ascent.Run(Assess, run.Budget).Status, ascent.Steps);

        Bracket Assess()
        {
            function.Factor(ascent.Best, vectors);
            bounds.OfferVectors(vectors);

            // The mean subgradient is Q Diag(u) Qᵀ. If t is its largest eigenvalue, QᵀQ ⪯ t Diag(u)⁻¹.
            ascent.MeanDual(y);
            double top = ascent.UpperBound();
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = (top / y[i]) - function.shift[i];
            }

            bounds.OfferDiagonal(y);
            return bounds.Bracket;
        }
    }

    /// <summary>The gradient is Σ uᵢqᵢqᵢᵀ with uᵢ = Σr / rᵢ.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        x.CopyTo(copy.Data);
        var gradient = new MatrixView(subgradient, n, n);
        kernels.Gemm(1, copy, Op.None, q, Op.None, 0, product);
        double total = 0;
        for (int i = 0; i < n; i++)
        {
            total += multipliers[i] = Math.Sqrt(Vectors.Dot(q.Column(i), product.Column(i)));
        }

        for (int i = 0; i < n; i++)
        {
            multipliers[i] = total / multipliers[i];
            Vectors.Scale(Math.Sqrt(multipliers[i]), q.Column(i), product.Column(i));
        }

        kernels.Syrk(1, product, Op.None, 0, gradient);
        Cones.Svec.MirrorLower(gradient);
        return total * total;
    }

    public void AddDual(double weight, Span<double> sum) => Vectors.AddScaled(weight, multipliers, sum);

    /// <summary>With X = LLᵀ, the directions of the columns of LᵀQ have a value of at least ψ(X).</summary>
    private void Factor(double[] x, UnitVectors vectors)
    {
        x.CopyTo(copy.Data, 0);
        if (kernels.Cholesky(copy))
        {
            copy.ClearUpper();
            kernels.Gemm(1, copy, Op.Transpose, q, Op.None, 0, vectors.Matrix);
        }
    }
}
