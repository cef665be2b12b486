using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dikin.Cones;

/// <summary>The range in which complementarity products should lie after a trial step.</summary>
internal readonly record struct CentralityBand(double Step, double Low, double High)
{
    /// <summary>The products within a factor of ten of μ.</summary>
    public static CentralityBand Around(double step, double mu) => new(step, mu / 10, mu * 10);

    /// <summary>The change that brings a product into the band. Large products are not chased, as they block no step.</summary>
    public double Shortfall(double product) => double.MaxNative(Low - product, 0) + double.ClampNative(High - product, -High, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Shortfall(Vector<double> products) => Vector.MaxNative(Vector.Create(Low) - products, default)
        + Vector.ClampNative(Vector.Create(High) - products, Vector.Create(-High), default);
}
