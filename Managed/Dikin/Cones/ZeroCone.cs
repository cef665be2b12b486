namespace Dikin.Cones;

/// <summary>The cone {0}: its rows are equalities.</summary>
/// <param name="dimension">The number of rows.</param>
public sealed class ZeroCone(int dimension) : Cone(dimension)
{
    internal override ConeBlock CreateBlock(ConeContext context) => throw new NotImplementedException();

    internal override double Violation(ReadOnlySpan<double> s) => throw new NotImplementedException();

    internal override double DualViolation(ReadOnlySpan<double> z) => throw new NotImplementedException();
}
