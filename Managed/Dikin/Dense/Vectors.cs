using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Dikin.Dense;

/// <summary>Vector operations under the names the methods use. All accept empty spans.</summary>
internal static partial class Vectors
{
    /// <summary>Below this length, the checks and dispatch of TensorPrimitives cost more than a plain SIMD loop.</summary>
    private const int Short = 512;

    /// <summary>A long sum is taken in this many pieces whatever the number of threads, so that its bits stay the same.</summary>
    private const int Pieces = 12;

    private interface IOperator
    {
        static abstract void Apply(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result);

        static abstract double Apply(double alpha, double x, double y);

        static abstract Vector<double> Apply(Vector<double> alpha, Vector<double> x, Vector<double> y);
    }

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (x.Length >= Short || x.Length != y.Length)
        {
            return x.Length >= Passes.Long && x.Length == y.Length ? LongDot(x, y) : TensorPrimitives.Dot(x, y);
        }

        ref double left = ref MemoryMarshal.GetReference(x), right = ref MemoryMarshal.GetReference(y);
        nuint i = 0, length = (nuint)x.Length, width = (nuint)Vector<double>.Count;
        Vector<double> even = default, odd = default;
        for (; i + width <= length; i += width)
        {
            (even, odd) = (odd,
                Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref left, i), Vector.LoadUnsafe(ref right, i), even));
        }

        double sum = Vector.Sum(even + odd);
        for (int k = (int)i; k < x.Length; k++)
        {
            sum += x[k] * y[k];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>The largest magnitude; NaN if there is one.</summary>
    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        // Without their signs, doubles are ordered like their bits, with NaN above all.
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(x);
        Vector<long> lanes = default;
        int i = 0;
        for (; i <= bits.Length - Vector<long>.Count; i += Vector<long>.Count)
        {
            lanes = Vector.Max(lanes, new Vector<long>(bits[i..]) & new Vector<long>(long.MaxValue));
        }

        long largest = 0;
        for (int lane = 0; i > 0 && lane < Vector<long>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        for (; i < bits.Length; i++)
        {
            largest = Math.Max(largest, bits[i] & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    /// <summary>y += αx.</summary>
    public static void AddScaled(double alpha, ReadOnlySpan<double> x, Span<double> y) => AddScaled(alpha, x, y, y);

    /// <summary>result = y + αx.</summary>
    public static void AddScaled(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        if (!TryShort<ScaledSum>(alpha, x, y, result))
        {
            Apply<ScaledSum>(alpha, x, y, result);
        }
    }

    /// <summary>result = αx.</summary>
    public static void Scale(double alpha, ReadOnlySpan<double> x, Span<double> result)
    {
        if (!TryShort<Scaled>(alpha, x, x, result))
        {
            Apply<Scaled>(alpha, x, x, result);
        }
    }

    /// <summary>result = x ∘ y.</summary>
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        if (!TryShort<Times>(0, x, y, result))
        {
            Apply<Times>(0, x, y, result);
        }
    }

    /// <summary>result = -(x ∘ y + z).</summary>
    public static void NegatedMultiplyAdd(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> result) =>
        Passes.Run(x.Length, new NegatedSums(x, y, z, result));

    /// <summary>For spans that do not overlap.</summary>
    public static void Copy(ReadOnlySpan<double> x, Span<double> result) => Passes.Run(x.Length, new Copying(x, result));

    public static void Clear(Span<double> x) => Passes.Run(x.Length, new Clearing(x));

    private static double LongDot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Span<double> sums = stackalloc double[Pieces];
        Passes.Run(Pieces, x.Length, new Dots(x, y, sums));
        return TensorPrimitives.Sum(sums);
    }

    private static void Apply<TOperator>(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where TOperator : struct, IOperator
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        Passes.Run(x.Length, new Entrywise<TOperator>(alpha, x, y, result));
    }

    /// <summary>The result may be one of the inputs, but must not overlap one otherwise.</summary>
    private static bool TryShort<TOperator>(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where TOperator : struct, IOperator
    {
        if (x.Length >= Short || x.Length != y.Length || result.Length < x.Length)
        {
            return false;
        }

        ref double left = ref MemoryMarshal.GetReference(x), right = ref MemoryMarshal.GetReference(y);
        nuint i = 0, length = (nuint)x.Length, width = (nuint)Vector<double>.Count;
        for (var factor = new Vector<double>(alpha); i + width <= length; i += width)
        {
            TOperator.Apply(factor, Vector.LoadUnsafe(ref left, i), Vector.LoadUnsafe(ref right, i)).StoreUnsafe(
                ref MemoryMarshal.GetReference(result), i);
        }

        for (int k = (int)i; k < x.Length; k++)
        {
            result[k] = TOperator.Apply(alpha, x[k], y[k]);
        }

        return true;
    }

    private readonly struct ScaledSum : IOperator
    {
        public static void Apply(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
            TensorPrimitives.MultiplyAddEstimate(x, alpha, y, result);

        public static double Apply(double alpha, double x, double y) => double.MultiplyAddEstimate(alpha, x, y);

        public static Vector<double> Apply(Vector<double> alpha, Vector<double> x, Vector<double> y) =>
            Vector.MultiplyAddEstimate(alpha, x, y);
    }

    private readonly struct Scaled : IOperator
    {
        public static void Apply(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
            TensorPrimitives.Multiply(x, alpha, result);

        public static double Apply(double alpha, double x, double y) => alpha * x;

        public static Vector<double> Apply(Vector<double> alpha, Vector<double> x, Vector<double> y) => alpha * x;
    }

    private readonly struct Times : IOperator
    {
        public static void Apply(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
            TensorPrimitives.Multiply(x, y, result);

        public static double Apply(double alpha, double x, double y) => x * y;

        public static Vector<double> Apply(Vector<double> alpha, Vector<double> x, Vector<double> y) => x * y;
    }
}
