namespace Dikin.Dense;

/// <summary>
/// Vectors of doubles at one width, so that a kernel is written once. Comparisons give all-ones lanes. The bit and
/// shift operations treat each lane as an unsigned 64-bit integer. MultiplyAdd is a·b + c, fused where the CPU can.
/// </summary>
internal unsafe interface ISimd<TVector>
    where TVector : unmanaged
{
    static abstract int Count { get; }

    static abstract TVector Load(double* p);

    static abstract TVector Load(ref readonly double source, nuint offset);

    static abstract void Store(TVector a, double* p);

    static abstract void Store(TVector a, ref double target, nuint offset);

    static abstract TVector Zero { get; }

    static abstract TVector Broadcast(double value);

    static abstract TVector BroadcastBits(ulong bits);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Subtract(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    static abstract TVector Divide(TVector a, TVector b);

    static abstract TVector And(TVector a, TVector b);

    static abstract TVector Or(TVector a, TVector b);

    static abstract TVector Xor(TVector a, TVector b);

    static abstract TVector Negate(TVector a);

    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    static abstract TVector Sqrt(TVector a);

    static abstract TVector Abs(TVector a);

    static abstract TVector Floor(TVector a);

    static abstract TVector Log(TVector a);

    static abstract TVector Exp(TVector a);

    static abstract TVector Min(TVector a, TVector b);

    static abstract TVector Max(TVector a, TVector b);

    static abstract TVector MinNative(TVector a, TVector b);

    static abstract TVector MaxNative(TVector a, TVector b);

    static abstract TVector AndNot(TVector a, TVector b);

    static abstract TVector LessThan(TVector a, TVector b);

    static abstract TVector LessThanOrEqual(TVector a, TVector b);

    static abstract TVector GreaterThan(TVector a, TVector b);

    static abstract TVector GreaterThanOrEqual(TVector a, TVector b);

    static abstract TVector Equal(TVector a, TVector b);

    static abstract TVector Select(TVector mask, TVector a, TVector b);

    static abstract uint MaskBits(TVector a);

    static abstract double Sum(TVector a);

    static abstract double Lane(TVector a, int lane);

    static abstract TVector AddBits(TVector a, TVector b);

    static abstract TVector ShiftLeft(TVector a, int count);

    static abstract TVector ShiftRight(TVector a, int count);
}
