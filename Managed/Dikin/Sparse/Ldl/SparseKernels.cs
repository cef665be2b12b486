using System.Runtime.CompilerServices;
using Dikin.Dense;
using Lanes = Dikin.Dense.Simd256;

namespace Dikin.Sparse;

/// <summary>Up to four neighbouring columns of a panel. Missing ones repeat the first, and must get a factor of zero.</summary>
internal readonly unsafe struct Strip(double* first, nint stride, int width)
{
    public const int MostWidth = 4;

    public readonly double* First = first;
    public readonly nint Second = width > 1 ? stride : 0, Third = width > 2 ? 2 * stride : 0, Fourth = width > 3 ? 3 * stride : 0;
}

/// <summary>
/// Products of a strip, of width one or up to four, with a vector that is dense or is reached through ascending places. Where
/// the places of a whole register are consecutive, it moves at once. Four lanes fit short columns better than eight.
/// </summary>
internal static unsafe class SparseKernels
{
    /// <summary>y[places[i]] += Σ fₖ·strip[i, k] for i from begin to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter<TWidth>(
        in Strip strip, nint begin, nint end, double f0, double f1, double f2, double f3, double* y, int* places)
        where TWidth : struct, ICount
    {
        Lanes v0 = Lanes.Broadcast(f0), v1 = Lanes.Broadcast(f1), v2 = Lanes.Broadcast(f2), v3 = Lanes.Broadcast(f3);
        nint i = begin;
        for (; i <= end - Lanes.Count; i += Lanes.Count)
        {
            Lanes sum = Combine<TWidth>(strip, i, v0, v1, v2, v3);
            if (AreConsecutive(places + i))
            {
                Lanes.Store(Lanes.Load(y + places[i]) + sum, y + places[i]);
            }
            else
            {
                Lanes.ScatterAdd(sum, y, places + i);
            }
        }

        for (; i < end; i++)
        {
            y[places[i]] += Combine<TWidth>(strip, i, f0, f1, f2, f3);
        }
    }

    /// <summary>y[i] += Σ fₖ·strip[i, k] for i from begin to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(in Strip strip, nint begin, nint end, double f0, double f1, double f2, double f3, double* y)
    {
        Lanes v0 = Lanes.Broadcast(f0), v1 = Lanes.Broadcast(f1), v2 = Lanes.Broadcast(f2), v3 = Lanes.Broadcast(f3);
        nint i = begin;
        for (; i <= end - Lanes.Count; i += Lanes.Count)
        {
            Lanes.Store(Lanes.Load(y + i) + Combine<Four>(strip, i, v0, v1, v2, v3), y + i);
        }

        for (; i < end; i++)
        {
            y[i] += Combine<Four>(strip, i, f0, f1, f2, f3);
        }
    }

    /// <summary>Σ strip[i, k]·x[places[i]] for each k, or with x[i] if there are no places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Dots<TWidth>(
        in Strip strip, nint begin, nint end, double* x, int* places, out double s0, out double s1, out double s2, out double s3)
        where TWidth : struct, ICount
    {
        // From the bottom up, since the nearest rows were solved last.
        Lanes v0 = default, v1 = default, v2 = default, v3 = default;
        nint i = end - Lanes.Count;
        for (; i >= begin; i -= Lanes.Count)
        {
            Lanes entries = places is null ? Lanes.Load(x + i)
                : AreConsecutive(places + i) ? Lanes.Load(x + places[i])
                : Lanes.Gather(x, places + i);
            double* a = strip.First + i;
            Lanes.Accumulate(Lanes.Load(a), entries, ref v0);
            if (TWidth.Value > 1)
            {
                Lanes.Accumulate(Lanes.Load(a + strip.Second), entries, ref v1);
                Lanes.Accumulate(Lanes.Load(a + strip.Third), entries, ref v2);
                Lanes.Accumulate(Lanes.Load(a + strip.Fourth), entries, ref v3);
            }
        }

        s0 = Lanes.Sum(v0);
        (s1, s2, s3) = TWidth.Value > 1 ? (Lanes.Sum(v1), Lanes.Sum(v2), Lanes.Sum(v3)) : default;
        for (i += Lanes.Count - 1; i >= begin; i--)
        {
            double entry = x[places is null ? i : places[i]];
            double* a = strip.First + i;
            s0 += *a * entry;
            if (TWidth.Value > 1)
            {
                (s1, s2, s3) = (s1 + (a[strip.Second] * entry), s2 + (a[strip.Third] * entry), s3 + (a[strip.Fourth] * entry));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreConsecutive(int* places) => places[Lanes.Count - 1] - places[0] == Lanes.Count - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Combine<TWidth>(in Strip strip, nint row, Lanes f0, Lanes f1, Lanes f2, Lanes f3)
        where TWidth : struct, ICount
    {
        double* a = strip.First + row;
        return TWidth.Value == 1 ? Lanes.Load(a) * f0
            : Lanes.MultiplyAdd(Lanes.Load(a + strip.Second), f1, Lanes.Load(a) * f0)
                + Lanes.MultiplyAdd(Lanes.Load(a + strip.Fourth), f3, Lanes.Load(a + strip.Third) * f2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Combine<TWidth>(in Strip strip, nint row, double f0, double f1, double f2, double f3)
        where TWidth : struct, ICount
    {
        double* a = strip.First + row;
        return TWidth.Value == 1 ? *a * f0
            : double.MultiplyAddEstimate(a[strip.Second], f1, *a * f0)
                + double.MultiplyAddEstimate(a[strip.Fourth], f3, a[strip.Third] * f2);
    }
}
