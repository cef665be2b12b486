using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// A barrier cone at work. Call x the side that has the barrier and y the other, so that the central path is y = -μF'(x) and
/// its linearization dy + μF''dx = -(y + target·F'). If x is z, the scaling is H = μF''; if x is s, it is the inverse of that.
/// </summary>
internal sealed class BarrierBlock(ConeBarrier barrier, bool isForDual, DenseKernels kernels)
    : WhitenedBlock(barrier.Dimension, barrier.Degree)
{
    /// <summary>Below 1, so that every iterate's y is proved to be inside its cone.</summary>
    private const double GreatestProximity = 0.95;

    /// <summary>The least share of the whole problem's μ to which the cone's own may fall.</summary>
    private const double LeastShare = 0.1;

    /// <summary>The step for differences of the gradient, in the local norm.</summary>
    private const double Difference = 0.2;

    private const int Bisections = 12;

    private readonly double[] work = new double[barrier.Dimension], term = new double[barrier.Dimension];
    private readonly double[] shifted = new double[barrier.Dimension], dual = new double[barrier.Dimension];
    private BarrierPoint current = new(barrier, kernels), trial = new(barrier, kernels);
    private double mu = 1;

    public ConeBarrier Barrier => barrier;

    /// <summary>
    /// Whether to scale by the whole problem's μ, as the theory does. The cone's own, sᵀz/ν, allows longer steps.
    /// </summary>
    public bool SharesMu { get; set; }

    public override bool HasPrimalDualScaling => false;

    public override void Centre(Span<double> s, Span<double> z)
    {
        Span<double> x = isForDual ? z : s, y = isForDual ? s : z;
        x.Clear();
        barrier.InteriorPoint(x);
        current.GradientAt(x, y);
        double balance = Math.Sqrt(Vectors.Norm(y) / Vectors.Norm(x));
        Vectors.Scale(balance, x, x);
        Vectors.Scale(-1 / balance, y, y);
    }

    public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
    {
        this.mu = SharesMu ? mu : Vectors.Dot(s, z) / Degree;
        z.CopyTo(dual);
        ReadOnlySpan<double> x = isForDual ? z : s;
        if (trial.IsValid && x.SequenceEqual(trial.X))
        {
            (current, trial) = (trial, current);
            return this.mu > 0;
        }

        return current.Evaluate(x) && this.mu > 0;
    }

    public override void ScaledDual(ReadOnlySpan<double> s, Span<double> result)
    {
        dual.CopyTo(result);
        Scale(result);
    }

    public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r)
    {
        Vectors.AddScaled(target, current.Gradient, isForDual ? s : z, r);
        if (!isForDual)
        {
            Scale(r);
        }
    }

    /// <summary>As μ changes by the share c along the step, the term is μ(½F'''[dx, dx] + cF''dx).</summary>
    public override void AddCorrection(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double weight,
        Span<double> r)
    {
        ReadOnlySpan<double> dx = isForDual ? dz : ds;
        if (!FindThirdDerivative(dx))
        {
            return;
        }

        dx.CopyTo(work);
        current.Multiply(Op.Transpose, work);
        current.Multiply(Op.None, work);
        Vectors.AddScaled(2 * (Vectors.Dot(s, dz) + Vectors.Dot(z, ds)) / Vectors.Dot(s, z), work, term);
        if (!isForDual)
        {
            Scale(term);
        }

        Vectors.AddScaled(0.5 * weight * mu, term, r);
    }

    /// <summary>Only x has a test; <see cref="Accepts"/> looks after y.</summary>
    public override double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
    {
        double inside = 0, outside = limit, step = limit;
        for (int round = 0; round <= Bisections && inside < limit; round++, step = (inside + outside) / 2)
        {
            Vectors.AddScaled(step, isForDual ? dz : ds, isForDual ? z : s, work);
            (inside, outside) = BarrierPoint.IsInterior(barrier, work) ? (step, outside) : (inside, step);
        }

        return inside;
    }

    public override bool Accepts(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
    {
        double own = Vectors.Dot(s, z) / Degree;
        return own > 0 && own >= LeastShare * mu && trial.Evaluate(isForDual ? z : s)
            && trial.Proximity(isForDual ? s : z, own) <= GreatestProximity;
    }

    public override void Whiten(Span<double> vectors)
    {
        if (!isForDual)
        {
            for (int at = 0; at < vectors.Length; at += Dimension)
            {
                current.Multiply(Op.Transpose, vectors.Slice(at, Dimension));
            }
        }
        else if (vectors.Length == Dimension)
        {
            MatrixVector.Solve(current.Root, Op.None, vectors);
        }
        else
        {
            kernels.SolveLeft(current.Root, Op.None, new MatrixView(vectors, Dimension, vectors.Length / Dimension));
        }

        Vectors.Scale(isForDual ? 1 / Math.Sqrt(mu) : Math.Sqrt(mu), vectors, vectors);
    }

    public override void WhitenTransposed(Span<double> vector)
    {
        if (isForDual)
        {
            MatrixVector.Solve(current.Root, Op.Transpose, vector);
        }
        else
        {
            current.Multiply(Op.None, vector);
        }

        Vectors.Scale(isForDual ? 1 / Math.Sqrt(mu) : Math.Sqrt(mu), vector, vector);
    }

    /// <summary>v = Hv.</summary>
    private void Scale(Span<double> v)
    {
        if (isForDual)
        {
            current.Multiply(Op.Transpose, v);
            current.Multiply(Op.None, v);
        }
        else
        {
            MatrixVector.Solve(current.Root, Op.None, v);
            MatrixVector.Solve(current.Root, Op.Transpose, v);
        }

        Vectors.Scale(isForDual ? mu : 1 / mu, v, v);
    }

    /// <summary>Leaves F'''[dx, dx] in <see cref="term"/>. False if differences would show only the gradient's errors.</summary>
    private bool FindThirdDerivative(ReadOnlySpan<double> dx)
    {
        Array.Clear(term);
        if (barrier.TryThirdDerivative(current.X, dx, term))
        {
            return true;
        }

        double step = Difference / current.Norm(dx);
        if (barrier.GradientError > Difference * Difference / 20 || !double.IsFinite(step * step))
        {
            return false;
        }

        Vectors.Scale(-2, current.Gradient, term);
        for (int sign = -1; sign <= 1; sign += 2)
        {
            Vectors.AddScaled(sign * step, dx, current.X, shifted);
            if (!BarrierPoint.IsInterior(barrier, shifted))
            {
                return false;
            }

            current.GradientAt(shifted, work);
            Vectors.AddScaled(1, work, term);
        }

        Vectors.Scale(1 / (step * step), term, term);
        return true;
    }
}
