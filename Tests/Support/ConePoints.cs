using Dikin.Cones;

namespace Dikin.Tests.Support;

/// <summary>Points of the built-in cones, from their definitions alone.</summary>
internal static class ConePoints
{
    /// <summary>One cone of each kind, by a number from 0 to <see cref="Kinds"/>.</summary>
    public const int Kinds = 10;

    public static Cone RandomCone(int kind, Random random) => kind switch
    {
        0 => new ZeroCone(random.Next(1, 4)),
        1 => new NonnegativeCone(random.Next(1, 8)),
        2 => new SecondOrderCone(random.Next(2, 6)),
        3 => new SecondOrderCone(random.Next(7, 20)),
        4 => new RotatedSecondOrderCone(random.Next(3, 9)),
        5 => new SemidefiniteCone(random.Next(2, 6)),
        6 => new ExponentialCone(),
        7 => new DualExponentialCone(),
        8 => new PowerCone(Weights(random), random.Next(1, 3)),
        _ => new DualPowerCone(Weights(random), random.Next(1, 3)),
    };

    /// <summary>s ∈ K and z ∈ K* with sᵀz = 0.</summary>
    public static (double[] S, double[] Z) Complementary(Cone cone, Random random)
    {
        int n = cone.Dimension;
        (double[] s, double[] z) = cone switch
        {
            ZeroCone => (new double[n], random.Normals(n)),
            NonnegativeCone => Orthant(random.Normals(n)),
            SecondOrderCone => Lorentz(random.Normals(n - 1)),
            RotatedSecondOrderCone => Rotated(random.Normals(n - 2), random.Between(0.5, 2)),
            SemidefiniteCone matrices => Matrices(matrices.Order, random),
            ExponentialCone => Exponential(random.Between(-1.5, 1.5)),
            DualExponentialCone => Swap(Exponential(random.Between(-1.5, 1.5))),
            PowerCone power => Power(power.Weights.ToArray(), power.NormDimension, random),
            DualPowerCone power => Swap(Power(power.Weights.ToArray(), power.NormDimension, random)),
            InfinityNormCone => Box(random.Normals(n - 1)),
            OneNormCone => Swap(Box(random.Normals(n - 1))),
            _ => throw new ArgumentException("Unknown cone."),
        };
        return (s.Times(random.Between(0.5, 2)), z.Times(random.Between(0.5, 2)));
    }

    /// <summary>A point inside K and one inside K*, as sums of many boundary points.</summary>
    public static (double[] S, double[] Z) Interior(Cone cone, Random random)
    {
        const int Terms = 30;
        (double[] s, double[] z) = (new double[cone.Dimension], new double[cone.Dimension]);
        for (int k = 0; k < Terms; k++)
        {
            (double[] moreS, double[] moreZ) = Complementary(cone, random);
            (s, z) = (s.Plus(1.0 / Terms, moreS), z.Plus(1.0 / Terms, moreZ));
        }

        return (s, z);
    }

    private static double[] Weights(Random random) =>
        [.. Enumerable.Range(0, random.Next(2, 5)).Select(_ => random.Between(0.2, 2))];

    private static (double[], double[]) Swap((double[] S, double[] Z) pair) => (pair.Z, pair.S);

    private static (double[], double[]) Orthant(double[] v) =>
        ([.. v.Select(x => x > 0 ? x + 0.1 : 0)], [.. v.Select(x => x > 0 ? 0 : 0.1 - x)]);

    private static (double[], double[]) Lorentz(double[] v) =>
        ([Math.Sqrt(v.Dot(v)), .. v], [Math.Sqrt(v.Dot(v)), .. v.Times(-1)]);

    private static (double[], double[]) Rotated(double[] v, double head) =>
        ([head, v.Dot(v) / (2 * head), .. v], [v.Dot(v) / (2 * head), head, .. v.Times(-1)]);

    private static (double[], double[]) Box(double[] v)
    {
        double[] held = [.. v.Select(x => Math.Clamp(x, -0.6, 0.6))], excess = held.Plus(-1, v);
        return ([0.6, .. held], [excess.Sum(Math.Abs), .. excess]);
    }

    private static (double[], double[]) Exponential(double t) => ([t, 1, Math.Exp(t)], [-1, t - 1, Math.Exp(-t)]);

    private static (double[], double[]) Power(double[] weights, int normDimension, Random random)
    {
        double[] x = [.. weights.Select(_ => random.Between(0.5, 2))], y = random.Normals(normDimension);
        double mean = Math.Exp(weights.Dot(x.Select(entry => Math.Log(entry))));
        y = y.Times(1 / Math.Sqrt(y.Dot(y)));
        return ([.. x, .. y.Times(mean)], [.. weights.Zip(x, (weight, entry) => weight * mean / entry), .. y.Times(-1)]);
    }

    private static (double[], double[]) Matrices(int order, Random random)
    {
        var basis = new List<double[]>();
        (double[] s, double[] z) = (new double[order * (order + 1) / 2], new double[order * (order + 1) / 2]);
        for (int k = 0, rank = random.Next(1, order); k < order; k++)
        {
            double[] v = basis.Aggregate(random.Normals(order), (rest, unit) => rest.Plus(-rest.Dot(unit), unit));
            basis.Add(v = v.Times(1 / Math.Sqrt(v.Dot(v))));
            double eigenvalue = random.Between(0.5, 2);
            for (int j = 0, at = 0; j < order; j++)
            {
                for (int i = j; i < order; i++)
                {
                    (k < rank ? s : z)[at++] += eigenvalue * v[i] * v[j] * (i == j ? 1 : Math.Sqrt(2));
                }
            }
        }

        return (s, z);
    }
}
