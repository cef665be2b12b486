using System.Numerics.Tensors;

namespace Dikin.Sampling;

/// <summary>The one way to a membership test: counts the calls and names the test when it throws.</summary>
internal sealed class Oracle(IBatchMembershipTest test, int dimension, CallMeter? meter = null)
{
    private double[]? copies;

    public int Dimension { get; } = dimension;

    public long Calls { get; set; }

    /// <summary>The same test with a count of its own, for another thread.</summary>
    public Oracle Fork() => new(test, Dimension, meter);

    public bool Contains(ReadOnlySpan<double> point)
    {
        if (!TensorPrimitives.IsFiniteAll(point))
        {
            return false;
        }

        Count(1);
        try
        {
            return test is IMembershipTest pointwise ? pointwise.Contains(point) : (test.Contains(Repeat(point)) & 1) != 0;
        }
        catch (Exception cause)
        {
            throw new MembershipTestException(Dimension, cause);
        }
    }

    /// <summary>Tests one group of a <see cref="PointSet"/>.</summary>
    public uint ContainsGroup(ReadOnlySpan<double> group) => (uint)Contains(new PointBatch(group, PointSet.Lanes));

    public ulong Contains(PointBatch points)
    {
        Count(points.Count);
        try
        {
            return test.Contains(points);
        }
        catch (Exception cause)
        {
            throw new MembershipTestException(Dimension, cause);
        }
    }

    /// <summary>For an <see cref="IValuedTest"/>, its function.</summary>
    public double Value(ReadOnlySpan<double> point)
    {
        Count(1);
        try
        {
            return ((IValuedTest)test).Value(point);
        }
        catch (Exception cause)
        {
            throw new MembershipTestException(Dimension, cause);
        }
    }

    /// <summary>For an <see cref="ISeparatingTest"/>, its answer and its plane.</summary>
    public bool Separate(ReadOnlySpan<double> point, Span<double> normal, out double bound)
    {
        Count(1);
        try
        {
            return ((ISeparatingTest)test).Separate(point, normal, out bound);
        }
        catch (Exception cause)
        {
            throw new MembershipTestException(Dimension, cause);
        }
    }

    /// <summary>
    /// How far one can go from a point, both ways along one axis, to within a factor of two and up to the point's largest
    /// entry. 0 if the point cannot be told from the boundary.
    /// </summary>
    public double Reach(ReadOnlySpan<double> point, int axis)
    {
        double[] trial = point.ToArray();
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(point));
        double least = Math.Max(1e-14 * Math.Abs(point[axis]), 1e-30 * largest);
        for (double reach = largest; reach > least; reach /= 2)
        {
            trial[axis] = point[axis] + reach;
            if (Contains(trial))
            {
                trial[axis] = point[axis] - reach;
                if (Contains(trial))
                {
                    return reach;
                }
            }
        }

        return 0;
    }

    private void Count(int calls)
    {
        Calls += calls;
        meter?.Spend(calls);
    }

    private PointBatch Repeat(ReadOnlySpan<double> point)
    {
        copies ??= new double[Dimension * PointBatch.Least];
        for (int i = 0; i < point.Length; i++)
        {
            copies.AsSpan(i * PointBatch.Least, PointBatch.Least).Fill(point[i]);
        }

        return new PointBatch(copies, PointBatch.Least);
    }
}
