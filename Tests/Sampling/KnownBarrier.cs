using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Sampling;

namespace Dikin.Tests.Sampling;

/// <summary>A cone whose universal barrier has a closed form (Schurr 5.2.3), with a z away from the centre.</summary>
internal sealed record KnownBarrier(MembershipCone Cone, double[] Z, Func<double[], double> Value)
{
    public static readonly string[] Names = ["orthant", "second-order", "semidefinite", "l1"];

    public static MembershipCone Orthant(int n)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, n)];
        return new MembershipCone(u => TensorPrimitives.Min(u) > 0, ones, ones);
    }

    public static KnownBarrier Named(string name) => name switch
    {
        "orthant" => new(Orthant(4), [1, 0.5, 2, 1.5], z => -z.Sum(Math.Log)),
        "second-order" => new(
            (MembershipCone)SampledCones.ByMembership(new SecondOrderCone(5)),
            [2, 0.5, -0.7, 0.2, 0.4],
            z => -2.5 * Math.Log((z[0] * z[0]) - z.Skip(1).Sum(x => x * x))),
        "semidefinite" => new(
            (MembershipCone)SampledCones.ByMembership(new SemidefiniteCone(3)),
            [2, 0.5, -0.3, 1, 0.4, 1.5],
            z => -2 * Math.Log((z[0] * z[3] * z[5]) + (z[1] * z[2] * z[4] / Math.Sqrt(2))
                - (((z[0] * z[4] * z[4]) + (z[3] * z[2] * z[2]) + (z[5] * z[1] * z[1])) / 2))),
        _ => new(
            new MembershipCone(u => u[0] > Math.Abs(u[1]) + Math.Abs(u[2]) + Math.Abs(u[3]), [1, 0, 0, 0], [1, 0, 0, 0]),
            [1, 0.3, -0.5, 0.1],
            z => (2 * Math.Log(z[0])) - z.Skip(1).Sum(x => Math.Log((z[0] * z[0]) - (x * x)))),
    };

    /// <summary>The errors of a cloud's gradient and Hessian, both in its own local norm.</summary>
    public (double Gradient, double Hessian) Errors(Cloud cloud)
    {
        const double H = 1e-3;
        int n = Z.Length;
        double[] b = cloud.Whitening.Data.ToArray();

        // F along the columns of B⁻ᵀ has the whitened gradient, and the identity for a Hessian, if the cloud is exact.
        double At(int i, double s, int j, double t)
        {
            double[] step = new double[n];
            step[i] += s;
            step[j] += t;
            for (int row = n - 1; row >= 0; row--)
            {
                double later = Enumerable.Range(row + 1, n - row - 1).Sum(k => b[k + (row * n)] * step[k]);
                step[row] = (step[row] - later) / b[row * (n + 1)];
            }

            return Value([.. Z.Zip(step, (z, dz) => z + dz)]);
        }

        double gradient = 0, hessian = 0;
        for (int i = 0; i < n; i++)
        {
            gradient += Math.Pow(((At(i, H, i, 0) - At(i, -H, i, 0)) / (2 * H)) - cloud.WhitenedGradient[i], 2);
            for (int j = 0; j < n; j++)
            {
                double second = (At(i, H, j, H) - At(i, H, j, -H) - At(i, -H, j, H) + At(i, -H, j, -H)) / (4 * H * H);
                hessian += Math.Pow(second - (i == j ? 1 : 0), 2);
            }
        }

        return (Math.Sqrt(gradient), Math.Sqrt(hessian));
    }
}
