using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dikin.Dense;

internal unsafe struct Simd128(Vector128<double> lanes) : ISimd<Simd128>
{
    private Vector128<double> lanes = lanes;

    public static int Count => Vector128<double>.Count;

    public readonly Vector128<double> Lanes => lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 operator +(Simd128 a, Simd128 b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 operator -(Simd128 a, Simd128 b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 operator *(Simd128 a, Simd128 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 operator /(Simd128 a, Simd128 b) => new(a.lanes / b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Sqrt(Simd128 a) => new(Vector128.Sqrt(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Log(Simd128 a) => new(Vector128.Log(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Min(Simd128 a, Simd128 b) => new(Vector128.MinNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Max(Simd128 a, Simd128 b) => new(Vector128.MaxNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Abs(Simd128 a) => new(Vector128.Abs(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 IfGreater(Simd128 a, Simd128 b, Simd128 then, Simd128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.GreaterThan(a.lanes, b.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Simd128 a) => Vector128.Sum(a.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreSums(Simd128 a, Simd128 b, Simd128 c, Simd128 d, double* destination)
    {
        Vector128.Create(Sum(a), Sum(b)).Store(destination);
        Vector128.Create(Sum(c), Sum(d)).Store(destination + 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong GreaterBits(Simd128 a, Simd128 b) => Vector128.GreaterThan(a.lanes, b.lanes).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd128 value, double* destination) => value.lanes.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Mask(int from, int to) => new(Vector128.AsDouble(
        Vector128.LessThan(Vector128<long>.Indices, Vector128.Create((long)to))
        & Vector128.GreaterThan(Vector128<long>.Indices, Vector128.Create(from - 1L))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Load(double* source, Simd128 mask) =>
        new(Vector128.Create(mask.lanes.AsInt64()[0] != 0 ? source[0] : 0, mask.lanes.AsInt64()[1] != 0 ? source[1] : 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd128 value, double* destination, Simd128 mask)
    {
        if (mask.lanes.AsInt64()[0] != 0)
        {
            destination[0] = value.lanes[0];
        }

        if (mask.lanes.AsInt64()[1] != 0)
        {
            destination[1] = value.lanes[1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Gather(double* source, int* places) => new(Vector128.Create(source[places[0]], source[places[1]]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ScatterAdd(Simd128 value, double* destination, int* places)
    {
        destination[places[0]] += value.lanes[0];
        destination[places[1]] += value.lanes[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 MultiplyAdd(Simd128 a, Simd128 b, Simd128 c) =>
        new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(Simd128 a, Simd128 b, ref Simd128 sum) =>
        sum.lanes = Vector128.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);
}
