using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The cone s₀ ≥ ‖(s₁, s₂, …)‖.</summary>
/// <param name="dimension">The number of rows.</param>
public sealed class SecondOrderCone(int dimension) : Cone(dimension)
{
    /// <summary>Above this, mixing the cone's rows costs more fill than two extra unknowns do.</summary>
    private const int LargestWhitened = 6;

    internal override bool RunsInLanes => true;

    internal override Cone Dual => this;

    internal override ConeBlock CreateBlock(ConeContext context) =>
        Dimension <= LargestWhitened ? new SmallBlock(Dimension) : new LargeBlock(Dimension);

    internal override Cone ByMembership(int width) =>
        SampledCones.Of(new SecondOrderTest(rotated: false), width, SampledCones.Ones(1, Dimension));

    internal override Cone ByBarrier() => BarrierCone.DualOf(new SecondOrderBarrier(Dimension));

    internal override double Violation(ReadOnlySpan<double> s) => Math.Max(0, -SecondOrderScaling.Margin(s));

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    private sealed class SmallBlock(int dimension) : WhitenedBlock(dimension, degree: 1)
    {
        private readonly SecondOrderScaling scaling = new(dimension);

        public override void Centre(Span<double> s, Span<double> z) => SecondOrderScaling.Centre(s, z);

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu) => scaling.Update(s, z);

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
            scaling.Target(s, z, target, r);

        public override void AddCorrection(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            double weight, Span<double> r) =>
            scaling.AddCorrection(ds, dz, weight, r);

        public override void AddCentrality(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            CentralityBand band, Span<double> r) =>
            scaling.AddCentrality(ds, dz, band, r);

        public override double Margin(ReadOnlySpan<double> v) => SecondOrderScaling.Margin(v);

        public override double MaxStep(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit) =>
            scaling.MaxStep(s, z, ds, dz, limit);

        public override void Whiten(Span<double> vectors)
        {
            for (int at = 0; at < vectors.Length; at += Dimension)
            {
                WhitenTransposed(vectors.Slice(at, Dimension));
            }
        }

        public override void WhitenTransposed(Span<double> vector) => scaling.Divide(vector, vector);
    }

    private sealed class LargeBlock(int dimension) : DiagonalBlock(dimension, degree: 1)
    {
        private readonly SecondOrderScaling scaling = new(dimension);

        public override bool HasLowRankTerms => true;

        public override void Centre(Span<double> s, Span<double> z) => SecondOrderScaling.Centre(s, z);

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu) => scaling.Update(s, z);

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
            scaling.Target(s, z, target, r);

        public override void AddCorrection(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            double weight, Span<double> r) =>
            scaling.AddCorrection(ds, dz, weight, r);

        public override void AddCentrality(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            CentralityBand band, Span<double> r) =>
            scaling.AddCentrality(ds, dz, band, r);

        public override double Margin(ReadOnlySpan<double> v) => SecondOrderScaling.Margin(v);

        public override double MaxStep(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit) =>
            scaling.MaxStep(s, z, ds, dz, limit);

        public override void Diagonal(Span<double> d) => d.Fill(scaling.Eta * scaling.Eta);

        public override void LowRankTerms(Span<double> u, Span<double> v) => scaling.LowRankTerms(u, v);

        public override void SlackStep(ReadOnlySpan<double> r, ReadOnlySpan<double> dz, Span<double> ds)
        {
            scaling.Multiply(dz, ds);
            scaling.Multiply(ds, ds);
            Vectors.AddScaled(1, r, ds);
            Vectors.Scale(-1, ds, ds);
        }
    }
}
