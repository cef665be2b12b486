using System.Runtime.CompilerServices;

namespace Dikin.Cones;

/// <summary>
/// The upper triangular R with RᵀR = Σ vvᵀ, built by Givens rotations. Forming the sum itself would lose the small
/// eigenvalues of a barrier's Hessian near the boundary.
/// </summary>
internal struct TripleRoot(double xx, double yy, double zz)
{
    private double xx = xx, xy, xz, yy = yy, yz, zz = zz;

    /// <summary>Adds vvᵀ to RᵀR.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Triple v)
    {
        (double c, double s) = Rotation(ref xx, v.X);
        double y = (c * v.Y) - (s * xy), z = (c * v.Z) - (s * xz);
        (xy, xz) = ((c * xy) + (s * v.Y), (c * xz) + (s * v.Z));
        (c, s) = Rotation(ref yy, y);
        double last = (c * z) - (s * yz);
        yz = (c * yz) + (s * z);
        zz = Math.Sqrt((zz * zz) + (last * last));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Triple Multiply(Triple v) => new((xx * v.X) + (xy * v.Y) + (xz * v.Z), (yy * v.Y) + (yz * v.Z), zz * v.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Triple Solve(Triple v)
    {
        double z = v.Z / zz, y = (v.Y - (yz * z)) / yy;
        return new((v.X - (xy * y) - (xz * z)) / xx, y, z);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Triple SolveTransposed(Triple v)
    {
        double x = v.X / xx, y = (v.Y - (xy * x)) / yy;
        return new(x, y, (v.Z - (xz * x) - (yz * y)) / zz);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Cosine, double Sine) Rotation(ref double diagonal, double entry)
    {
        if (entry == 0)
        {
            return (1, 0);
        }

        double before = diagonal;
        diagonal = Math.Sqrt((before * before) + (entry * entry));
        double inverse = 1 / diagonal;
        return (before * inverse, entry * inverse);
    }
}
