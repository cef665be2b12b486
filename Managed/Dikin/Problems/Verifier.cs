using System.Numerics;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>
/// Checks answers against a problem's own data, apart from the solver. Each row's error is relative to the size of that
/// row's own terms, or to 1 if they are smaller, so a large number in one row excuses nothing in another.
/// </summary>
public sealed class Verifier
{
    /// <summary>
    /// A certificate's errors count against the contradiction it shows, not against its terms, however large those are.
    /// They get only this share, as an allowance for rounding.
    /// </summary>
    internal const double CertificateAllowance = 1e-5;

    internal const double LastDigit = 2.2e-16;

    /// <summary>In a converged point, an error above this share of its terms shows that those terms vanish.</summary>
    internal const double Vanishing = 1e-6;

    internal const double AboveRounding = 1e-13;

    private readonly Problem problem;
    private readonly double[] rowError, rowSize, rowNorm, columnError, columnSize, columnNorm;
    private readonly ConeDistance?[] distances;

    /// <summary>Prepares to check answers to one problem. The checks allocate nothing, and one runs at a time.</summary>
    public Verifier(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        this.problem = problem;
        (int n, int m) = (problem.Variables, problem.Rows);
        (rowError, rowSize, rowNorm) = (new double[m], new double[m], new double[m]);
        (columnError, columnSize, columnNorm) = (new double[n], new double[n], new double[n]);
        var kernels = DenseKernels.Create();
        distances = Array.ConvertAll(problem.ConeArray, cone => cone.CreateDistance(kernels));
    }

    /// <summary>Checks what a solution claims: its certificate if it has one, and otherwise its point as an optimum.</summary>
    public Verification Check(Solution solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        return Check(solution.Status, solution.Point);
    }

    /// <summary>Checks a point as an optimum. For a cone known only by membership, z ∈ K* is not tested.</summary>
    public Verification CheckOptimum(ReadOnlySpan<double> x, ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        CheckLengths(x.Length, s.Length, z.Length);
        SumRows(x, s, 1);
        (int violatedRow, double violation, double plainViolation) = LargestViolation(s);
        double primal = Math.Max(Worst(rowError, rowSize, 1, 1), ConeError(s, dual: false, 1, z));
        (double curvature, double terms) = SumColumns(x, z, 1);
        (double sides, double sideTerms) = RightSideDot(z);
        double dual = Math.Max(Worst(columnError, columnSize, 1, 1), ConeError(z, dual: true, 1, s));
        double cost = (curvature / 2) + Vectors.Dot(problem.Q, x), bound = (-curvature / 2) - sides;
        double scale = GapScale(cost, bound, problem.Constant), gap = Math.Abs(cost - bound) / scale;
        double byRows = Vectors.Dot(z, rowError), byColumns = Vectors.Dot(x, columnError);
        double complementarity = cost - bound + byRows - byColumns, rounding = 0;
        for (int j = 0; j < x.Length; j++)
        {
            // A change in the last digit of the data moves the optimum this far.
            rounding += LastDigit * Math.Abs(x[j]) * columnSize[j];
        }

        double repair = RoundingBound.Deficit(problem) > 0 ? RoundingBound.Of(problem, x, z) : 0;
        return new Verification
        {
            Objective = cost + problem.Constant,
            DualObjective = bound + problem.Constant,
            PrimalResidual = primal,
            DualResidual = dual,
            Gap = gap,
            ObjectiveError = Vectors.MaxAbs([byRows, byColumns, complementarity, rounding, repair]) / scale,
            LargestViolation = violation,
            MostViolatedRow = violatedRow,
            PlainViolation = plainViolation,
            Doubt = Vectors.MaxAbs([cost - bound, byRows, byColumns, complementarity, repair]),
            Terms = terms + sideTerms,
            Error = NaNAsInfinity(Math.Max(gap, Math.Max(primal, dual))),
        };
    }

    /// <summary>Checks z ∈ K*, Aᵀz = 0 and bᵀz &lt; 0, which show that no x is feasible.</summary>
    public Verification CheckPrimalInfeasible(ReadOnlySpan<double> z)
    {
        CheckLengths(problem.Variables, problem.Rows, z.Length);
        (double value, double size) = RightSideDot(z);
        value += RoundingBound.Deficit(problem) > 0 ? RoundingBound.Of(problem, [], z) : 0;
        SumColumns([], z, 0);
        FindNorms();
        double error = Math.Max(
            CertificateError(columnError, columnSize, columnNorm, Vectors.MaxAbs(z), -value, size), ConeError(z, dual: true, 0));
        return Certificate(error) with { DualResidual = error };
    }

    /// <summary>Checks s ∈ K, Ax + s = 0, Px = 0 and qᵀx &lt; 0, which show that the dual has no feasible point.</summary>
    public Verification CheckDualInfeasible(ReadOnlySpan<double> x, ReadOnlySpan<double> s)
    {
        CheckLengths(x.Length, s.Length, problem.Rows);
        double value = Vectors.Dot(problem.Q, x), size = 0, length = Vectors.MaxAbs(x);
        for (int j = 0; j < x.Length; j++)
        {
            size += Math.Abs(problem.Cost[j] * x[j]);
        }

        SumRows(x, s, 0);
        FindNorms();
        ShareWithinCones(rowNorm);

        // An empty row says nothing about x, so it has no size to be measured against.
        rowNorm.AsSpan().Replace(0, double.PositiveInfinity);
        double error = Math.Max(CertificateError(rowError, rowSize, rowNorm, length, -value, size), ConeError(s, dual: false, 0));
        SumColumns(x, [], 0);
        for (int j = 0; j < x.Length; j++)
        {
            columnNorm[j] = Vectors.MaxAbs(problem.P.Entries.AsSpan(problem.P.Starts[j]..problem.P.Starts[j + 1]));
        }

        error = Math.Max(error, CertificateError(columnError, columnSize, columnNorm, length, -value, size));
        return Certificate(error) with { PrimalResidual = error };
    }

    /// <summary>What a gap is relative to. A large constant must not hide an error, nor may one that cancels the cost.</summary>
    internal static double GapScale(double cost, double bound, double constant, double floor = 1) => Math.Max(
        floor,
        Math.Min(Math.Min(Math.Abs(cost), Math.Abs(bound)), Math.Min(Math.Abs(cost + constant), Math.Abs(bound + constant))));

    internal Verification Check(Status claim, Point point) => claim switch
    {
        Status.PrimalInfeasible => CheckPrimalInfeasible(point.Z),
        Status.DualInfeasible => CheckDualInfeasible(point.X, point.S),
        _ => CheckOptimum(point.X, point.S, point.Z),
    };

    /// <summary>Whether the last optimum checked fails in a row, by so much of its terms that these must be vanishing.</summary>
    internal bool IsVanishingRow(int i, double tolerance) =>
        Math.Abs(rowError[i]) > tolerance && Math.Abs(rowError[i]) > Vanishing * rowSize[i];

    internal bool IsVanishingColumn(int j, double tolerance) =>
        Math.Abs(columnError[j]) > tolerance && Math.Abs(columnError[j]) > Vanishing * columnSize[j];

    internal double Distance(int cone, ReadOnlySpan<double> vector, ReadOnlySpan<double> partner, bool dual) =>
        distances[cone] is { } measure ? measure(vector, partner, dual)
        : dual ? problem.ConeArray[cone].DualViolation(vector) : problem.ConeArray[cone].Violation(vector);

    private static double NaNAsInfinity(double error) => double.IsNaN(error) ? double.PositiveInfinity : error;

    private static Verification Certificate(double error) => new()
    {
        Objective = double.NaN,
        DualObjective = double.NaN,
        PrimalResidual = double.NaN,
        DualResidual = double.NaN,
        Gap = double.NaN,
        ObjectiveError = double.NaN,
        LargestViolation = double.NaN,
        MostViolatedRow = -1,
        Error = NaNAsInfinity(error),
    };

    private static double Worst(double[] errors, double[] sizes, double floor, double share)
    {
        Vector<double> lanes = default;
        int i = 0;
        for (; i <= errors.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> error = new(errors, i);
            Vector<double> size = Vector.Max(new Vector<double>(floor), share * new Vector<double>(sizes, i));
            lanes = Vector.Max(lanes, Vector.ConditionalSelect(Vector.IsZero(error), default, Vector.Abs(error) / size));
        }

        double worst = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            worst = Math.Max(worst, lanes[lane]);
        }

        for (; i < errors.Length; i++)
        {
            worst = Math.Max(worst, errors[i] == 0 ? 0 : Math.Abs(errors[i]) / Math.Max(floor, share * sizes[i]));
        }

        return worst;
    }

    /// <summary>
    /// The errors must be small beside the contradiction, and also beside the data: otherwise a problem whose solution is
    /// merely large would pass. The contradiction itself must stand above the rounding of its terms.
    /// </summary>
    private static double CertificateError(
        double[] errors, double[] sizes, double[] norms, double length, double contradiction, double terms) =>
        contradiction > AboveRounding * terms
            ? Math.Max(
                Worst(errors, sizes, contradiction, Math.Max(CertificateAllowance, contradiction / terms)),
                Worst(errors, norms, 0, length))
            : double.PositiveInfinity;

    private void CheckLengths(int x, int s, int z)
    {
        if (x != problem.Variables || s != problem.Rows || z != problem.Rows)
        {
            throw new ArgumentException(
                $"x needs {problem.Variables} entries, and s and z {problem.Rows}; they have {x}, {s} and {z}.");
        }
    }

    /// <summary>Ax + s - weight·b, and the size of its terms.</summary>
    private void SumRows(ReadOnlySpan<double> x, ReadOnlySpan<double> s, double weight)
    {
        double[] errors = rowError, sizes = rowSize, b = problem.RightSide;
        Array.Clear(errors);
        Array.Clear(sizes);
        problem.A.AddProducts<Zero, One, One>(x, errors, sizes, [], [], []);

        // A size that is NaN may be lost here, but its error is then NaN too.
        int i = 0;
        for (; i <= s.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> side = new(b, i), isOff = Vector.IsInfinity(side);
            Vector.AndNot(new Vector<double>(errors, i) + new Vector<double>(s[i..]) - (weight * side), isOff).CopyTo(errors, i);
            Vector.AndNot(Vector.MaxNative(new(sizes, i), weight * Vector.Abs(side)), isOff).CopyTo(sizes, i);
        }

        for (; i < s.Length; i++)
        {
            bool off = double.IsInfinity(b[i]);
            errors[i] = off ? 0 : errors[i] + s[i] - (weight * b[i]);
            sizes[i] = off ? 0 : double.MaxNative(sizes[i], weight * Math.Abs(b[i]));
        }

        ShareWithinCones(rowSize);
    }

    /// <summary>Px + Aᵀz + weight·q, and the size of its terms; an empty x or z counts as zero.</summary>
    /// <returns>xᵀPx, and the size of the terms of xᵀ(Px + q).</returns>
    private (double Curvature, double Terms) SumColumns(ReadOnlySpan<double> x, ReadOnlySpan<double> z, double weight)
    {
        double curvature = 0, terms = 0;
        double[] errors = columnError, sizes = columnSize, q = problem.Cost;
        Array.Clear(errors);
        Array.Clear(sizes);
        if (!x.IsEmpty)
        {
            problem.P.AddProducts<One, Zero, One>([], [], [], x, errors, sizes);
        }

        for (int j = 0; j < x.Length; j++)
        {
            curvature += errors[j] * x[j];
            terms += (Math.Abs(errors[j]) + Math.Abs(q[j])) * Math.Abs(x[j]);
        }

        if (!z.IsEmpty)
        {
            problem.A.AddProducts<One, Zero, One>([], [], [], z, errors, sizes);
        }

        for (int j = 0; j < errors.Length; j++)
        {
            errors[j] += weight * q[j];
            sizes[j] = double.MaxNative(sizes[j], weight * Math.Abs(q[j]));
        }

        return (curvature, terms);
    }

    private (double Value, double Size) RightSideDot(ReadOnlySpan<double> z)
    {
        ReadOnlySpan<double> b = problem.B;
        Vector<double> values = default, sizes = default;
        int i = 0;
        for (; i <= z.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> dual = new(z[i..]), terms = Vector.AndNot(new Vector<double>(b[i..]) * dual, Vector.IsZero(dual));
            values += terms;
            sizes += Vector.Abs(terms);
        }

        double value = Vector.Sum(values), size = Vector.Sum(sizes);
        for (; i < z.Length; i++)
        {
            double term = z[i] == 0 ? 0 : b[i] * z[i];
            value += term;
            size += Math.Abs(term);
        }

        return (value, size);
    }

    /// <summary>
    /// By how much x itself misses a row, in the row's own units; an inequality that only its slack misses holds. The plain
    /// violation counts the linear rows alone, and only where the miss stands above the rounding of their terms.
    /// </summary>
    private (int Row, double Amount, double Plain) LargestViolation(ReadOnlySpan<double> s)
    {
        double[] errors = rowError, sizes = rowSize;
        double largest = 0, plain = 0;
        int row = -1, i = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            (bool isOrthant, bool isLinear) = (cone.IsOrthant, cone.IsSeparable);
            for (int end = i + cone.Dimension; i < end; i++)
            {
                double amount = isOrthant ? errors[i] - s[i] : Math.Abs(errors[i] - (isLinear ? s[i] : 0));
                if (amount > plain)
                {
                    row = amount > largest ? i : row;
                    largest = double.MaxNative(largest, amount);
                    plain = isLinear && amount > AboveRounding * sizes[i] ? amount : plain;
                }
            }
        }

        return (row, largest, plain);
    }

    private void FindNorms()
    {
        SparseMatrix a = problem.A;
        Array.Clear(rowNorm);
        for (int j = 0, p = 0; j < a.Columns; j++)
        {
            for (columnNorm[j] = 0; p < a.Starts[j + 1]; p++)
            {
                columnNorm[j] = Math.Max(columnNorm[j], Math.Abs(a.Entries[p]));
                rowNorm[a.Indices[p]] = Math.Max(rowNorm[a.Indices[p]], Math.Abs(a.Entries[p]));
            }
        }
    }

    /// <summary>The rows of a cone that does not separate are one constraint, and share the largest of their sizes.</summary>
    private void ShareWithinCones(Span<double> sizes)
    {
        foreach (Cone cone in problem.ConeArray)
        {
            if (!cone.IsSeparable)
            {
                sizes[..cone.Dimension].Fill(Vectors.MaxAbs(sizes[..cone.Dimension]));
            }

            sizes = sizes[cone.Dimension..];
        }
    }

    /// <summary>The largest distance from a cone, relative to the floor or to the vector's own size in that cone.</summary>
    private double ConeError(ReadOnlySpan<double> vector, bool dual, double floor, ReadOnlySpan<double> partner = default)
    {
        double worst = 0;
        for (int k = 0, at = 0; k < distances.Length; at += problem.ConeArray[k++].Dimension)
        {
            Cone cone = problem.ConeArray[k];
            ReadOnlySpan<double> own = vector.Slice(at, cone.Dimension);
            double distance = Distance(k, own, partner.IsEmpty ? [] : partner.Slice(at, own.Length), dual);
            if (distance > 0)
            {
                worst = Math.Max(worst, distance / Math.Max(floor, cone.IsSeparable ? 0 : Vectors.MaxAbs(own)));
            }
        }

        return worst;
    }
}
