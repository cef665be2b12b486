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
        p = new SlicedMatrix<T>(arena, problem.P, [.. Enumerable.Range(0, n)], n, transposed: true);
        transposed = new SlicedMatrix<T>(arena, problem.A, layout.PlaceOfRow, n, transposed: true);
        A = new SlicedMatrix<T>(arena, problem.A, layout.PlaceOfRow, layout.Length, transposed: false);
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
        p.Multiply(point, 0, px, pxSize);
        transposed.Multiply(point, 0, Error, Size);
        A.Multiply(point, layout.EqualityStart, Error, Size);
        ColumnSums columns = SumColumns(point, accuracy);
        RowSums rows = SumRows(point, accuracy);
        double cost = (columns.Curvature / 2) + columns.Linear, bound = (-columns.Curvature / 2) - rows.Linear;
        double scale = Verifier.GapScale(cost, bound, problem.Constant), gap = Math.Abs(cost - bound) / scale;
        double complementarity = cost - bound + rows.Weighted - columns.Weighted;
        double parts =
            double.MaxNative(Math.Abs(complementarity), double.MaxNative(Math.Abs(rows.Weighted), Math.Abs(columns.Weighted)));
        (int row, double violation, double plainViolation) = LargestViolation();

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
            LargestViolation = violation,
            MostViolatedRow = row,
            PlainViolation = plainViolation,
            Doubt = double.MaxNative(parts, Math.Abs(cost - bound)),
            Terms = columns.Terms + rows.Terms,
            Error = isFinite ? double.MaxNative(gap, double.MaxNative(rows.Worst, columns.Worst)) : double.PositiveInfinity,
        };
        return isFinite && rows.IsAccurate && columns.IsAccurate;
    }

    private ColumnSums SumColumns(double* point, double accuracy)
    {
        T curvature = default, linear = default, weighted = default, sizes = default, terms = default;
        T worst = default, excess = default;
        for (nint j = 0; j < layout.EqualityStart; j += T.Count)
        {
            T x = T.Load(point + j), q = T.Load(Data + j), product = T.Load(px + j);
            T error = product + T.Load(Error + j) + q, size = T.Max(T.Load(pxSize + j) + T.Load(Size + j), T.Abs(q));
            T.Store(error, Error + j);
            T.Store(size, Size + j);
            T.Accumulate(x, product, ref curvature);
            T.Accumulate(x, q, ref linear);
            T.Accumulate(x, error, ref weighted);
            T.Accumulate(T.Abs(x), size, ref sizes);
            T.Accumulate(T.Abs(x), T.Abs(product) + T.Abs(q), ref terms);
            worst = T.Max(worst, T.Abs(error) / T.Max(T.Broadcast(1), size));
            excess = T.Max(excess, T.MultiplyAdd(T.Broadcast(-accuracy), size, T.Abs(error)));
        }

        return new ColumnSums(
            T.Sum(curvature), T.Sum(linear), T.Sum(weighted), T.Sum(sizes), T.Sum(terms), Kernels<T>.Largest(worst),
            T.GreaterBits(excess, default) == 0);
    }

    private RowSums SumRows(double* point, double accuracy)
    {
        T linear = default, weighted = default, terms = default, worst = default, excess = default;
        T most = T.Broadcast(double.MaxValue);
        for (nint i = layout.EqualityStart; i < layout.Length; i += T.Count)
        {
            T z = T.Load(point + i), b = T.Load(Data + i), product = T.Load(Error + i);
            T slack = i < layout.InequalityStart ? default : T.IfGreater(z, default, default, T.Max(b - product, default));
            T error = T.IfGreater(b, most, default, product + slack - b);
            T size = T.IfGreater(b, most, default, T.Max(T.Load(Size + i), T.Abs(b)));
            T.Store(slack, Slack + i);
            T.Store(error, Error + i);
            T.Store(size, Size + i);
            T.Accumulate(z, T.Min(b, most), ref linear);
            T.Accumulate(z, error, ref weighted);
            terms += T.Abs(z * T.Min(b, most));
            worst = T.Max(worst, T.Abs(error) / T.Max(T.Broadcast(1), size));
            excess = T.Max(excess, T.MultiplyAdd(T.Broadcast(-accuracy), size, T.Abs(error)));
        }

        return new RowSums(
            T.Sum(linear), T.Sum(weighted), T.Sum(terms), Kernels<T>.Largest(worst), T.GreaterBits(excess, default) == 0);
    }

    private (int Row, double Amount, double Plain) LargestViolation()
    {
        T largest = default, where = default, plain = default;
        for (nint i = layout.EqualityStart; i < layout.Length; i += T.Count)
        {
            T amount = i < layout.InequalityStart ? T.Abs(T.Load(Error + i)) : T.Load(Error + i) - T.Load(Slack + i);
            where = T.IfGreater(amount, largest, T.Broadcast(i), where);
            largest = T.Max(amount, largest);
            plain = T.Max(plain, T.IfGreater(amount, T.Broadcast(Verifier.AboveRounding) * T.Load(Size + i), amount, default));
        }

        double most = Kernels<T>.Largest(largest);
        return (most > 0 ? layout.RowAt[Kernels<T>.PlaceOf(most, largest, where)] : -1, most, Kernels<T>.Largest(plain));
    }

    /// <summary>xᵀPx, qᵀx, the errors and their sizes weighted by x, the cost's terms, and the largest relative error.</summary>
    private readonly record struct ColumnSums(
        double Curvature, double Linear, double Weighted, double Sizes, double Terms, double Worst, bool IsAccurate);

    /// <summary>bᵀz, the errors weighted by z, the terms of bᵀz, and the largest relative error.</summary>
    private readonly record struct RowSums(double Linear, double Weighted, double Terms, double Worst, bool IsAccurate);
}
