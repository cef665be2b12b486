using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>Minimize ½xᵀPx + qᵀx + constant subject to Ax + s = b, with s in a product of cones. Immutable.</summary>
public sealed class Problem
{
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
        : this(p ?? SparseMatrix.Zero(q.Length, q.Length), q.ToArray(), a, b.ToArray(), [.. cones], constant)
    {
        ProblemChecks.Check(this);
    }

    /// <summary>Takes over data that is known to be sound.</summary>
    internal Problem(SparseMatrix p, double[] q, SparseMatrix a, double[] b, Cone[] cones, double constant)
    {
        P = p;
        Cost = q;
        A = a;
        RightSide = b;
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
    public int Rows => RightSide.Length;

    internal double[] Cost { get; }

    internal double[] RightSide { get; }

    internal Cone[] ConeArray { get; }

    internal Problem WithCones(Converter<Cone, Cone> replace) =>
        new(P, Cost, A, RightSide, Array.ConvertAll(ConeArray, replace), Constant);
}
