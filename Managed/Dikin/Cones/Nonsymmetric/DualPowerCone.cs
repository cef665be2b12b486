namespace Dikin.Cones;

/// <summary>The dual of <see cref="PowerCone"/>: ∏ (xᵢ/αᵢ)^αᵢ ≥ ‖y‖ with x ≥ 0.</summary>
public sealed class DualPowerCone : Cone
{
    private readonly PowerShape shape;

    /// <summary>A dual power cone; the weights are divided by their sum.</summary>
    /// <param name="weights">The positive exponents α.</param>
    /// <param name="normDimension">The length of y.</param>
    public DualPowerCone(ReadOnlySpan<double> weights, int normDimension = 1)
        : base(weights.Length + normDimension) => shape = new PowerShape(weights, normDimension);

    /// <summary>The exponents, which sum to 1.</summary>
    public ReadOnlySpan<double> Weights => shape.Weights;

    /// <summary>The length of y.</summary>
    public int NormDimension => shape.NormDimension;

    internal override Cone Dual => new PowerCone(Weights, NormDimension);

    internal override bool Lower(ConeLowering lowering) => shape.Lower(lowering, dual: true);

    internal override Cone ByMembership(int width) =>
        SampledCones.Of(new PowerTest(shape.Weights, dual: true), width, SampledCones.Ones(Weights.Length, Dimension));

    internal override bool IsSameAs(Cone other) => base.IsSameAs(other) && ((DualPowerCone)other).Weights.SequenceEqual(Weights);

    internal override double Violation(ReadOnlySpan<double> s) => shape.Violation(s, dual: true);

    internal override double DualViolation(ReadOnlySpan<double> z) => shape.Violation(z, dual: false);
}
