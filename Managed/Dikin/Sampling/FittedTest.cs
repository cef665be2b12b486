using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dikin.Sampling;

/// <summary>
/// The test of a set's fitted cone, in the set's own units: (t, v) is inside if t > 0 and centre + radii·v/t is in the set.
/// </summary>
internal sealed class FittedTest(IBatchMembershipTest set, double[] centre, double[] radii)
    : IBatchMembershipTest, IMembershipTest
{
    [SkipLocalsInit]
    public bool Contains(ReadOnlySpan<double> point)
    {
        if (!(point[0] > 0))
        {
            return false;
        }

        int copies = set is IMembershipTest ? 1 : PointBatch.Least;
        Span<double> x = stackalloc double[centre.Length * copies];
        for (int i = 0; i < centre.Length; i++)
        {
            x.Slice(i * copies, copies).Fill(centre[i] + (radii[i] * (point[i + 1] * (1 / point[0]))));
        }

        return TensorPrimitives.IsFiniteAll<double>(x)
            && (set is IMembershipTest pointwise ? pointwise.Contains(x) : (set.Contains(new PointBatch(x, copies)) & 1) != 0);
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Contains(PointBatch points)
    {
        int count = points.Count;
        Span<double> x = stackalloc double[centre.Length * count];
        ulong positive = 0;
        for (int k = 0; k < count; k += Vector256<double>.Count)
        {
            // Where t is not positive the set is shown its centre, so that it only ever sees finite points.
            var t = Vector256.Create(points[0][k..]);
            var above = Vector256.GreaterThan(t, Vector256<double>.Zero);
            Vector256<double> inverse = (Vector256<double>.One / t) & above;
            positive |= (ulong)above.ExtractMostSignificantBits() << k;
            for (int i = 0, at = k; i < centre.Length; i++, at += count)
            {
                Vector256<double> v = Vector256.Create(points.Coordinates.Slice(at + count, Vector256<double>.Count)) * inverse;
                (Vector256.Create(centre[i]) + (radii[i] * v)).CopyTo(x.Slice(at, Vector256<double>.Count));
            }
        }

        return positive & set.Contains(new PointBatch(x, count));
    }
}
