using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The cone {0}: its rows are equalities.</summary>
/// <param name="dimension">The number of rows.</param>
public sealed class ZeroCone(int dimension) : Cone(dimension, least: 0)
{
    internal override bool IsSeparable => true;

    internal override bool IsEquality => true;

    internal override ConeBlock CreateBlock(ConeContext context) => new Block(Dimension);

    internal override double Violation(ReadOnlySpan<double> s) => Vectors.MaxAbs(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => 0;

    private sealed class Block(int dimension) : DiagonalBlock(dimension, degree: 0)
    {
        public override void Centre(Span<double> s, Span<double> z)
        {
            s.Clear();
            z.Clear();
        }

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu) => true;

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) => r.Clear();

        public override double Margin(ReadOnlySpan<double> v) => double.PositiveInfinity;

        public override double MaxStep(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit) =>
                limit;

        public override void Diagonal(Span<double> d) => d.Clear();

        public override void SlackStep(ReadOnlySpan<double> r, ReadOnlySpan<double> dz, Span<double> ds) => ds.Clear();
    }
}
