namespace Dikin.Cones;

/// <summary>The cone s₀ ≥ max(|s₁|, |s₂|, …).</summary>
/// <param name="dimension">The number of rows.</param>
public sealed class InfinityNormCone(int dimension) : Cone(dimension)
{
    internal override Cone Dual => new OneNormCone(Dimension);

    internal override ConeBlock CreateBlock(ConeContext context) =>
        new BarrierBlock(new InfinityNormBarrier(Dimension), isForDual: false, context.Kernels);

    internal override bool Lower(ConeLowering lowering)
    {
        if (Dimension <= NormCones.LargestDense)
        {
            return false;
        }

        for (int i = 1; i < Dimension; i++)
        {
            lowering.AddRow((0, 1), (i, -1));
            lowering.AddRow((0, 1), (i, 1));
        }

        lowering.AddCone(new NonnegativeCone(2 * (Dimension - 1)));
        return true;
    }

    internal override Cone ByMembership(int width) => NormCones.ByMembership(Dimension, u => Violation(u) == 0);

    internal override double Violation(ReadOnlySpan<double> s) => NormCones.InfinityViolation(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => NormCones.OneViolation(z);
}
