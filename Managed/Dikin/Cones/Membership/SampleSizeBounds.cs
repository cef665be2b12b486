using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>
/// How large a fixed sample must be at one point, by section 5.4.4 of Schurr's thesis, with the moments that it needs taken
/// from a pilot sample. The thesis asks for the largest of its three sizes.
/// </summary>
public sealed record SampleSizeBounds
{
    private SampleSizeBounds()
    {
    }

    /// <summary>N₁ of (5.4.43), which bounds the gradient's error.</summary>
    public double ForGradient { get; private init; }

    /// <summary>N₂ of (5.4.44), which bounds the Hessian's error.</summary>
    public double ForHessian { get; private init; }

    /// <summary>N_ξ of (5.4.33), from which on the errors are close enough to being normal.</summary>
    public double ForNormality { get; private init; }

    /// <summary>The probability (5.4.35) with which the bounds hold.</summary>
    public double Probability { get; private init; }

    /// <summary>The size at which the errors that the pilot sample shows would meet the limits. It proves nothing.</summary>
    public double Observed { get; private init; }

    /// <summary>
    /// Evaluates the bounds. They are only as good as the pilot, which should not be far below <see cref="Observed"/>.
    /// </summary>
    /// <param name="cone">The cone, of dimension at least 3.</param>
    /// <param name="z">A point strictly inside the dual cone.</param>
    /// <param name="limit">The errors to be met, each between 0 and 1.</param>
    /// <param name="pilot">The size of the pilot sample; at least 1000.</param>
    /// <param name="omega">Ω, a solve's iterations over √n; at least 50.</param>
    /// <param name="seed">The seed of the pilot sample.</param>
    /// <exception cref="ArgumentException">An argument is out of range, or rejection cannot sample the cone.</exception>
    public static SampleSizeBounds Estimate(
        MembershipCone cone, ReadOnlySpan<double> z, DerivativeErrors limit, int pilot = 100_000, double omega = 50, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(cone);
        ArgumentOutOfRangeException.ThrowIfLessThan(pilot, SphereSample.LeastSize);
        ArgumentOutOfRangeException.ThrowIfLessThan(omega, 50);
        int n = cone.Dimension;
        if (n < 3 || z.Length != n || limit is not { Gradient: > 0 and < 1, Hessian: > 0 and < 1 })
        {
            throw new ArgumentException(
                "The bounds need a cone of dimension at least 3, a z as long, and limits between 0 and 1.");
        }

        PointSet points = SphereSample.Draw(new Oracle(cone.Test, n), pilot, new RandomStream((ulong)seed), () => false)!;
        double[] hessian = new double[n * n], values = new double[n];
        var kernels = DenseKernels.Create();
        if (!MonteCarloSums.Create(n).Evaluate(points, z, values, new MatrixView(hessian, n, n))
            || !kernels.SymmetricEigen(new MatrixView(hessian, n, n), values, wantVectors: false) || !(values[0] > 0))
        {
            throw new ArgumentException("z is not strictly inside the dual cone.", nameof(z));
        }

        (double[] deviations, double xi) = Moments(points, z);
        double least = values[0], ell = 0.08 * omega * Math.Sqrt(Math.Log(n)), inValue = ell * deviations[0];
        double inGradient = 2 * ell * Vectors.Norm(deviations.AsSpan(1, n)) / Math.Sqrt(least);
        kernels.SymmetricEigen(new MatrixView(deviations.AsSpan(1 + n), n, n), values, wantVectors: false);
        double alpha1 = (2 * ell * values[^1] / least) + (2 * Math.Sqrt(n) * inGradient), alpha2 = inGradient * inGradient;
        double inHessian = (alpha1 + Math.Sqrt((alpha1 * alpha1) + (4 * limit.Hessian * alpha2))) / 2;
        return new SampleSizeBounds
        {
            ForGradient = Math.Pow((inGradient / limit.Gradient) + inValue, 2),
            ForHessian = Math.Pow((inHessian / limit.Hessian) + inValue, 2),
            ForNormality = Math.Pow(2 * Math.Pow(n, 4) * ell * xi, 2),
            Probability = 1 - (((6 / Math.Pow(n, 4)) + (11 / Math.Pow(n, 6))) / omega),
            Observed = points.Count * Math.Pow(new BatchErrors(n).Estimate(points, points.Groups, z).Over(limit), 2),
        };
    }

    /// <summary>
    /// For f = (z·y)⁻ⁿ, the entries of its gradient and those of its Hessian's lower triangle: the standard deviations over
    /// the mean of f, and the Berry-Esseen sum ξ of (5.4.32).
    /// </summary>
    private static (double[] Deviations, double Xi) Moments(PointSet points, ReadOnlySpan<double> z)
    {
        int n = points.Dimension, count = points.Count, length = 1 + n + (n * n);
        double[] heights = new double[count], terms = new double[length], means = new double[length];
        double[] squares = new double[length], cubes = new double[length];
        for (int k = 0; k < count; k++)
        {
            for (int i = 0; i < n; i++)
            {
                heights[k] += z[i] * points[k, i];
            }
        }

        double lowest = heights.Min();
        for (int k = 0; k < count; k++)
        {
            Vectors.AddScaled(1.0 / count, TermsAt(k), means);
        }

        for (int k = 0; k < count; k++)
        {
            TermsAt(k);
            for (int e = 0; e < length; e++)
            {
                double off = Math.Abs(terms[e] - means[e]) / means[0];
                (squares[e], cubes[e]) = (squares[e] + (off * off / count), cubes[e] + (off * off * off / count));
            }
        }

        double xi = 1.531 * squares.Zip(cubes, (square, cube) => square > 0 ? cube / Math.Pow(square, 1.5) : 0).Sum();
        return (Array.ConvertAll(squares, Math.Sqrt), xi);

        double[] TermsAt(int k)
        {
            double t = heights[k], f = terms[0] = Math.Pow(lowest / t, n);
            for (int j = 0; j < n; j++)
            {
                terms[1 + j] = -n * f * points[k, j] / t;
                for (int i = j; i < n; i++)
                {
                    terms[1 + n + i + (j * n)] = n * (n + 1) * f * points[k, i] * points[k, j] / (t * t);
                }
            }

            return terms;
        }
    }
}
