using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// The bounded section {s ∈ K : d·s = 1} of a cone, and the way to its test. The coordinates of a point are the entries of s
/// but one, the pivot, which d·s = 1 fixes. For the cone of a set, they are the set's own.
/// </summary>
internal sealed class Slice
{
    private const double Roundoff = 1.1e-16;

    private readonly Oracle oracle;
    private readonly Action<int> spend;
    private readonly double[] dual, others, entries;
    private readonly int pivot;
    private double[]? lanes;

    /// <summary>1 for a set, whose test does not see the first entry, t.</summary>
    private readonly int hidden;

    private Slice(IBatchMembershipTest test, double[] dual, int pivot, int hidden, Action<int> spend)
    {
        oracle = new Oracle(test, dual.Length - hidden);
        this.dual = dual;
        this.pivot = pivot;
        this.hidden = hidden;
        this.spend = spend;
        others = WithoutPivot(dual);
        entries = new double[dual.Length];
        GivesPlanes = test is ISeparatingTest;
        GivesValues = test is IValuedTest;
        Lanes = test is IMembershipTest || GivesPlanes ? 1 : 64;
    }

    public int Dimension => others.Length;

    /// <summary>The vector d.</summary>
    public ReadOnlySpan<double> Dual => dual;

    public bool GivesPlanes { get; }

    public bool GivesValues { get; }

    /// <summary>The most points that the test takes at once.</summary>
    public int Lanes { get; }

    /// <summary>The slice t = 1 of the cone of a set.</summary>
    /// <param name="test">The set's test.</param>
    /// <param name="dimension">The set's dimension.</param>
    /// <param name="spend">Told of the calls before they are made. It may throw to prevent them.</param>
    public static Slice OfSet(IBatchMembershipTest test, int dimension, Action<int> spend) =>
        new(test, [1, .. new double[dimension]], pivot: 0, hidden: 1, spend);

    /// <summary>The slice of a cone through its interior point, across its dual interior point.</summary>
    public static Slice OfCone(IBatchMembershipTest test, double[] interior, double[] dualInterior, Action<int> spend)
    {
        double[] dual = new double[interior.Length], terms = new double[interior.Length];
        Vectors.Scale(1 / Vectors.Dot(interior, dualInterior), dualInterior, dual);
        Vectors.Multiply(dual, interior, terms);
        return new(test, dual, TensorPrimitives.IndexOfMax<double>(terms), hidden: 0, spend);
    }

    public double[] WithoutPivot(ReadOnlySpan<double> s) => [.. s[..pivot], .. s[(pivot + 1)..]];

    /// <summary>The s with these coordinates and with d·s = level.</summary>
    public void Lift(ReadOnlySpan<double> point, double level, Span<double> s)
    {
        point[..pivot].CopyTo(s);
        point[pivot..].CopyTo(s[(pivot + 1)..]);
        s[pivot] = (level - Vectors.Dot(others, point)) / dual[pivot];
    }

    /// <summary>z·s on the slice, as an affine function of the coordinates.</summary>
    public (double Constant, double[] Slope) Restrict(ReadOnlySpan<double> z)
    {
        double constant = z[pivot] / dual[pivot];
        double[] slope = WithoutPivot(z);
        Vectors.AddScaled(-constant, others, slope);
        return (constant, slope);
    }

    /// <summary>How far the rounding of s moves it across a plane through the point, in the units of the normal.</summary>
    public double Rounding(ReadOnlySpan<double> normal, ReadOnlySpan<double> point)
    {
        double own = 0, ofPivot = 0;
        for (int i = 0; i < point.Length; i++)
        {
            own += Math.Abs(normal[i] * point[i]);
            ofPivot += Math.Abs(others[i] * point[i]);
        }

        return Roundoff * (1 + own + (ofPivot * Math.Abs(Vectors.Dot(normal, point))));
    }

    public bool Contains(ReadOnlySpan<double> point) => oracle.Contains(Show(point));

    public double Value(ReadOnlySpan<double> point) => oracle.Value(Show(point));

    /// <summary>Null if the point is accepted, and otherwise a plane with normal·w ≤ level on the slice.</summary>
    public (double[] Normal, double Level)? Separate(ReadOnlySpan<double> point)
    {
        double[] plane = new double[dual.Length];
        if (oracle.Separate(Show(point), plane.AsSpan(hidden), out double bound))
        {
            return null;
        }

        plane[0] -= hidden * bound;
        (double constant, double[] slope) = Restrict(plane);
        return (slope, -constant);
    }

    /// <summary>Bit k tells whether point k is accepted. Spare lanes repeat the last point, and are not counted.</summary>
    public ulong Contains(ReadOnlySpan<double[]> points)
    {
        spend(points.Length);
        int count = (points.Length + PointBatch.Least - 1) / PointBatch.Least * PointBatch.Least;
        lanes ??= new double[oracle.Dimension * Lanes];
        for (int k = 0; k < count; k++)
        {
            Lift(points[Math.Min(k, points.Length - 1)], 1, entries);
            for (int i = 0; i < oracle.Dimension; i++)
            {
                lanes[(i * count) + k] = entries[hidden + i];
            }
        }

        return oracle.Contains(new PointBatch(lanes.AsSpan(0, oracle.Dimension * count), count));
    }

    private ReadOnlySpan<double> Show(ReadOnlySpan<double> point)
    {
        spend(1);
        Lift(point, 1, entries);
        return entries.AsSpan(hidden);
    }
}
