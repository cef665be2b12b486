namespace Dikin.Cones;

/// <summary>
/// The dual of <see cref="ExponentialCone"/>: the closure of the (u, v, w) with -u·exp(v/u - 1) ≤ w and u &lt; 0.
/// </summary>
public sealed class DualExponentialCone() : Cone(3)
{
    internal override Cone Dual => new ExponentialCone();

    internal override bool Lower(ConeLowering lowering)
    {
        lowering.AddRow((0, 1), (1, -1));
        lowering.AddRow((0, -1));
        lowering.AddRow((2, 1));
        lowering.AddCone(new ExponentialCone());
        return true;
    }

    internal override Cone ByMembership(int width) => SampledCones.Of(new ExponentialTest(dual: true), width, [-1, 0.5, 1.25]);

    internal override double Violation(ReadOnlySpan<double> s) => ExponentialCone.DualDistance(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => ExponentialCone.Distance(z[0], z[1], z[2]);
}
