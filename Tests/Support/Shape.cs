using System.Numerics;
using System.Runtime.CompilerServices;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Tests.Support;

/// <summary>A membership cone with a complementary pair: s ∈ K and z ∈ K* with sᵀz = 0.</summary>
internal sealed record Shape(MembershipCone Cone, double[] S, double[] Z)
{
    private delegate Vector<double> Margin(PointBatch points, int first);

    public static Shape Orthant(int n, Random random)
    {
        double[] v = random.Normals(n), ones = [.. v.Select(_ => 1.0)];
        var test = new MarginTest((points, k) =>
        {
            Vector<double> least = new(points[0][k..]);
            for (int i = 1; i < n; i++)
            {
                least = Vector.MinNative(least, new(points[i][k..]));
            }

            return least;
        });
        return new(new(test, ones, ones), [.. v.Select(x => x > 0 ? x + 0.1 : 0)], [.. v.Select(x => x > 0 ? 0 : 0.1 - x)]);
    }

    /// <summary>t ≥ ‖x‖ₚ, with p from 1 to 6 in quarters, which square roots can reach.</summary>
    public static Shape Norm(int n, Random random)
    {
        int quarters = random.Next(3) == 0 ? 4 : random.Next(5, 25);
        double p = quarters / 4.0;
        double[] x = [.. random.Normals(n - 1).Select((entry, i) => p == 1 && i > 0 && entry < 0.5 ? 0 : entry)];
        double t = Math.Pow(x.Sum(entry => Math.Pow(Math.Abs(entry), p)), 1 / p);
        var test = new MarginTest((points, k) =>
        {
            Vector<double> head = new(points[0][k..]), inverse = Vector<double>.One / head, rest = Vector<double>.One;
            for (int i = 1; i < n; i++)
            {
                Vector<double> size = Vector.Abs(new Vector<double>(points[i][k..]) * inverse), power = size;
                for (int whole = 1; whole < quarters / 4; whole++)
                {
                    power *= size;
                }

                power *= (quarters & 2) == 0 ? Vector<double>.One : Vector.SquareRoot(size);
                rest -= (quarters & 1) == 0 ? power : power * Vector.SquareRoot(Vector.SquareRoot(size));
            }

            return Vector.Min(head, rest);
        });
        return new(new(test, Axis(n), Axis(n)), [t, .. x],
            [1, .. x.Select(entry => -Math.Sign(entry) * Math.Pow(Math.Abs(entry) / t, p - 1))]);
    }

    /// <summary>A spike: up to 2n facets meet in a far corner, which is s, and one more cuts off the other end.</summary>
    public static Shape Polytope(int n, Random random)
    {
        double length = Math.Pow(10, random.Between(0, 2));
        double[][] sides = [.. Enumerable.Range(0, random.Next(n, (2 * n) + 1))
            .Select(_ => (double[])[1, -1 / length, .. random.Normals(n - 2)])];
        double[][] facets = [.. sides, [1, 1, .. new double[n - 2]]];
        Shape orthant = Orthant(facets.Length, random);
        var test = new MappedTest(orthant.Cone.Test, facets);
        double[] z =
            sides.Take(random.Next(1, sides.Length + 1)).Aggregate((sum, side) => sum.Plus(random.Between(0.2, 1), side));
        return new(
            new(test, Axis(n), facets.Aggregate((sum, facet) => sum.Plus(1, facet))), [1 / length, 1, .. new double[n - 2]], z);
    }

    public static Shape BuiltIn(Cone cone, Random random)
    {
        (double[] s, double[] z) = ConePoints.Complementary(cone, random);
        return new((MembershipCone)SampledCones.ByMembership(cone), s, z);
    }

    /// <summary>The image under a random rotation, after each axis is stretched or shrunk by up to the given factor.</summary>
    public Shape Skewed(Random random, double stretch)
    {
        double[][] basis = random.Orthonormal(S.Length);
        double[] factors = [.. S.Select(_ => Math.Pow(stretch, random.Between(-1, 1)))];
        double[][] images = [.. basis.Select((v, i) => v.Times(factors[i]))],
            inverse = [.. basis.Select((v, i) => v.Times(1 / factors[i]))];
        static double[] Combine(double[][] vectors, ReadOnlySpan<double> weights) =>
            weights.ToArray().Index().Aggregate(
                new double[vectors.Length], (sum, term) => sum.Plus(term.Item, vectors[term.Index]));

        var cone = new MembershipCone(
            new MappedTest(Cone.Test, inverse), Combine(images, Cone.Interior), Combine(inverse, Cone.DualInterior));
        return new(cone, Combine(images, S), Combine(inverse, Z));
    }

    private static double[] Axis(int n) => [1, .. new double[n - 1]];

    /// <summary>Accepts the points whose margin is positive.</summary>
    private sealed class MarginTest(Margin margin) : IBatchMembershipTest
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ulong Contains(PointBatch points)
        {
            ulong inside = 0;
            for (int k = 0; k < points.Count; k += Vector<double>.Count)
            {
                Vector<long> positive = Vector.GreaterThan(margin(points, k), Vector<double>.Zero);
                for (int lane = 0; lane < Vector<double>.Count; lane++)
                {
                    inside |= (ulong)-positive[lane] << (k + lane);
                }
            }

            return inside;
        }
    }

    /// <summary>Tests the products of a point with some rows.</summary>
    private sealed class MappedTest(IBatchMembershipTest inner, double[][] rows) : IBatchMembershipTest
    {
        private readonly double[] transposed = [.. rows.SelectMany(row => row)];

        [SkipLocalsInit]
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public unsafe ulong Contains(PointBatch points)
        {
            (int n, int count) = (points.Dimension, points.Count);
            double* mapped = stackalloc double[rows.Length * count];
            fixed (double* u = points.Coordinates, matrix = transposed)
            {
                for (int i = 0; i < rows.Length; i++)
                {
                    if (count % 16 == 0)
                    {
                        Multiply<Simd256>(matrix + (i * n), u, mapped + (i * count), n, count);
                    }
                    else
                    {
                        Multiply<Simd128>(matrix + (i * n), u, mapped + (i * count), n, count);
                    }
                }
            }

            return inner.Contains(new PointBatch(new ReadOnlySpan<double>(mapped, rows.Length * count), count));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static unsafe void Multiply<TSimd>(double* row, double* u, double* result, int n, int count)
            where TSimd : struct, ISimd<TSimd>
        {
            for (int k = 0; k < count; k += 4 * TSimd.Count)
            {
                Quad<TSimd> sum = default;
                for (int j = 0; j < n; j++)
                {
                    sum = sum.Plus(row[j], Quad<TSimd>.Load(u + (j * count) + k));
                }

                sum.Store(result + k);
            }
        }
    }
}
