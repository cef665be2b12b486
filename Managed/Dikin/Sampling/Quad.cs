using System.Numerics;
using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>Four neighbouring vectors in registers, so that their chains of arithmetic do not wait for each other.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Quad<TSimd>(TSimd a, TSimd b, TSimd c, TSimd d)
    where TSimd : struct, ISimd<TSimd>
{
    public readonly TSimd A = a, B = b, C = c, D = d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<TSimd> Load(double* p) =>
        new(TSimd.Load(p), TSimd.Load(p + TSimd.Count), TSimd.Load(p + (2 * TSimd.Count)), TSimd.Load(p + (3 * TSimd.Count)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* p)
    {
        TSimd.Store(A, p);
        TSimd.Store(B, p + TSimd.Count);
        TSimd.Store(C, p + (2 * TSimd.Count));
        TSimd.Store(D, p + (3 * TSimd.Count));
    }

    /// <summary>this + factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<TSimd> Plus(double factor, Quad<TSimd> x)
    {
        TSimd f = TSimd.Broadcast(factor);
        return new(
            TSimd.MultiplyAdd(f, x.A, A), TSimd.MultiplyAdd(f, x.B, B),
            TSimd.MultiplyAdd(f, x.C, C), TSimd.MultiplyAdd(f, x.D, D));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<TSimd> Times(Quad<TSimd> x) =>
        new(A * x.A, B * x.B, C * x.C, D * x.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<TSimd> Times(double factor)
    {
        TSimd f = TSimd.Broadcast(factor);
        return Times(new Quad<TSimd>(f, f, f, f));
    }

    /// <summary>dividend / this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<TSimd> Into(double dividend)
    {
        TSimd f = TSimd.Broadcast(dividend);
        return new(f / A, f / B, f / C, f / D);
    }

    /// <summary>A positive whole power, by squaring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<TSimd> Power(int exponent)
    {
        Quad<TSimd> result = this;
        for (int bit = BitOperations.Log2((uint)exponent) - 1; bit >= 0; bit--)
        {
            result = result.Times(result);
            if (((exponent >> bit) & 1) != 0)
            {
                result = result.Times(this);
            }
        }

        return result;
    }
}
