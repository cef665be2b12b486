using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Batch;

/// <summary>
/// The second-order cones of every lane, with the scaling and notation of <see cref="Cones.SecondOrderScaling"/>.
/// Vectors are given by their first row.
/// </summary>
internal sealed unsafe class LaneSecondOrder<T>(LanePattern pattern, LaneEmbedding<T> embedding)
    where T : unmanaged, ISimd<T>
{
    private readonly int[] starts = pattern.ConeStarts;
    private readonly T* allW = embedding.Memory.Allocate(pattern.Rows), allLambda = embedding.Memory.Allocate(pattern.Rows);
    private readonly T* left = embedding.Memory.Allocate(pattern.Rows), right = embedding.Memory.Allocate(pattern.Rows);
    private readonly Scaling* scalings = (Scaling*)embedding.Memory.Allocate(pattern.Cones * sizeof(Scaling) / sizeof(T));

    /// <summary>The least eigenvalue of v in any cone, or the given bound if that is less.</summary>
    public T Margin(T* v, T least)
    {
        for (int k = 0; k + 1 < starts.Length; k++)
        {
            T* own = v + starts[k];
            least = T.Min(least, own[0] - T.Sqrt(TailDot(own, own, starts[k + 1] - starts[k])));
        }

        return least;
    }

    /// <summary>Finds the scalings, and writes them into the Newton system. A lane outside a cone becomes NaN.</summary>
    public void Update(T regularization)
    {
        // Separate passes, so that one cone's roots and quotients need not wait for another's.
        for (int k = 0; k + 1 < starts.Length; k++)
        {
            Measure(embedding.S + starts[k], starts[k + 1] - starts[k], &scalings[k].S);
            Measure(embedding.Z + starts[k], starts[k + 1] - starts[k], &scalings[k].Z);
        }

        for (int k = 0; k + 1 < starts.Length; k++)
        {
            FindScaling(starts[k], starts[k + 1] - starts[k], scalings + k);
        }

        for (int k = 0; k + 1 < starts.Length; k++)
        {
            WriteSystem(k, regularization);
        }
    }

    /// <summary>The inverse of the longest step that stays in the cones, or the given rate if that is more.</summary>
    public T ApproachRate(T* ds, T* dz, T rate)
    {
        for (int k = 0; k + 1 < starts.Length; k++)
        {
            int at = starts[k], length = starts[k + 1] - at;
            rate = T.Max(rate, ApproachRate(embedding.S + at, ds + at, length, &scalings[k].S));
            rate = T.Max(rate, ApproachRate(embedding.Z + at, dz + at, length, &scalings[k].Z));
        }

        return rate;
    }

    /// <summary>Writes r for the central point with μ = target, with a weight on the second-order term of a direction.</summary>
    public void Target(T target, T weight, T* ds, T* dz, T* r)
    {
        for (int k = 0; k + 1 < starts.Length; k++)
        {
            JordanProduct(starts[k], starts[k + 1] - starts[k], scalings + k, ds, dz);
        }

        for (int k = 0; k + 1 < starts.Length; k++)
        {
            int at = starts[k], length = starts[k + 1] - at;
            DivideByLambda(at, length, scalings + k);
            WriteTarget(at, length, scalings + k, target, weight, r + at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T TailDot(T* x, T* y, int length)
    {
        T sum = default;
        for (nint i = 1; i < length; i++)
        {
            T.Accumulate(x[i], y[i], ref sum);
        }

        return sum;
    }

    private static void Measure(T* v, int length, Side* side)
    {
        T tail = T.Sqrt(TailDot(v, v, length)), root = T.Sqrt((v[0] - tail) * (v[0] + tail)), sum = v[0] + root;
        T inverse = Lanes<T>.One / (root * sum);
        side->Root = root;
        side->ToUnit = inverse * sum;
        side->ToSum = inverse * root;
    }

    private static T ApproachRate(T* v, T* d, int length, Side* side)
    {
        T head = ((v[0] * d[0]) - TailDot(v, d, length)) * side->ToUnit, factor = (head + d[0]) * side->ToSum, sum = default;
        for (nint i = 1; i < length; i++)
        {
            T entry = d[i] - (factor * v[i]);
            T.Accumulate(entry, entry, ref sum);
        }

        return (T.Sqrt(sum) - head) * side->ToUnit;
    }

    private void FindScaling(int at, int length, Scaling* scaling)
    {
        T* s = embedding.S + at, z = embedding.Z + at, w = allW + at, lambda = allLambda + at;
        T toS = scaling->S.ToUnit, toZ = scaling->Z.ToUnit, s0 = s[0] * toS, z0 = z[0] * toZ, half = T.Broadcast(0.5);
        T size = T.Sqrt(scaling->S.Root * scaling->Z.Root);
        T gamma =
            T.Sqrt(T.MultiplyAdd(half, T.Max(Lanes<T>.One, T.MultiplyAdd(s0, z0, TailDot(s, z, length) * toS * toZ)), half));
        T toW = half / gamma, share = size / (s0 + z0 + gamma + gamma), ofS = (gamma + z0) * share, ofZ = (gamma + s0) * share;
        for (nint i = 1; i < length; i++)
        {
            T si = s[i] * toS, zi = z[i] * toZ;
            w[i] = (si - zi) * toW;
            lambda[i] = T.MultiplyAdd(ofS, si, ofZ * zi);
        }

        lambda[0] = gamma * size;
        scaling->Eta = size * toZ;
    }

    /// <summary>W² = η²I + uuᵀ - vvᵀ.</summary>
    private void WriteSystem(int cone, T regularization)
    {
        int at = starts[cone], length = starts[cone + 1] - at;
        T* w = allW + at, values = embedding.Factor.Values, diagonal = embedding.Factor.Diagonal + pattern.Variables + at;
        T square = TailDot(w, w, length), tail = T.Sqrt(square), head = T.Sqrt(square + Lanes<T>.One), eta = scalings[cone].Eta;
        T u = eta * T.Sqrt(tail * (head + tail)), v = u / (head + tail);
        T toUnit = T.IfGreater(tail, default, Lanes<T>.One / tail, default);
        T pivot = default(T) - T.MultiplyAdd(eta, eta, regularization);
        w[0] = head;
        scalings[cone].ToOnePlusW0 = Lanes<T>.One / (head + Lanes<T>.One);
        ReadOnlySpan<int> positions = pattern.LowRank.AsSpan(2 * (at - starts[0]));
        diagonal[0] = pivot;
        values[positions[0]] = u;
        values[positions[1]] = v;
        u *= toUnit;
        v *= default(T) - toUnit;
        for (int i = 1; i < length; i++)
        {
            diagonal[i] = pivot;
            values[positions[2 * i]] = u * w[i];
            values[positions[(2 * i) + 1]] = v * w[i];
        }
    }

    /// <summary>left = W⁻¹ds ∘ W dz, in which η cancels.</summary>
    private void JordanProduct(int at, int length, Scaling* scaling, T* ds, T* dz)
    {
        T* w = allW + at, s = ds + at, z = dz + at, product = left + at;
        T alongS = TailDot(w, s, length), alongZ = TailDot(w, z, length);
        T ofS = (alongS * scaling->ToOnePlusW0) - s[0], ofZ = T.MultiplyAdd(alongZ, scaling->ToOnePlusW0, z[0]);
        T s0 = (w[0] * s[0]) - alongS, z0 = T.MultiplyAdd(w[0], z[0], alongZ), head = s0 * z0;
        for (nint i = 1; i < length; i++)
        {
            T si = T.MultiplyAdd(ofS, w[i], s[i]), zi = T.MultiplyAdd(ofZ, w[i], z[i]);
            T.Accumulate(si, zi, ref head);
            product[i] = T.MultiplyAdd(s0, zi, z0 * si);
        }

        product[0] = head;
    }

    /// <summary>Solves λ ∘ right = left.</summary>
    private void DivideByLambda(int at, int length, Scaling* scaling)
    {
        T* lambda = allLambda + at, change = left + at, result = right + at;
        T head = ((lambda[0] * change[0]) - TailDot(lambda, change, length)) * scaling->S.ToUnit * scaling->Z.ToUnit;
        T toTail = Lanes<T>.One / lambda[0];
        result[0] = head;
        for (nint i = 1; i < length; i++)
        {
            result[i] = (change[i] - (head * lambda[i])) * toTail;
        }
    }

    /// <summary>r = s - target·z⁻¹ + weight·W right.</summary>
    private void WriteTarget(int at, int length, Scaling* scaling, T target, T weight, T* r)
    {
        T* s = embedding.S + at, z = embedding.Z + at, w = allW + at, v = right + at;
        T along = TailDot(w, v, length), ofW = T.MultiplyAdd(along, scaling->ToOnePlusW0, v[0]);
        T ofZ = target * scaling->Z.ToUnit * scaling->Z.ToUnit, scale = weight * scaling->Eta;
        r[0] = T.MultiplyAdd(scale, T.MultiplyAdd(w[0], v[0], along), s[0] - (ofZ * z[0]));
        for (nint i = 1; i < length; i++)
        {
            r[i] = T.MultiplyAdd(scale, T.MultiplyAdd(ofW, w[i], v[i]), T.MultiplyAdd(ofZ, z[i], s[i]));
        }
    }

    /// <summary>√det v, its inverse, and 1/(v₀ + √det v).</summary>
    private struct Side
    {
        public T Root, ToUnit, ToSum;
    }

    private struct Scaling
    {
        public Side S, Z;
        public T Eta, ToOnePlusW0;
    }
}
