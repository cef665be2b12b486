using System.Numerics;
using System.Numerics.Tensors;

namespace Dikin.Dense;

/// <summary>The operations as passes over a range, which threads can share.</summary>
internal static partial class Vectors
{
    private readonly ref struct Entrywise<TOperator>(
        double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) : IPass
        where TOperator : struct, IOperator
    {
        private readonly ReadOnlySpan<double> x = x, y = y;
        private readonly Span<double> result = result;

        public void Run(int from, int to) => TOperator.Apply(alpha, x[from..to], y[from..to], result[from..to]);
    }

    private readonly ref struct NegatedSums(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> result) : IPass
    {
        private readonly ReadOnlySpan<double> x = x, y = y, z = z;
        private readonly Span<double> result = result;

        public void Run(int from, int to)
        {
            int i = from;
            for (; i <= to - Vector<double>.Count; i += Vector<double>.Count)
            {
                (-((new Vector<double>(x[i..]) * new Vector<double>(y[i..])) + new Vector<double>(z[i..]))).CopyTo(result[i..]);
            }

            for (; i < to; i++)
            {
                result[i] = -((x[i] * y[i]) + z[i]);
            }
        }
    }

    private readonly ref struct Dots(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> sums) : IPass
    {
        private readonly ReadOnlySpan<double> x = x, y = y;
        private readonly Span<double> sums = sums;

        public void Run(int from, int to)
        {
            for (int piece = from; piece < to; piece++)
            {
                Range own = (int)((long)piece * x.Length / Pieces)..(int)((piece + 1L) * x.Length / Pieces);
                sums[piece] = TensorPrimitives.Dot(x[own], y[own]);
            }
        }
    }

    private readonly ref struct Copying(ReadOnlySpan<double> x, Span<double> result) : IPass
    {
        private readonly ReadOnlySpan<double> x = x;
        private readonly Span<double> result = result;

        public void Run(int from, int to) => x[from..to].CopyTo(result[from..]);
    }

    private readonly ref struct Clearing(Span<double> x) : IPass
    {
        private readonly Span<double> x = x;

        public void Run(int from, int to) => x[from..to].Clear();
    }
}
