using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dikin.Dense;

internal unsafe struct Simd512(Vector512<double> lanes) : ISimd<Simd512>
{
    private Vector512<double> lanes = lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Simd512(Simd256 lower, Simd256 upper)
        : this(Vector512.Create(lower.Lanes, upper.Lanes))
    {
    }

    public static int Count => Vector512<double>.Count;

    private readonly Simd256 Lower => new(lanes.GetLower());

    private readonly Simd256 Upper => new(lanes.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 operator +(Simd512 a, Simd512 b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 operator -(Simd512 a, Simd512 b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 operator *(Simd512 a, Simd512 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 operator /(Simd512 a, Simd512 b) => new(a.lanes / b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Sqrt(Simd512 a) => new(Vector512.Sqrt(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Log(Simd512 a) => new(Vector512.Log(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Min(Simd512 a, Simd512 b) => new(Vector512.MinNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Max(Simd512 a, Simd512 b) => new(Vector512.MaxNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Abs(Simd512 a) => new(Vector512.Abs(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 IfGreater(Simd512 a, Simd512 b, Simd512 then, Simd512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(a.lanes, b.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Simd512 a) => Vector512.Sum(a.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreSums(Simd512 a, Simd512 b, Simd512 c, Simd512 d, double* destination) =>
        Simd256.StoreSums(a.Lower + a.Upper, b.Lower + b.Upper, c.Lower + c.Upper, d.Lower + d.Upper, destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong GreaterBits(Simd512 a, Simd512 b) => Vector512.GreaterThan(a.lanes, b.lanes).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd512 value, double* destination) => value.lanes.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Mask(int from, int to) => new(Vector512.AsDouble(
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)to))
        & Vector512.GreaterThan(Vector512<long>.Indices, Vector512.Create(from - 1L))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Load(double* source, Simd512 mask) => Avx512F.IsSupported
        ? new(Avx512F.MaskLoad(source, mask.lanes, Vector512<double>.Zero))
        : new(Simd256.Load(source, mask.Lower), Simd256.Load(source + 4, mask.Upper));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd512 value, double* destination, Simd512 mask)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.MaskStore(destination, mask.lanes, value.lanes);
            return;
        }

        Simd256.Store(value.Lower, destination, mask.Lower);
        Simd256.Store(value.Upper, destination + 4, mask.Upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Gather(double* source, int* places) =>
        new(Simd256.Gather(source, places), Simd256.Gather(source, places + 4));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ScatterAdd(Simd512 value, double* destination, int* places)
    {
        Simd256.ScatterAdd(value.Lower, destination, places);
        Simd256.ScatterAdd(value.Upper, destination, places + 4);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 MultiplyAdd(Simd512 a, Simd512 b, Simd512 c) =>
        new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(Simd512 a, Simd512 b, ref Simd512 sum) =>
        sum.lanes = Vector512.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);
}
