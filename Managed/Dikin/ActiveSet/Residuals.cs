using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.ActiveSet;

/// <summary>
/// The residuals of a point on the user's own numbers, and from them the figures of <see cref="Verifier.CheckOptimum"/>, a
/// register at a time. All vectors have the joint layout.
/// </summary>
internal sealed unsafe class Residuals<T>
    where T : unmanaged, ISimd<T>
{
    private readonly Problem problem;
    private readonly Layout layout;
    private readonly SlicedMatrix<T> p, transposed;
    private readonly double* px, pxSize;

    public Residuals(Arena arena, Problem problem, Layout layout)
    {
        this.problem = problem;
        this.layout = layout;
        int n = layout.EqualityStart;
        p = new SlicedMatrix<T>(arena, problem.P, null, (0, 0, n), transposed: true);
        transposed = new SlicedMatrix<T>(arena, problem.A, layout.PlaceOfRow, (0, 0, n), transposed: true) { SkipsZeros = true };
        A = new SlicedMatrix<T>(
            arena, problem.A, layout.PlaceOfRow, (n, layout.InequalityStart, layout.Length), transposed: false);
        px = arena.Zeros(n);
        pxSize = arena.Zeros(n);
        Data = arena.Zeros(layout.Length);
        Error = arena.Zeros(layout.Length);
        Size = arena.Zeros(layout.Length);
        Slack = arena.Zeros(layout.Length);
    }

    public SlicedMatrix<T> A { get; }

    /// <summary>q and b.</summary>
    public double* Data { get; }

    /// <summary>Px + Aᵀz + q and Ax + s - b.</summary>
    public double* Error { get; }

    /// <summary>The size of the terms in each error.</summary>
    public double* Size { get; }

    /// <summary>s, which is never negative, and is zero wherever z is not.</summary>
    public double* Slack { get; }

    /// <summary>The registers that a check goes through.</summary>
    public int Work => p.Registers + transposed.Registers + A.Registers + layout.Length;

    public void LoadMatrices()
    {
        p.Load();
        transposed.Load();
        A.Load();
    }

    /// <summary>Takes in q and b, and sets the residuals to those of the point 0.</summary>
    public void LoadVectors()
    {
        double* data = Data, error = Error, size = Size, slack = Slack;
        problem.Q.CopyTo(new Span<double>(data, layout.Variables));
        layout.PlaceRows(problem.B, data);
        nint i = 0;
        for (nint end = layout.EqualityStart; i < end; i += T.Count)
        {
            T.Store(T.Load(data + i), error + i);
        }

        for (nint end = layout.Length; i < end; i += T.Count)
        {
            T right = T.Load(data + i), finite = T.IfGreater(right, T.Broadcast(double.MaxValue), default, right);
            T.Store(default(T) - finite, error + i);
            T.Store(T.Abs(finite), size + i);
            T.Store(right - finite, slack + i);
        }
    }

    /// <summary>Checks a point (x, z) whose z is in the dual cone.</summary>
    /// <param name="point">The point.</param>
    /// <param name="accuracy">The share of its own terms that each error may have, however small they are.</param>
    /// <param name="check">The verifier's figures.</param>
    /// <returns>Whether every error is within that share.</returns>
    public bool Check(double* point, double accuracy, out Verification check)
    {
        p.Multiply(point, px, pxSize);
        transposed.Multiply(point, Error, Size);
        A.Multiply(point, Error, Size);
        ColumnSums columns = SumColumns(point, accuracy);
        RowSums rows = SumRows(point, accuracy);
        double cost = (columns.Curvature / 2) + columns.Linear, bound = (-columns.Curvature / 2) - rows.Linear;
        double scale = Verifier.GapScale(cost, bound, problem.Constant), gap = Math.Abs(cost - bound) / scale;
        double complementarity = cost - bound + rows.Weighted - columns.Weighted;
        double parts =
            double.MaxNative(Math.Abs(complementarity), double.MaxNative(Math.Abs(rows.Weighted), Math.Abs(columns.Weighted)));

        // A number that is not finite, anywhere, shows in the sums.
        bool isFinite = double.IsFinite(complementarity + columns.Sizes);
        check = new Verification
        {
            Objective = cost + problem.Constant,
            DualObjective = bound + problem.Constant,
            PrimalResidual = rows.Worst,
            DualResidual = columns.Worst,
            Gap = gap,
            ObjectiveError = double.MaxNative(parts, Verifier.LastDigit * columns.Sizes) / scale,
            LargestViolation = rows.Violation,
            MostViolatedRow = rows.MostViolated,
            PlainViolation = rows.PlainViolation,
            Doubt = double.MaxNative(parts, Math.Abs(cost - bound)),
            Terms = columns.Terms + rows.Terms,
            Error = isFinite ? double.MaxNative(gap, double.MaxNative(rows.Worst, columns.Worst)) : double.PositiveInfinity,
        };
        return isFinite && rows.IsAccurate && columns.IsAccurate;
    }

    private ColumnSums SumColumns(double* point, double accuracy)
    {
        T curvature = default, linear = default, weighted = default, sizes = default, terms = default;
        T worst = default, excess = default, allowed = T.Broadcast(-accuracy);
        double* data = Data, errors = Error, magnitudes = Size, products = px, productSizes = pxSize;
        for (nint j = 0, end = layout.EqualityStart; j < end; j += T.Count)
        {
            T x = T.Load(point + j), q = T.Load(data + j), product = T.Load(products + j);
            T error = product + T.Load(errors + j) + q, size = T.Max(T.Load(productSizes + j) + T.Load(magnitudes + j), T.Abs(q));
            T.Store(error, errors + j);
            T.Store(size, magnitudes + j);
            T.Accumulate(x, product, ref curvature);
            T.Accumulate(x, q, ref linear);
            T.Accumulate(x, error, ref weighted);
            T.Accumulate(T.Abs(x), size, ref sizes);
            T.Accumulate(T.Abs(x), T.Abs(product) + T.Abs(q), ref terms);
            worst = T.Max(worst, T.Abs(error) / T.Max(T.Broadcast(1), size));
            excess = T.Max(excess, T.MultiplyAdd(allowed, size, T.Abs(error)));
        }

        return new ColumnSums(
            T.Sum(curvature), T.Sum(linear), T.Sum(weighted), T.Sum(sizes), T.Sum(terms), Kernels<T>.Largest(worst),
            T.GreaterBits(excess, default) == 0);
    }

    private RowSums SumRows(double* point, double accuracy)
    {
        T linear = default, weighted = default, terms = default, worst = default, excess = default;
        T largest = default, where = default, plain = default;
        T most = T.Broadcast(double.MaxValue), allowed = T.Broadcast(-accuracy);
        double* data = Data, errors = Error, sizes = Size, slacks = Slack;
        for (nint i = layout.EqualityStart, cut = layout.InequalityStart, end = layout.Length; i < end; i += T.Count)
        {
            T z = T.Load(point + i), b = T.Load(data + i), product = T.Load(errors + i), room = b - product;
            T size = T.Max(T.Load(sizes + i), T.Abs(b));

            // Most inequalities are idle, and a register of those adds nothing to any figure.
            if (i >= cut && T.GreaterBits(T.IfGreater(z, default, default, room), default) == (1ul << T.Count) - 1
                && T.GreaterBits(b, most) == 0)
            {
                T.Store(room, slacks + i);
                T.Store(default, errors + i);
                T.Store(size, sizes + i);
                continue;
            }

            T slack = i < cut ? default : T.IfGreater(z, default, default, T.Max(room, default));
            T error = T.IfGreater(b, most, default, slack - room), amount = i < cut ? T.Abs(error) : error - slack;
            size = T.IfGreater(b, most, default, size);
            T.Store(slack, slacks + i);
            T.Store(error, errors + i);
            T.Store(size, sizes + i);
            T.Accumulate(z, T.Min(b, most), ref linear);
            T.Accumulate(z, error, ref weighted);
            terms += T.Abs(z * T.Min(b, most));
            worst = T.Max(worst, T.Abs(error) / T.Max(T.Broadcast(1), size));
            excess = T.Max(excess, T.MultiplyAdd(allowed, size, T.Abs(error)));
            where = T.IfGreater(amount, largest, T.Broadcast(i), where);
            largest = T.Max(amount, largest);
            plain = T.Max(plain, T.IfGreater(amount, T.Broadcast(Verifier.AboveRounding) * size, amount, default));
        }

        double violation = Kernels<T>.Largest(largest);
        return new RowSums(
            T.Sum(linear), T.Sum(weighted), T.Sum(terms), Kernels<T>.Largest(worst), T.GreaterBits(excess, default) == 0,
            violation > 0 ? layout.RowAt[Kernels<T>.PlaceOf(violation, largest, where)] : -1, violation,
            Kernels<T>.Largest(plain));
    }

    /// <summary>xᵀPx, qᵀx, the errors and their sizes weighted by x, the cost's terms, and the largest relative error.</summary>
    private readonly record struct ColumnSums(
        double Curvature, double Linear, double Weighted, double Sizes, double Terms, double Worst, bool IsAccurate);

    /// <summary>bᵀz, the errors weighted by z, the terms of bᵀz, the largest relative error and violations.</summary>
    private readonly record struct RowSums(
        double Linear, double Weighted, double Terms, double Worst, bool IsAccurate, int MostViolated, double Violation,
        double PlainViolation);
}
