using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>The walk's arithmetic on the groups of a <see cref="PointSet"/>, one walker in each SIMD lane.</summary>
internal abstract class LaneKernels
{
    protected const int Lanes = PointSet.Lanes;
    protected const int StepCount = 1024;

    /// <summary>
    /// Step lengths, symmetric about zero, in random order and wrapped round. A group reads a window at a random place,
    /// which gives each lane a uniform draw for the price of one random number.
    /// </summary>
    protected static readonly double[] Steps = ShuffledSteps();

    /// <summary>The bits of each byte as zeros and ones.</summary>
    protected static readonly double[] Bits = [.. Enumerable.Range(0, 256 * 8).Select(k => (double)((k / 8 >> (k % 8)) & 1))];

    /// <summary>The number of doubles in the widest fast vector.</summary>
    public static int BestWidth => Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;

    public static LaneKernels Widest => OfWidth(BestWidth);

    public static LaneKernels OfWidth(int width) => width switch
    {
        8 => new LaneKernels<Simd512>(),
        4 => new LaneKernels<Simd256>(),
        _ => new LaneKernels<Simd128>(),
    };

    /// <summary>Tries one move along each direction for every walker of a group. Returns how many were accepted.</summary>
    public abstract int Sweep(
        Oracle oracle, Span<double> group, Span<double> trial, ReadOnlySpan<double> directions, double width,
        ref RandomStream random);

    /// <summary>result = L⁻¹u for each point u.</summary>
    public abstract void Solve(MatrixView l, ReadOnlySpan<double> points, Span<double> result);

    /// <summary>v = Lv for each point v.</summary>
    public abstract void Multiply(MatrixView l, Span<double> points);

    /// <summary>The correlation of two clouds, point by point, with all coordinates pooled. 0 if either has no spread.</summary>
    public abstract double Correlation(ReadOnlySpan<double> first, ReadOnlySpan<double> second, int n);

    /// <summary>Writes t = z·u and a weight in proportion to t⁻ⁿ for each point u. Returns the sum of the weights.</summary>
    public abstract double Weigh(ReadOnlySpan<double> points, ReadOnlySpan<double> z, Span<double> heights, Span<double> weights);

    private static double[] ShuffledSteps()
    {
        // Very short steps spend a call to go nowhere.
        const double Shortest = 0.25, Range = 1;
        var random = new RandomStream(0);
        double[] steps = new double[StepCount + Lanes];
        for (int k = 0; k < StepCount; k++)
        {
            int other = random.Next(k + 1);
            steps[k] = steps[other];
            steps[other] = (k % 2 == 0 ? 1 : -1) * (Shortest + (Range * (k & ~1) / StepCount));
        }

        steps.AsSpan(0, Lanes).CopyTo(steps.AsSpan(StepCount));
        return steps;
    }
}

internal sealed unsafe class LaneKernels<TSimd> : LaneKernels
    where TSimd : struct, ISimd<TSimd>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Sweep(
        Oracle oracle, Span<double> group, Span<double> trial, ReadOnlySpan<double> directions, double width,
        ref RandomStream random)
    {
        int n = oracle.Dimension, accepted = 0;
        fixed (double* u = group[..(n * Lanes)], next = trial[..(n * Lanes)], first = directions, steps = Steps, bits = Bits)
        {
            // Each pass settles the last move and sets up the next; the final pass only settles.
            double* lastSteps = steps, last = first;
            uint inside = 0;
            for (double* direction = first; direction < first + directions.Length; direction += n)
            {
                double* nextSteps = steps + random.Next(StepCount);
                Move(n, width, u, last, lastSteps, bits, inside, next, direction, nextSteps);
                inside = oracle.ContainsGroup(trial);
                accepted += BitOperations.PopCount(inside);
                lastSteps = nextSteps;
                last = direction;
            }

            if (inside != 0)
            {
                Move(n, width, u, last, lastSteps, bits, inside, next, last, lastSteps);
            }
        }

        return accepted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(MatrixView l, ReadOnlySpan<double> points, Span<double> result)
    {
        int n = l.Rows, w = TSimd.Count;
        fixed (double* from = points, to = result[..points.Length], matrix = l.Data)
        {
            for (int group = 0; group < points.Length; group += n * Lanes)
            {
                for (int i = 0; i < n; i++)
                {
                    double inverse = 1 / l[i, i];
                    for (int at = group; at < group + Lanes; at += 4 * w)
                    {
                        var sum = Quad<TSimd>.Load(from + at + (i * Lanes));
                        for (int j = 0; j < i; j++)
                        {
                            sum = sum.Plus(-matrix[i + (j * l.Stride)], Quad<TSimd>.Load(to + at + (j * Lanes)));
                        }

                        sum.Times(inverse).Store(to + at + (i * Lanes));
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(MatrixView l, Span<double> points)
    {
        int n = l.Rows;
        fixed (double* all = points)
        {
            for (int group = 0; group < points.Length; group += n * Lanes)
            {
                for (int i = n - 1; i >= 0; i--)
                {
                    for (double* v = all + group; v < all + group + Lanes; v += 4 * TSimd.Count)
                    {
                        Quad<TSimd> sum = default;
                        for (int j = 0; j <= i; j++)
                        {
                            sum = sum.Plus(l[i, j], Quad<TSimd>.Load(v + (j * Lanes)));
                        }

                        sum.Store(v + (i * Lanes));
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Correlation(ReadOnlySpan<double> first, ReadOnlySpan<double> second, int n)
    {
        double covariance = 0, firstVariance = 0, secondVariance = 0, count = first.Length / n;
        fixed (double* a = first, b = second[..first.Length])
        {
            for (int row = 0; row < n * Lanes; row += Lanes)
            {
                // Measured from the first point, a cloud that is a single point has exactly no variance.
                TSimd a0 = TSimd.Broadcast(a[row]), b0 = TSimd.Broadcast(b[row]);
                TSimd sumX = default, sumY = default, xx = default, xy = default, yy = default;
                for (int start = row; start < first.Length; start += n * Lanes)
                {
                    for (int at = start; at < start + Lanes; at += TSimd.Count)
                    {
                        TSimd x = TSimd.Load(a + at) - a0, y = TSimd.Load(b + at) - b0;
                        sumX += x;
                        sumY += y;
                        TSimd.Accumulate(x, x, ref xx);
                        TSimd.Accumulate(x, y, ref xy);
                        TSimd.Accumulate(y, y, ref yy);
                    }
                }

                double totalX = TSimd.Sum(sumX), totalY = TSimd.Sum(sumY);
                firstVariance += TSimd.Sum(xx) - (totalX * totalX / count);
                secondVariance += TSimd.Sum(yy) - (totalY * totalY / count);
                covariance += TSimd.Sum(xy) - (totalX * totalY / count);
            }
        }

        return firstVariance > 0 && secondVariance > 0 ? covariance / Math.Sqrt(firstVariance * secondVariance) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Weigh(ReadOnlySpan<double> points, ReadOnlySpan<double> z, Span<double> heights, Span<double> weights)
    {
        int n = z.Length, count = points.Length / n;
        fixed (double* u = points, normal = z, t = heights[..count], weight = weights[..count])
        {
            double least = Heights(u, count, normal, n, t);
            for (int k = 0; k < count; k += 4 * TSimd.Count)
            {
                Quad<TSimd>.Load(t + k).Into(least).Power(n).Store(weight + k);
            }
        }

        return TensorPrimitives.Sum<double>(weights[..count]);
    }

    /// <summary>Writes t = z·u for whole groups of points, and returns the least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Heights(double* points, int count, double* z, int n, double* t)
    {
        TSimd least = TSimd.Broadcast(double.PositiveInfinity);
        for (int k = 0; k < count; k += Lanes, points += n * Lanes)
        {
            for (int lane = 0; lane < Lanes; lane += 4 * TSimd.Count)
            {
                Quad<TSimd> sum = default;
                double* u = points + lane;
                for (double* entry = z; entry < z + n; entry++, u += Lanes)
                {
                    sum = sum.Plus(*entry, Quad<TSimd>.Load(u));
                }

                sum.Store(t + k + lane);
                least = TSimd.Min(least, TSimd.Min(TSimd.Min(sum.A, sum.B), TSimd.Min(sum.C, sum.D)));
            }
        }

        return Least(least);
    }

    /// <summary>The least of the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Least(TSimd values)
    {
        double result = double.PositiveInfinity;
        for (int lane = 0; lane < TSimd.Count; lane++)
        {
            result = double.MinNative(result, Unsafe.Add(ref Unsafe.As<TSimd, double>(ref values), lane));
        }

        return result;
    }

    /// <summary>
    /// Repeats the last trial's arithmetic where it was accepted, so a walker is the very point that was tested.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Move(
        int n, double width, double* u, double* last, double* lastSteps, double* bits, uint inside,
        double* trial, double* next, double* nextSteps)
    {
        int w = TSimd.Count;
        for (int lane = 0; lane < Lanes; lane += 4 * w)
        {
            uint mask = inside >> lane, one = (1u << w) - 1;
            var tried = Quad<TSimd>.Load(nextSteps + lane).Times(width);
            var taken = Quad<TSimd>.Load(lastSteps + lane).Times(width).Times(new Quad<TSimd>(
                TSimd.Load(bits + (8 * (mask & one))),
                TSimd.Load(bits + (8 * ((mask >> w) & one))),
                TSimd.Load(bits + (8 * ((mask >> (2 * w)) & one))),
                TSimd.Load(bits + (8 * ((mask >> (3 * w)) & one)))));
            double* from = u + lane, to = trial + lane;
            for (nint i = 0; i < n; i++, from += Lanes, to += Lanes)
            {
                var point = Quad<TSimd>.Load(from).Plus(last[i], taken);
                point.Store(from);
                point.Plus(next[i], tried).Store(to);
            }
        }
    }
}
