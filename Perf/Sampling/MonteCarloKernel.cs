using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Perf.Sampling;

/// <summary>
/// The Monte Carlo sums, in time for one sample. FmaPeak does the same n² + 4n flops in registers, so the fused kernel's
/// share of the peak is FmaPeak's time over its own.
/// </summary>
public class MonteCarloKernel
{
    private const int Samples = 196 * Block, Block = 512;

    private PointSet points = null!;
    private MonteCarloSums sums = null!;
    private DenseKernels dense = null!;
    private double[] blocks = [], scaled = [], z = [], gradient = [], hessian = [];
    private readonly double[] heights = new double[Block], factors = new double[Block];

    [Params(8, 16, 32)]
    public int N { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        (points, sums, dense) = (new PointSet(N), MonteCarloSums.Create(N), DenseKernels.Create());
        points.Resize(Samples / PointSet.Lanes);
        (blocks, scaled, gradient, hessian) = (new double[Samples * N], new double[Block * N], new double[N], new double[N * N]);
        z = [.. Enumerable.Repeat(1.0 / N, N)];
        for (int k = 0; k < Samples; k++)
        {
            for (int i = 0; i < N; i++)
            {
                points[k, i] = blocks[(((k / Block * N) + i) * Block) + (k % Block)] = 0.5 + random.NextDouble();
            }
        }

        Fused();
        double[] fused = [.. hessian];
        TensorsAndSyrk();
        if (Enumerable.Range(0, N * N).Any(k => k % N >= k / N && !(Math.Abs(fused[k] - hessian[k]) < 1e-8)))
        {
            throw new InvalidOperationException("The fused kernel and the baseline disagree.");
        }
    }

    [GlobalSetup(Target = nameof(TensorsAndOpenBlas))]
    public void SetupOpenBlas()
    {
        Setup();
        dense = DenseKernels.Create(Backend.OpenBlas);
    }

    [Benchmark(OperationsPerInvoke = Samples)]
    public double FmaPeak()
    {
        long flops = (long)Samples * N * (N + 4);
        return LaneKernels.BestWidth switch
        {
            8 => Spin<Simd512>(flops, z[0]),
            4 => Spin<Simd256>(flops, z[0]),
            _ => Spin<Simd128>(flops, z[0]),
        };
    }

    [Benchmark(OperationsPerInvoke = Samples, Baseline = true)]
    public bool Fused() => sums.Evaluate(points, z, gradient, new MatrixView(hessian, N, N));

    /// <summary>The same sums from library calls, on blocks that stay in the cache, with the managed syrk.</summary>
    [Benchmark(OperationsPerInvoke = Samples)]
    public void TensorsAndSyrk()
    {
        var h = new MatrixView(hessian, N, N);
        Array.Clear(hessian);
        Array.Clear(gradient);
        double unit = 0;
        for (int first = 0; first < Samples; first += Block)
        {
            var u = new MatrixView(blocks.AsSpan(first * N), Block, N);
            var y = new MatrixView(scaled, Block, N);
            Span<double> t = heights;
            t.Clear();
            MatrixVector.MultiplyAdd(1, u, Op.None, z, t);

            // The first block's least t serves for all, which spares the baseline a second pass.
            unit = first == 0 ? TensorPrimitives.Min<double>(t) : unit;
            TensorPrimitives.Divide(unit, t, t);
            t.CopyTo(factors);
            for (int power = 1; power < N / 2; power *= 2)
            {
                TensorPrimitives.Multiply<double>(factors, factors, factors);
            }

            TensorPrimitives.Multiply<double>(factors, t, factors);
            for (int i = 0; i < N; i++)
            {
                TensorPrimitives.Multiply<double>(u.Column(i), factors, y.Column(i));
            }

            dense.Syrk(1, y, Op.Transpose, 1, h);
        }

        for (int k = 0; k < N * N; k++)
        {
            gradient[k % N] += h[Math.Max(k % N, k / N), Math.Min(k % N, k / N)] * z[k / N];
        }

        double total = TensorPrimitives.Dot<double>(gradient, z);
        TensorPrimitives.Multiply(gradient, -N / total, gradient);
        for (int k = 0; k < N * N; k++)
        {
            hessian[k] = (N * (N + 1) / total * hessian[k]) - (gradient[k % N] * gradient[k / N]);
        }
    }

    /// <summary>The baseline with OpenBLAS's dsyrk, which must be installed.</summary>
    [Benchmark(OperationsPerInvoke = Samples)]
    public void TensorsAndOpenBlas() => TensorsAndSyrk();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Spin<TSimd>(long flops, double factor)
        where TSimd : struct, ISimd<TSimd>
    {
        // Twelve chains cover the latency of two FMA units.
        TSimd x = TSimd.Broadcast(factor);
        TSimd a = x, b = x, c = x, d = x, e = x, f = x, g = x, h = x, i = x, j = x, k = x, l = x;
        for (long left = flops; left > 0; left -= 24 * TSimd.Count)
        {
            TSimd.Accumulate(x, x, ref a);
            TSimd.Accumulate(x, x, ref b);
            TSimd.Accumulate(x, x, ref c);
            TSimd.Accumulate(x, x, ref d);
            TSimd.Accumulate(x, x, ref e);
            TSimd.Accumulate(x, x, ref f);
            TSimd.Accumulate(x, x, ref g);
            TSimd.Accumulate(x, x, ref h);
            TSimd.Accumulate(x, x, ref i);
            TSimd.Accumulate(x, x, ref j);
            TSimd.Accumulate(x, x, ref k);
            TSimd.Accumulate(x, x, ref l);
        }

        TSimd first = TSimd.MultiplyAdd(TSimd.MultiplyAdd(a, b, c), TSimd.MultiplyAdd(d, e, f), TSimd.MultiplyAdd(g, h, i));
        return TSimd.Sum(first + TSimd.MultiplyAdd(j, k, l));
    }
}
