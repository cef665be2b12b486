using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>
/// What is known at one point: the objective reached, a bound on the other side of the optimum, and their errors.
/// </summary>
internal readonly record struct Estimate(
    double Objective, double Bound, double Gap, double PrimalResidual = 0, double DualResidual = 0)
{
    public static Estimate None => new(double.NaN, double.NaN, double.PositiveInfinity);

    /// <summary>A reason to stop that is not optimality.</summary>
    public Status? Verdict { get; init; }

    public double Error =>
        Math.Max(Gap, Math.Max(PrimalResidual, DualResidual)) is var error && double.IsNaN(error)
            ? double.PositiveInfinity
            : error;

    /// <summary>With the gap relative to the values, or to <paramref name="unit"/> if they are smaller.</summary>
    public static Estimate Between(double objective, double bound, double unit = 1) =>
        new(objective, bound, Math.Abs(objective - bound) / Math.Max(unit, Math.Min(Math.Abs(objective), Math.Abs(bound))));
}

/// <summary>
/// The family g = t·f(x, y) + F(x) - G(y) and its Newton system, on points z = (x, y). All but <see cref="Contains"/> and
/// <see cref="Merit"/> refer to the last call of <see cref="Linearize"/>. S is diag(g_xx, -g_yy).
/// </summary>
internal abstract class SaddleSystem(int xCount, int yCount)
{
    public int XCount { get; } = xCount;

    public int Size { get; } = xCount + yCount;

    /// <summary>The parameters ϑ of F and G.</summary>
    public abstract (double X, double Y) Degrees { get; }

    /// <summary>The γ that makes γg self-concordant.</summary>
    public abstract double Gamma { get; }

    /// <summary>Whether there is an answer to give even if no point has been kept.</summary>
    public virtual bool HasAnswerAtStart => false;

    /// <summary>What the gap would be relative to, if that is known even where the bounds are not.</summary>
    public virtual double? GapUnit => null;

    public double[] Gradient { get; } = new double[xCount + yCount];

    /// <summary>t·∂g'/∂t.</summary>
    public double[] Drift { get; } = new double[xCount + yCount];

    public abstract bool Contains(ReadOnlySpan<double> z);

    /// <summary>False if the Newton system is singular or not finite.</summary>
    public abstract bool Linearize(double t, ReadOnlySpan<double> z);

    /// <summary>d = [g'']⁻¹r.</summary>
    public abstract void Solve(ReadOnlySpan<double> r, Span<double> d);

    /// <summary>d = S⁻¹r.</summary>
    public abstract void SolveBlocks(ReadOnlySpan<double> r, Span<double> d);

    public abstract Estimate Assess();

    /// <summary>Remembers the point that was last assessed as the answer.</summary>
    public abstract void Keep();

    /// <summary>The value of g if there is no y, so that a step must lower it; otherwise NaN.</summary>
    public virtual double Merit(double t, ReadOnlySpan<double> z) => double.NaN;

    /// <summary>dₓᵀrₓ - d_yᵀr_y. For d = [g'']⁻¹r the cross terms cancel, and this is dᵀSd.</summary>
    public double SignedDot(ReadOnlySpan<double> d, ReadOnlySpan<double> r) =>
        Vectors.Dot(d[..XCount], r[..XCount]) - Vectors.Dot(d[XCount..], r[XCount..]);
}
