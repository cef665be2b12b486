namespace Dikin.Sampling;

/// <summary>Runs a test of single points over a batch.</summary>
internal sealed class PointwiseTest<TTest>(TTest test) : IBatchMembershipTest, IMembershipTest
    where TTest : IMembershipTest
{
    public bool Contains(ReadOnlySpan<double> point) => test.Contains(point);

    public ulong Contains(PointBatch points)
    {
        int n = points.Dimension, count = points.Count;
        ReadOnlySpan<double> coordinates = points.Coordinates;
        Span<double> point = stackalloc double[n];
        ulong inside = 0;
        for (int k = 0; k < count; k++)
        {
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = coordinates[(i * count) + k];
            }

            inside |= (test.Contains(point) ? 1UL : 0UL) << k;
        }

        return inside;
    }
}

/// <summary>A lambda as a test.</summary>
internal readonly struct DelegateTest(Func<ReadOnlySpan<double>, bool> contains) : IMembershipTest
{
    public bool Contains(ReadOnlySpan<double> point) => contains(point);
}
