using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>Minimize ½xᵀPx + qᵀx + constant subject to Ax + s = b, with s in a product of cones. Immutable.</summary>
public sealed class Problem
{
    /// <summary>From this length on, a b that is mostly zeros, as that of a large semidefinite cone is, is kept sparse.</summary>
    private const int LongRightSide = 1 << 20;

    /// <summary>b as one column. It counts only until something asks for the dense vector.</summary>
    private readonly SparseMatrix? sparseRightSide;

    private double[]? rightSide;

    /// <summary>Checks the data and copies the vectors.</summary>
    /// <param name="q">The linear cost, one entry for each variable.</param>
    /// <param name="a">The constraint matrix, one column for each variable.</param>
    /// <param name="b">The right side. In a row of a <see cref="NonnegativeCone"/>, +∞ switches the row off.</param>
    /// <param name="cones">The cones, which take the rows in order.</param>
    /// <param name="p">The positive semidefinite quadratic cost, with both triangles; null for none.</param>
    /// <param name="constant">A constant added to the objective.</param>
    /// <exception cref="ArgumentException">Sizes disagree, a number is not finite, or P is not symmetric.</exception>
    public Problem(
        ReadOnlySpan<double> q, SparseMatrix a, ReadOnlySpan<double> b, IEnumerable<Cone> cones, SparseMatrix? p = null,
        double constant = 0)
        : this(p ?? SparseMatrix.Zero(q.Length, q.Length), q.ToArray(), a, b.Length, [.. cones], constant)
    {
        bool staysSparse = b.Length >= LongRightSide && ConeArray.Any(cone => cone is SemidefiniteCone)
            && b.Count(0.0) > b.Length / 2;
        sparseRightSide = staysSparse ? ColumnOf(b) : null;
        rightSide = staysSparse ? null : b.ToArray();
        ProblemChecks.Check(this);
    }

    /// <summary>Takes over data that is known to be sound.</summary>
    internal Problem(SparseMatrix p, double[] q, SparseMatrix a, double[] b, Cone[] cones, double constant)
        : this(p, q, a, b.Length, cones, constant) => rightSide = b;

    /// <summary>The same with b as one sparse column.</summary>
    internal Problem(SparseMatrix p, double[] q, SparseMatrix a, SparseMatrix b, Cone[] cones, double constant)
        : this(p, q, a, b.Rows, cones, constant) => sparseRightSide = b;

    private Problem(SparseMatrix p, double[] q, SparseMatrix a, int rows, Cone[] cones, double constant)
    {
        P = p;
        Cost = q;
        A = a;
        Rows = rows;
        ConeArray = cones;
        Constant = constant;
    }

    /// <summary>The quadratic cost, with both triangles; without entries if the objective is linear.</summary>
    public SparseMatrix P { get; }

    /// <summary>The linear cost.</summary>
    public ReadOnlySpan<double> Q => Cost;

    /// <summary>The constraint matrix.</summary>
    public SparseMatrix A { get; }

    /// <summary>The right side.</summary>
    public ReadOnlySpan<double> B => RightSide;

    /// <summary>The cones, in the order of the rows.</summary>
    public IReadOnlyList<Cone> Cones => ConeArray;

    /// <summary>The objective's constant term.</summary>
    public double Constant { get; internal set; }

    /// <summary>The length of x.</summary>
    public int Variables => Cost.Length;

    /// <summary>The length of s and of z.</summary>
    public int Rows { get; }

    internal double[] Cost { get; }

    internal double[] RightSide => rightSide ?? Densify();

    internal Cone[] ConeArray { get; }

    internal Problem WithCones(Converter<Cone, Cone> replace) =>
        new(P, Cost, A, RightSide, Array.ConvertAll(ConeArray, replace), Constant);

    /// <summary>The nonzeros of b. Unlike <see cref="RightSide"/>, this never takes memory for each row.</summary>
    internal SparseMatrix RightSideColumn() => rightSide is { } dense ? ColumnOf(dense) : sparseRightSide!;

    private static SparseMatrix ColumnOf(ReadOnlySpan<double> b)
    {
        var rows = new List<int>();
        var entries = new List<double>();
        for (int i = 0; i < b.Length; i++)
        {
            if (b[i] != 0)
            {
                rows.Add(i);
                entries.Add(b[i]);
            }
        }

        return new SparseMatrix(b.Length, 1, [0, rows.Count], [.. rows], [.. entries]);
    }

    private double[] Densify()
    {
        double[] dense = MemoryGuard.Allocate(Rows, "The right side b, with all its zeros,");
        sparseRightSide!.MultiplyAdd(1, [1], dense);
        return Interlocked.CompareExchange(ref rightSide, dense, null) ?? dense;
    }
}
