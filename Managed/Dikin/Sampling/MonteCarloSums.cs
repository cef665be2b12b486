using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// The Monte Carlo estimates of the universal barrier's derivatives (Schurr 5.4.1-5.4.5), from points u that are uniform on
/// a slice of the cone or on its part of a sphere. With t = z·u, weights w ∝ t⁻ⁿ and m = Σ w u/t,
/// F'(z) = -n m and F''(z) = n(n+1) Σ w uuᵀ/t² - n² mmᵀ.
/// </summary>
internal abstract class MonteCarloSums
{
    public static MonteCarloSums Create(int dimension) => Create(dimension, LaneKernels.BestWidth);

    public static MonteCarloSums Create(int dimension, int width) => width switch
    {
        8 => new MonteCarloSums<Simd512>(dimension),
        4 => new MonteCarloSums<Simd256>(dimension),
        _ => new MonteCarloSums<Simd128>(dimension),
    };

    /// <summary>Writes the gradient and the whole Hessian. False if some t is not positive, so that z is outside K*.</summary>
    public abstract bool Evaluate(PointSet points, ReadOnlySpan<double> z, Span<double> gradient, MatrixView hessian);
}

/// <summary>
/// One pass over the points, a tile at a time: add yuᵀ to S for y = u·t^-(n+2), with one point in each lane. Only four rows of y
/// exist at a time, which leaves the cache to the points. Sz is in proportion to m, and z·Sz is the sum of the weights, so
/// neither needs a sum of its own.
/// </summary>
internal sealed unsafe class MonteCarloSums<TSimd> : MonteCarloSums
    where TSimd : struct, ISimd<TSimd>
{
    private const int Lanes = PointSet.Lanes, Tile = 6 * Lanes;

    // The extra cache line keeps the rows of y out of each other's cache sets.
    private const int Row = Tile + 8;

    // The largest weight, as a power of e, before the sums are rescaled.
    private const double LargestLogWeight = 200;

    private readonly int n, padded;

    /// <summary>
    /// Bytes for each turn of an inner loop, so that the next tile arrives evenly while this one is multiplied.
    /// </summary>
    private readonly int prefetchPace;

    private readonly PointSet memory = new(1);

    public MonteCarloSums(int dimension)
    {
        n = dimension;
        padded = (dimension + 3) & ~3;
        memory.Resize(((Tile + (4 * Row) + PanelStart(padded)) / Lanes) + 1);
        int calls = Enumerable.Range(0, padded / 4).Sum(panel => 1 + (Has32Registers ? panel : ((4 * panel) + 2) / 3));
        prefetchPace = Math.Min(TSimd.Count == 8 ? 128 : 64, ((n * TSimd.Count * sizeof(double)) + calls - 1) / calls);
    }

    private static int Column => 4 * TSimd.Count;

    private static bool Has32Registers => Avx512F.VL.IsSupported || AdvSimd.Arm64.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Evaluate(PointSet points, ReadOnlySpan<double> z, Span<double> gradient, MatrixView hessian)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Dimension, n);
        fixed (double* all = points.Data, normal = z[..n], weights = memory.Data)
        {
            double* y = weights + Tile, sums = y + (4 * Row);
            var allSums = new Span<double>(sums, PanelStart(padded));
            allSums.Clear();

            // Powers are taken of unit/t, with unit near the least t so far, or they would overflow.
            double unit = double.PositiveInfinity, slack = Math.Exp(-LargestLogWeight / (n + 2));
            for (int first = 0; first < points.Count; first += Tile)
            {
                int count = Math.Min(Tile, points.Count - first);
                double* u = all + ((nint)first * n);
                double least = Weigh(u, count, normal, unit, weights);
                if (!(least > 0))
                {
                    return false;
                }

                if (least < slack * unit)
                {
                    TensorPrimitives.Multiply(allSums, Math.Pow(least / unit, n + 2), allSums);
                    unit = least;
                    Weigh(u, count, normal, unit, weights);
                }

                AddProducts(u, y, count, sums, (byte*)(u + (Tile * n)));
            }

            for (int j = 0; j < n; j++)
            {
                for (int i = j; i < n; i++)
                {
                    double* entry = sums + PanelStart(i & ~3) + (j * Column) + ((i & 3) * TSimd.Count);
                    hessian[i, j] = hessian[j, i] = TSimd.Sum(TSimd.Load(entry));
                }
            }
        }

        return Finish(z, gradient, hessian);
    }

    /// <summary>The sums are stored four rows at a time, up to the diagonal, so that a tile runs through them in order.</summary>
    private static int PanelStart(int row) => row * (row + 4) / 2 * TSimd.Count;

    /// <summary>
    /// Writes four rows of y, from the weights that lie before it, and adds their products with the same rows of the points. Rows
    /// past the last coordinate belong to the next group, or to the set's margin, and their sums are never read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTriangle(double* y, double* rows, int count, double* sums, byte* ahead, nint pace, nint skip)
    {
        TSimd s00 = default, s10 = default, s20 = default, s30 = default, s11 = default;
        TSimd s21 = default, s31 = default, s22 = default, s32 = default, s33 = default;
        int w = TSimd.Count;
        for (double* end = y + count; y < end; rows += skip)
        {
            for (double* stop = y + Lanes; y < stop; y += w, rows += w, ahead += pace)
            {
                Prefetch(ahead);
                TSimd weight = TSimd.Load(y - Tile), a = TSimd.Load(rows), x = weight * a;
                TSimd.Store(x, y);
                TSimd.Accumulate(x, a, ref s00);
                TSimd b = TSimd.Load(rows + Lanes);
                x = weight * b;
                TSimd.Store(x, y + Row);
                TSimd.Accumulate(x, a, ref s10);
                TSimd.Accumulate(x, b, ref s11);
                TSimd c = TSimd.Load(rows + (2 * Lanes));
                x = weight * c;
                TSimd.Store(x, y + (2 * Row));
                TSimd.Accumulate(x, a, ref s20);
                TSimd.Accumulate(x, b, ref s21);
                TSimd.Accumulate(x, c, ref s22);
                TSimd d = TSimd.Load(rows + (3 * Lanes));
                x = weight * d;
                TSimd.Store(x, y + (3 * Row));
                TSimd.Accumulate(x, a, ref s30);
                TSimd.Accumulate(x, b, ref s31);
                TSimd.Accumulate(x, c, ref s32);
                TSimd.Accumulate(x, d, ref s33);
            }
        }

        AddFour(sums, s00, s10, s20, s30);
        Add(sums + Column + w, s11);
        Add(sums + Column + (2 * w), s21);
        Add(sums + Column + (3 * w), s31);
        Add(sums + (2 * Column) + (2 * w), s22);
        Add(sums + (2 * Column) + (3 * w), s32);
        Add(sums + (3 * Column) + (3 * w), s33);
    }

    /// <summary>Adds the products of y with a few rows of the points, which skip from each group to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRectangle<TColumns>(
        double* y, double* others, int count, double* sums, byte* ahead, nint pace, nint skip)
        where TColumns : struct, ICount
    {
        TSimd s00 = default, s10 = default, s20 = default, s30 = default;
        TSimd s01 = default, s11 = default, s21 = default, s31 = default;
        TSimd s02 = default, s12 = default, s22 = default, s32 = default;
        TSimd s03 = default, s13 = default, s23 = default, s33 = default;
        for (double* end = y + count; y < end; others += skip)
        {
            for (double* stop = y + Lanes; y < stop; y += TSimd.Count, others += TSimd.Count, ahead += pace)
            {
                Prefetch(ahead);
                TSimd a = TSimd.Load(others), b = TSimd.Load(others + Lanes);
                TSimd c = TColumns.Value > 2 ? TSimd.Load(others + (2 * Lanes)) : default;
                TSimd d = TColumns.Value > 3 ? TSimd.Load(others + (3 * Lanes)) : default;
                AddRow<TColumns>(TSimd.Load(y), a, b, c, d, ref s00, ref s01, ref s02, ref s03);
                AddRow<TColumns>(TSimd.Load(y + Row), a, b, c, d, ref s10, ref s11, ref s12, ref s13);
                AddRow<TColumns>(TSimd.Load(y + (2 * Row)), a, b, c, d, ref s20, ref s21, ref s22, ref s23);
                AddRow<TColumns>(TSimd.Load(y + (3 * Row)), a, b, c, d, ref s30, ref s31, ref s32, ref s33);
            }
        }

        AddFour(sums, s00, s10, s20, s30);
        AddFour(sums + Column, s01, s11, s21, s31);
        if (TColumns.Value > 2)
        {
            AddFour(sums + (2 * Column), s02, s12, s22, s32);
        }

        if (TColumns.Value > 3)
        {
            AddFour(sums + (3 * Column), s03, s13, s23, s33);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow<TColumns>(
        TSimd x, TSimd a, TSimd b, TSimd c, TSimd d, ref TSimd xa, ref TSimd xb, ref TSimd xc, ref TSimd xd)
        where TColumns : struct, ICount
    {
        TSimd.Accumulate(x, a, ref xa);
        TSimd.Accumulate(x, b, ref xb);
        if (TColumns.Value > 2)
        {
            TSimd.Accumulate(x, c, ref xc);
        }

        if (TColumns.Value > 3)
        {
            TSimd.Accumulate(x, d, ref xd);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour(double* sums, TSimd a, TSimd b, TSimd c, TSimd d)
    {
        int w = TSimd.Count;
        Add(sums, a);
        Add(sums + w, b);
        Add(sums + (2 * w), c);
        Add(sums + (3 * w), d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double* sum, TSimd term) => TSimd.Store(term + TSimd.Load(sum), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Raise(double* values, int exponent) => Quad<TSimd>.Load(values).Power(exponent).Store(values);

    /// <summary>Asks for a little of the next tile. A prefetch past the end of the points does no harm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(byte* ahead)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(ahead);
            if (TSimd.Count == 8)
            {
                Sse.Prefetch1(ahead + 64);
            }
        }
    }

    /// <summary>Writes (unit/t)ⁿ⁺² for each point, and returns the least t.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(double* points, int count, double* z, double unit, double* weights)
    {
        int dimension = n, w = TSimd.Count;
        TSimd least = TSimd.Broadcast(double.PositiveInfinity);
        for (int k = 0; k < count; k += Column)
        {
            double* u = points + ((k & -Lanes) * dimension) + (k & (Lanes - 1));
            TSimd a = default, b = default, c = default, d = default;
            for (double* entry = z, end = z + dimension; entry < end; entry++, u += Lanes)
            {
                TSimd slope = TSimd.Broadcast(*entry);
                TSimd.Accumulate(slope, TSimd.Load(u), ref a);
                TSimd.Accumulate(slope, TSimd.Load(u + w), ref b);
                TSimd.Accumulate(slope, TSimd.Load(u + (2 * w)), ref c);
                TSimd.Accumulate(slope, TSimd.Load(u + (3 * w)), ref d);
            }

            least = TSimd.Min(least, TSimd.Min(TSimd.Min(a, b), TSimd.Min(c, d)));
            new Quad<TSimd>(a, b, c, d).Into(unit).Store(weights + k);

            // The powers lag one turn, so that they do not wait for the divisions.
            if (k > 0)
            {
                Raise(weights + k - Column, dimension + 2);
            }
        }

        Raise(weights + count - Column, dimension + 2);

        return LaneKernels<TSimd>.Least(least);
    }

    /// <summary>Four rows by three columns fill 16 registers; with 32 there is room for a fourth column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(double* u, double* y, int count, double* sums, byte* ahead)
    {
        nint pace = prefetchPace, paceOfCall = pace * (Tile / TSimd.Count), skip = (n - 1) * Lanes;
        for (int i = 0; i < padded; i += 4)
        {
            double* target = sums + PanelStart(i);
            AddTriangle(y, u + (i * Lanes), count, target + (i * Column), ahead, pace, skip);
            ahead += paceOfCall;
            for (int j = 0; j < i; ahead += paceOfCall)
            {
                double* others = u + (j * Lanes), corner = target + (j * Column);
                if (Has32Registers)
                {
                    AddRectangle<Four>(y, others, count, corner, ahead, pace, skip);
                    j += 4;
                }
                else if (i - j is 2 or 4)
                {
                    AddRectangle<Two>(y, others, count, corner, ahead, pace, skip);
                    j += 2;
                }
                else
                {
                    AddRectangle<Three>(y, others, count, corner, ahead, pace, skip);
                    j += 3;
                }
            }
        }
    }

    /// <summary>Turns S into the gradient and the Hessian.</summary>
    private bool Finish(ReadOnlySpan<double> z, Span<double> gradient, MatrixView hessian)
    {
        gradient.Clear();
        MatrixVector.MultiplyAdd(1, hessian, Op.Transpose, z, gradient);
        double total = TensorPrimitives.Dot(gradient, z);
        TensorPrimitives.Multiply(gradient, -n / total, gradient);
        for (int j = 0; j < n; j++)
        {
            Span<double> entries = hessian.Column(j);
            TensorPrimitives.Multiply(entries, n * (n + 1.0) / total, entries);
            TensorPrimitives.MultiplyAdd(gradient, -gradient[j], entries, entries);
        }

        return total > 0 && double.IsFinite(total);
    }
}
