namespace Dikin.Cones;

/// <summary>The cone s₀ ≥ |s₁| + |s₂| + ….</summary>
/// <param name="dimension">The number of rows.</param>
public sealed class OneNormCone(int dimension) : Cone(dimension)
{
    internal override Cone Dual => new InfinityNormCone(Dimension);

    internal override ConeBlock CreateBlock(ConeContext context) =>
        new BarrierBlock(new InfinityNormBarrier(Dimension), isForDual: true, context.Kernels);

    internal override bool Lower(ConeLowering lowering)
    {
        if (Dimension <= NormCones.LargestDense)
        {
            return false;
        }

        var total = new (int, double)[Dimension];
        total[0] = (0, 1);
        for (int i = 1; i < Dimension; i++)
        {
            int magnitude = lowering.AddVariable();
            lowering.AddRow((magnitude, 1), (i, -1));
            lowering.AddRow((magnitude, 1), (i, 1));
            total[i] = (magnitude, -1);
        }

        lowering.AddRow(total);
        lowering.AddCone(new NonnegativeCone((2 * Dimension) - 1));
        return true;
    }

    internal override Cone ByMembership(int width) => NormCones.ByMembership(Dimension, u => Violation(u) == 0);

    internal override double Violation(ReadOnlySpan<double> s) => NormCones.OneViolation(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => NormCones.InfinityViolation(z);
}
