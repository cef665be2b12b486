using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dikin.Dense;

internal unsafe struct Simd256(Vector256<double> lanes) : ISimd<Simd256>
{
    private Vector256<double> lanes = lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Simd256(Simd128 lower, Simd128 upper)
        : this(Vector256.Create(lower.Lanes, upper.Lanes))
    {
    }

    public static int Count => Vector256<double>.Count;

    public readonly Vector256<double> Lanes => lanes;

    private readonly Simd128 Lower => new(lanes.GetLower());

    private readonly Simd128 Upper => new(lanes.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 operator +(Simd256 a, Simd256 b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 operator -(Simd256 a, Simd256 b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 operator *(Simd256 a, Simd256 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 operator /(Simd256 a, Simd256 b) => new(a.lanes / b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Sqrt(Simd256 a) => new(Vector256.Sqrt(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Log(Simd256 a) => new(Vector256.Log(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Min(Simd256 a, Simd256 b) => new(Vector256.MinNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Max(Simd256 a, Simd256 b) => new(Vector256.MaxNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Abs(Simd256 a) => new(Vector256.Abs(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 IfGreater(Simd256 a, Simd256 b, Simd256 then, Simd256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.GreaterThan(a.lanes, b.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Simd256 a) => Vector256.Sum(a.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreSums(Simd256 a, Simd256 b, Simd256 c, Simd256 d, double* destination)
    {
        if (!Avx.IsSupported)
        {
            Simd128.StoreSums(a.Lower + a.Upper, b.Lower + b.Upper, c.Lower + c.Upper, d.Lower + d.Upper, destination);
            return;
        }

        Vector256<double> ab = Avx.UnpackLow(a.lanes, b.lanes) + Avx.UnpackHigh(a.lanes, b.lanes);
        Vector256<double> cd = Avx.UnpackLow(c.lanes, d.lanes) + Avx.UnpackHigh(c.lanes, d.lanes);
        (Avx.Blend(ab, cd, 0b1100) + Avx.Permute2x128(ab, cd, 0x21)).Store(destination);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong GreaterBits(Simd256 a, Simd256 b) => Vector256.GreaterThan(a.lanes, b.lanes).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd256 value, double* destination) => value.lanes.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Mask(int from, int to) => new(Vector256.AsDouble(
        Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)to))
        & Vector256.GreaterThan(Vector256<long>.Indices, Vector256.Create(from - 1L))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Load(double* source, Simd256 mask) => Avx.IsSupported
        ? new(Avx.MaskLoad(source, mask.lanes))
        : new(Simd128.Load(source, mask.Lower), Simd128.Load(source + 2, mask.Upper));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd256 value, double* destination, Simd256 mask)
    {
        if (Avx.IsSupported)
        {
            Avx.MaskStore(destination, mask.lanes, value.lanes);
            return;
        }

        Simd128.Store(value.Lower, destination, mask.Lower);
        Simd128.Store(value.Upper, destination + 2, mask.Upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Gather(double* source, int* places) =>
        new(Simd128.Gather(source, places), Simd128.Gather(source, places + 2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ScatterAdd(Simd256 value, double* destination, int* places)
    {
        Simd128.ScatterAdd(value.Lower, destination, places);
        Simd128.ScatterAdd(value.Upper, destination, places + 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 MultiplyAdd(Simd256 a, Simd256 b, Simd256 c) =>
        new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(Simd256 a, Simd256 b, ref Simd256 sum) =>
        sum.lanes = Vector256.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);
}
