using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// min over the centre ξ, max over y > 0, of ln det M - 2yᵀx, with x = b - Aξ and M = Aᵀ diag(y/x) A. The best ellipsoid about ξ
/// is a multiple of M^(-1/2).
/// </summary>
/// <remarks>
/// Let G = diag(y/x)^½ A L⁻ᵀ with M = LLᵀ, σ = diag GGᵀ, Ψ = (GGᵀ) ∘ (GGᵀ) and p = x ∘ y. In the relative changes u of x and v of
/// y, the Hessian is [2tσ + 2 - K, K - Δ; K - Δ, -K], with K = I + tΨ and Δ = 1 + t(σ + 2p). Eliminating v leaves ΔK⁻¹Δ - 4tp.
/// </remarks>
internal sealed class EllipsoidSystem : SaddleSystem
{
    private readonly int m, n;
    private readonly DenseMatrix a, relative, g, work, moment, schur, square, curvature;
    private readonly double[] b, point, x, sigma, p, delta, rows, u, v, shift;
    private readonly double offset;
    private readonly DenseKernels kernels;
    private readonly LeverageSystem leverage;
    private double t;
    private bool hasCurvature;

    /// <summary>The polytope Aξ ≤ b, in coordinates that add <paramref name="offset"/> to ln det.</summary>
    public EllipsoidSystem(DenseMatrix a, double[] b, double offset, DenseKernels kernels)
        : base(a.Columns, a.Rows)
    {
        (this.a, this.b, this.offset, this.kernels, m, n) = (a, b, offset, kernels, a.Rows, a.Columns);
        (relative, g, work) = (new(m, n), new(m, n), new(m, n));
        moment = new(n, n);
        schur = new(n, n);
        square = new(n, n);
        curvature = new(n, n);
        BestFactor = DenseMatrix.Identity(n);
        (x, sigma, p, delta) = (new double[m], new double[m], new double[m], new double[m]);
        rows = new double[m];
        u = new double[m];
        v = new double[m];
        shift = new double[n];
        point = new double[Size];
        BestCentre = new double[n];
        leverage = new LeverageSystem(g, kernels);
    }

    public override (double X, double Y) Degrees => (m, m);

    /// <summary>The function is 84-regular.</summary>
    public override double Gamma => 43 * 43;

    public double[] BestCentre { get; }

    /// <summary>L: the best ellipsoid is a multiple of L⁻ᵀ times the unit ball.</summary>
    public DenseMatrix BestFactor { get; }

    public override bool Contains(ReadOnlySpan<double> z)
    {
        b.CopyTo(rows, 0);
        a.MultiplyAdd(-1, Op.None, z[..n], rows);
        return TensorPrimitives.Min<double>(rows) > 0 && TensorPrimitives.Min(z[n..]) > 0;
    }

    public override bool Linearize(double t, ReadOnlySpan<double> z)
    {
        (this.t, hasCurvature) = (t, false);
        z.CopyTo(point);
        b.CopyTo(x, 0);
        a.MultiplyAdd(-1, Op.None, z[..n], x);
        ReadOnlySpan<double> y = z[n..];
        for (int i = 0; i < m; i++)
        {
            p[i] = x[i] * y[i];
            u[i] = 1 / x[i];
            v[i] = Math.Sqrt(y[i] / x[i]);
        }

        a.ScaleRows(u, relative);
        a.ScaleRows(v, g);
        kernels.Syrk(1, g, Op.Transpose, 0, moment);
        if (!kernels.Cholesky(moment))
        {
            return false;
        }

        kernels.SolveRight(moment, Op.Transpose, g);
        Array.Clear(sigma);
        for (int j = 0; j < n; j++)
        {
            TensorPrimitives.MultiplyAdd<double>(g.Column(j), g.Column(j), sigma, sigma);
        }

        for (int i = 0; i < m; i++)
        {
            u[i] = t * (sigma[i] + (2 * p[i]));
            delta[i] = 1 + u[i];
            Drift[n + i] = t * (sigma[i] - (2 * p[i])) / y[i];
            Gradient[n + i] = Drift[n + i] + (1 / y[i]);
            rows[i] = -4 * t * p[i];
        }

        relative.Multiply(Op.Transpose, u, Drift.AsSpan(0, n));
        relative.Multiply(Op.Transpose, delta, Gradient.AsSpan(0, n));
        if (!leverage.Factor(t))
        {
            return false;
        }

        Weigh(rows, schur);
        relative.ScaleRows(delta, work);
        leverage.AddInverseForm(work, schur);
        return kernels.Cholesky(schur);
    }

    public override void Solve(ReadOnlySpan<double> r, Span<double> d)
    {
        ReadOnlySpan<double> y = point.AsSpan(n);
        Vectors.Multiply(r[n..], y, v);
        v.CopyTo(rows, 0);
        leverage.Solve(rows);
        for (int i = 0; i < m; i++)
        {
            rows[i] = (delta[i] * rows[i]) - v[i];
        }

        r[..n].CopyTo(d);
        relative.MultiplyAdd(1, Op.Transpose, rows, d[..n]);
        schur.SolveFactored(d[..n]);

        // u is minus the relative change of x, and the relative change of y is K⁻¹(Δu - r) - u.
        relative.Multiply(Op.None, d[..n], u);
        for (int i = 0; i < m; i++)
        {
            rows[i] = (delta[i] * u[i]) - v[i];
        }

        leverage.Solve(rows);
        for (int i = 0; i < m; i++)
        {
            d[n + i] = y[i] * (rows[i] - u[i]);
        }
    }

    public override void SolveBlocks(ReadOnlySpan<double> r, Span<double> d)
    {
        if (!hasCurvature)
        {
            for (int i = 0; i < m; i++)
            {
                rows[i] = (2 * t * sigma[i]) + 2;
            }

            Weigh(rows, curvature);
            leverage.AddForm(-1, relative, curvature);
            hasCurvature = kernels.Cholesky(curvature);
        }

        r.CopyTo(d);
        curvature.SolveFactored(d[..n]);
        Vectors.Multiply(d[n..], point.AsSpan(n), d[n..]);
        leverage.Solve(d[n..]);
        Vectors.Multiply(d[n..], point.AsSpan(n), d[n..]);
    }

    public override Estimate Assess()
    {
        // Facet i allows the multiple √(pᵢ/σᵢ) of M^(-1/2).
        double room = double.PositiveInfinity, volume = offset - (moment.LogDeterminantOfFactored() / 2);
        for (int i = 0; i < m; i++)
        {
            room = Math.Min(room, p[i] / sigma[i]);
        }

        double rounding = 1e-15 * (n + Math.Abs(volume) + Math.Abs(offset));
        return Estimate.Between(volume + (n * Math.Log(room) / 2), volume + BoundOverVolume() + rounding);
    }

    public override void Keep()
    {
        point.AsSpan(0, n).CopyTo(BestCentre);
        moment.CopyTo(BestFactor);
    }

    /// <summary>
    /// For λ ≥ 0 with Aᵀλ = 0, any inscribed E has Σλᵢ‖Eaᵢ‖ ≤ λᵀx. Cauchy-Schwarz against M^(-1/2)aᵢ turns that into a bound on a
    /// trace, and the means of its eigenvalues into one on ln det E. Here λ = ℓ/x, where ℓ is Δ corrected to make Aᵀλ vanish.
    /// </summary>
    private double BoundOverVolume()
    {
        Weigh(delta, square);
        if (!kernels.Cholesky(square))
        {
            return double.PositiveInfinity;
        }

        Gradient.AsSpan(0, n).CopyTo(shift);
        square.SolveFactored(shift);
        relative.Multiply(Op.None, shift, u);
        double sum = 0;
        for (int i = 0; i < m; i++)
        {
            double weight = delta[i] * (1 - u[i]) / t;
            sum += weight;

            // A negative weight gives NaN, and so no bound.
            rows[i] = Math.Sqrt(weight / Math.Sqrt(p[i] * sigma[i]));
        }

        g.ScaleRows(rows, work);
        kernels.Syrk(1, work, Op.Transpose, 0, square);
        return kernels.Cholesky(square) ? (n * Math.Log(sum / n)) - square.LogDeterminantOfFactored() : double.PositiveInfinity;
    }

    /// <summary>result = Ãᵀ diag(weights) Ã, where Ã is A with its rows divided by x.</summary>
    private void Weigh(ReadOnlySpan<double> weights, DenseMatrix result)
    {
        relative.ScaleRows(weights, work);
        kernels.GemmLower(1, relative, Op.Transpose, work, Op.None, 0, result);
    }
}
