using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>The copositive test with its planes: a v ≥ 0 with vᵀXv ≤ 0 gives the normal -vvᵀ.</summary>
internal sealed unsafe class CopositivePlanes(int order) : ISeparatingTest
{
    private readonly LaneTest<CopositiveTest> lanes = new(new(order), LaneKernels.BestWidth);

    public ulong Contains(PointBatch points) => lanes.Contains(points);

    public bool Separate(ReadOnlySpan<double> point, Span<double> normal, out double bound)
    {
        int count = Simd128.Count;
        double* copies = stackalloc double[point.Length * count], v = stackalloc double[order + 1];
        for (int k = 0; k < point.Length * count; k++)
        {
            copies[k] = point[k / count];
        }

        v[order] = double.PositiveInfinity;
        bool inside = new CopositiveTest(order, v).Contains<Simd128>(copies, count, point.Length) != 0;
        for (int i = 0, at = 0; i < order && !inside; i++)
        {
            for (int j = i; j < order; j++)
            {
                normal[at++] = -v[i] * v[j] * (i == j ? 1 : Math.Sqrt(2));
            }
        }

        bound = 0;
        return inside;
    }
}
