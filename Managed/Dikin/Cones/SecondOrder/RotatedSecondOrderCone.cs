using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The cone 2s₀s₁ ≥ ‖(s₂, s₃, …)‖², with s₀ ≥ 0 and s₁ ≥ 0.</summary>
/// <param name="dimension">The number of rows; at least 2.</param>
public sealed class RotatedSecondOrderCone(int dimension) : Cone(dimension, least: 2)
{
    internal override ConeSymmetry Symmetry => MeanSymmetry.Rotated;

    internal override Cone Dual => this;

    /// <summary>Writes the sum and the difference of the first row and another, over √2, and then the rest.</summary>
    internal static void Turn(ConeLowering lowering, int dimension, int other)
    {
        double half = Math.Sqrt(0.5);
        lowering.AddRow((0, half), (other, half));
        lowering.AddRow((0, half), (other, -half));
        for (int i = 2; i < dimension; i++)
        {
            lowering.AddRow((i == other ? 1 : i, 1));
        }
    }

    internal override bool Lower(ConeLowering lowering)
    {
        Turn(lowering, Dimension, other: 1);
        lowering.AddCone(new SecondOrderCone(Dimension));
        return true;
    }

    internal override Cone ByMembership(int width) =>
        SampledCones.Of(new SecondOrderTest(rotated: true), width, SampledCones.Ones(2, Dimension));

    internal override double Violation(ReadOnlySpan<double> s) =>
        Math.Max(0, double.Hypot((s[0] - s[1]) * Math.Sqrt(0.5), Vectors.Norm(s[2..])) - ((s[0] + s[1]) * Math.Sqrt(0.5)));

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);
}
