using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>The Newton system of any function on two domains. In each side's whitened basis it is [I C; Cᵀ -I].</summary>
internal sealed class DenseSaddleSystem : SaddleSystem
{
    private readonly ISaddleFunction function;
    private readonly DenseKernels kernels;
    private readonly Side[] sides;
    private readonly Side small, large;
    private readonly DenseMatrix hessian, mixed, coupling, stack, schur;
    private readonly double[] point, scratch;
    private readonly double unit;
    private double t, value;

    /// <param name="function">The function.</param>
    /// <param name="x">The minimizing side.</param>
    /// <param name="y">The maximizing side.</param>
    /// <param name="kernels">The dense back end.</param>
    /// <param name="gamma">The factor that makes the family self-concordant.</param>
    /// <param name="unit">The least size of the objective that the gap is relative to.</param>
    public DenseSaddleSystem(
        ISaddleFunction function, SaddleDomain x, SaddleDomain y, DenseKernels kernels, double gamma, double unit = 1)
        : base(x.Dimension, y.Dimension)
    {
        (this.function, this.kernels, Gamma, this.unit) = (function, kernels, gamma, unit);

        // The Hessian, and for each side its equalities and a basis of the rest.
        double squares = Math.Pow(Size, 2) + Math.Pow(x.Dimension, 2) + Math.Pow(y.Dimension, 2);
        MemoryGuard.Require(squares * sizeof(double), "The saddle problem");
        hessian = new DenseMatrix(Size, Size);
        sides = [new Side(x, 0, 1, kernels), new Side(y, XCount, -1, kernels)];
        (small, large) = sides[0].Basis.Size <= sides[1].Basis.Size ? (sides[0], sides[1]) : (sides[1], sides[0]);
        (int k, int l) = (small.Basis.Size, large.Basis.Size);
        mixed = new(large.Count, k);
        coupling = new(l, k);
        stack = new(l + k, k);
        schur = new(k, k);
        point = new double[Size];
        scratch = new double[Size];
        Best = [.. x.Interior, .. y.Interior];
    }

    public override (double X, double Y) Degrees => (sides[0].Barrier.Degree, sides[1].Barrier.Degree);

    public override double Gamma { get; }

    public override double? GapUnit => Math.Max(unit, Math.Abs(value));

    public override bool HasAnswerAtStart => true;

    public double[] Best { get; }

    public double BestValue { get; private set; } = double.NaN;

    public override bool Contains(ReadOnlySpan<double> z) =>
        sides[0].Barrier.Contains(z[..XCount]) && sides[1].Barrier.Contains(z[XCount..]);

    public override bool Linearize(double t, ReadOnlySpan<double> z)
    {
        this.t = t;
        z.CopyTo(point);
        Array.Clear(Drift);
        Array.Clear(hessian.Data);
        value = function.Evaluate(z[..XCount], z[XCount..], Drift);
        function.Hessian(z[..XCount], z[XCount..], hessian.Data);
        Vectors.Scale(t, Drift, Drift);
        Drift.CopyTo(Gradient, 0);
        foreach (Side side in sides)
        {
            if (!side.Barrier.MoveTo(z[side.Range], side.Sign, Gradient.AsSpan(side.Range))
                || !side.Basis.Adapt((basis, gram) => FormHessian(side, basis, gram)))
            {
                return false;
            }
        }

        // The Schur complement I + CᵀC is factored from its root, since C grows like t.
        MatrixView cross = hessian.View.Block(large.First, small.First, large.Count, small.Count);
        kernels.Gemm(t, cross, Op.None, small.Basis.Columns, Op.None, 0, mixed);
        kernels.Gemm(1, large.Basis.Columns, Op.Transpose, mixed, Op.None, 0, coupling);
        Array.Clear(stack.Data);
        for (int j = 0; j < stack.Columns; j++)
        {
            coupling.Column(j).CopyTo(stack.Column(j));
            stack[coupling.Rows + j, j] = 1;
        }

        return stack.Orthonormalize(schur) > 0 && double.IsFinite(value + Vectors.MaxAbs(Gradient));
    }

    public override void Solve(ReadOnlySpan<double> r, Span<double> d)
    {
        // With σ the small side's sign: σu + Cᵀv = r and Cu - σv = s.
        (double[] u, double[] v) = (small.Coordinates, large.Coordinates);
        small.Basis.Columns.Multiply(Op.Transpose, r[small.Range], u);
        large.Basis.Columns.Multiply(Op.Transpose, r[large.Range], v);
        Vectors.Scale(small.Sign, u, u);
        coupling.MultiplyAdd(1, Op.Transpose, v, u);
        schur.SolveFactored(u);
        coupling.MultiplyAdd(-1, Op.None, u, v);
        Vectors.Scale(large.Sign, v, v);
        small.Basis.Columns.Multiply(Op.None, u, d[small.Range]);
        large.Basis.Columns.Multiply(Op.None, v, d[large.Range]);
    }

    public override void SolveBlocks(ReadOnlySpan<double> r, Span<double> d)
    {
        foreach (Side side in sides)
        {
            side.Basis.Solve(r[side.Range], d[side.Range]);
        }
    }

    public override Estimate Assess()
    {
        (Side x, Side y) = (sides[0], sides[1]);
        double residual = Math.Max(x.Barrier.Residual(point.AsSpan(x.Range)), y.Barrier.Residual(point.AsSpan(y.Range)));
        return Estimate.Between(value + Regret(y), value - Regret(x), unit) with { PrimalResidual = residual };
    }

    public override void Keep()
    {
        point.CopyTo(Best, 0);
        BestValue = value;
    }

    /// <summary>
    /// A bound on what one side could gain by moving alone. At its own central point that is ϑ/t; self-concordance bounds the
    /// distance to that point, and the change of value on the way, by the side's Newton decrement δ.
    /// </summary>
    private double Regret(Side side)
    {
        Span<double> whitened = scratch.AsSpan(0, side.Basis.Size);
        side.Basis.Columns.Multiply(Op.Transpose, Gradient.AsSpan(side.Range), whitened);
        double delta = Math.Sqrt(Gamma) * Vectors.Norm(whitened), degree = side.Barrier.Degree;
        return delta < 0.5
            ? (degree + (Math.Sqrt(degree / Gamma) * delta / (1 - (2 * delta))) + (delta * delta / Gamma)) / t
            : double.PositiveInfinity;
    }

    private void FormHessian(Side side, DenseMatrix basis, DenseMatrix gram)
    {
        kernels.Gemm(
            side.Sign * t, hessian.View.Block(side.First, side.First, side.Count, side.Count), Op.None, basis, Op.None, 0,
            side.Product);
        kernels.GemmLower(1, basis, Op.Transpose, side.Product, Op.None, 0, gram);
        side.Barrier.AddHessian(basis, gram);
    }

    private sealed class Side
    {
        public Side(SaddleDomain domain, int first, double sign, DenseKernels kernels)
        {
            First = first;
            Count = domain.Dimension;
            Sign = sign;
            Barrier = new DomainBarrier(domain, kernels);
            Basis = new WhitenedBasis(Barrier.Directions(), kernels);
            (Product, Coordinates) = (new DenseMatrix(Count, Basis.Size), new double[Basis.Size]);
        }

        public int First { get; }

        public int Count { get; }

        public Range Range => First..(First + Count);

        public double Sign { get; }

        public DomainBarrier Barrier { get; }

        public WhitenedBasis Basis { get; }

        public DenseMatrix Product { get; }

        public double[] Coordinates { get; }
    }
}
