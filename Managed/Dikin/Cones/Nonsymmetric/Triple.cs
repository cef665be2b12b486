namespace Dikin.Cones;

/// <summary>A vector of the three-dimensional cones, held in registers.</summary>
internal readonly record struct Triple(double X, double Y, double Z)
{
    public static Triple operator +(Triple a, Triple b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Triple operator -(Triple a, Triple b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Triple operator *(double factor, Triple a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Triple Of(ReadOnlySpan<double> v) => new(v[0], v[1], v[2]);

    public double Dot(Triple b) => (X * b.X) + (Y * b.Y) + (Z * b.Z);

    public Triple Cross(Triple b) => new((Y * b.Z) - (Z * b.Y), (Z * b.X) - (X * b.Z), (X * b.Y) - (Y * b.X));

    public Triple Unit() => 1 / Math.Sqrt(Dot(this)) * this;

    public void CopyTo(Span<double> v) => (v[0], v[1], v[2]) = (X, Y, Z);
}
