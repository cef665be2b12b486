using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The cone 2s₀s₁ ≥ ‖(s₂, s₃, …)‖², with s₀ ≥ 0 and s₁ ≥ 0.</summary>
/// <param name="dimension">The number of rows; at least 2.</param>
public sealed class RotatedSecondOrderCone(int dimension) : Cone(dimension, least: 2)
{
    internal override Cone Dual => this;

    internal override bool Lower(ConeLowering lowering)
    {
        double half = Math.Sqrt(0.5);
        lowering.AddRow((0, half), (1, half));
        lowering.AddRow((0, half), (1, -half));
        for (int i = 2; i < Dimension; i++)
        {
            lowering.AddRow((i, 1));
        }

        lowering.AddCone(new SecondOrderCone(Dimension));
        return true;
    }

    internal override Cone ByMembership(int width) =>
        SampledCones.Of(new SecondOrderTest(rotated: true), width, SampledCones.Ones(2, Dimension));

    internal override double Violation(ReadOnlySpan<double> s) =>
        Math.Max(0, double.Hypot((s[0] - s[1]) * Math.Sqrt(0.5), Vectors.Norm(s[2..])) - ((s[0] + s[1]) * Math.Sqrt(0.5)));

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);
}
