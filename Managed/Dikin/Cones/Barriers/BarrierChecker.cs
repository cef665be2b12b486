using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>Tests a barrier against the identities on which the solver, and its proofs, rely.</summary>
public static class BarrierChecker
{
    /// <summary>
    /// Walks from the barrier's interior point towards the boundary, in random directions, and tests at every step. Returns
    /// each identity that could be tested; a sound barrier keeps them all.
    /// </summary>
    /// <param name="barrier">The barrier.</param>
    /// <param name="walks">The number of walks.</param>
    /// <param name="seed">The seed of the directions.</param>
    public static IReadOnlyList<BarrierIdentity> Check(ConeBarrier barrier, int walks = 10, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(barrier);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(walks);
        var trial = new Trial(barrier, seed);
        for (int walk = 0; walk < walks; walk++)
        {
            trial.Walk();
        }

        return trial.Identities;
    }

    private sealed class Trial(ConeBarrier barrier, int seed)
    {
        /// <summary>Each step can halve the distance to the boundary. After more, rounding in the Hessian would show.</summary>
        private const int Steps = 8;

        private const double Rounding = 1e-6, ShortestDifference = 1e-5;

        private readonly int n = barrier.Dimension;
        private readonly double epsilon1 = barrier.GradientError, epsilon2 = barrier.HessianError;
        private readonly BarrierPoint at = new(barrier, DenseKernels.Create());
        private RandomStream random = new((ulong)seed);

        public List<BarrierIdentity> Identities { get; } = [];

        /// <summary>How much longer a vector can be in the true norm than in the given Hessian's, or the reverse.</summary>
        private double Stretch => 1 / Math.Sqrt(1 - epsilon2);

        public void Walk()
        {
            double[] x = new double[n], cost = [];
            barrier.InteriorPoint(x);
            bool going = Require("The interior test accepts the interior point", IsInterior(x));
            for (int step = 0; going && step < Steps; step++)
            {
                if (!Require("The derivatives are finite, and the Hessian positive definite", at.Evaluate(x)))
                {
                    return;
                }

                // A fixed linear cost turns the step towards the nearest face, where self-concordance is tight.
                if (step == 0)
                {
                    at.Multiply(Op.None, cost = Random());
                }

                double[] descent = new double[n];
                at.Whiten(cost, descent);
                descent = UnitStep(descent);
                CheckHomogeneity(x);
                going = CheckDirection(x, UnitStep(Random())) && CheckDirection(x, descent);
                x = Sum(x, 0.5 / Stretch, descent);
            }
        }

        private static double[] Sum(double[] x, double factor, double[] y) => [.. x.Zip(y, (a, b) => a + (factor * b))];

        private static double[] Times(double factor, double[] x) => Array.ConvertAll(x, entry => factor * entry);

        private void CheckHomogeneity(double[] x)
        {
            double root = Math.Sqrt(barrier.Degree);
            Record("F'(x)·x = -ν", Math.Abs(Vectors.Dot(at.Gradient, x) + barrier.Degree) / root, epsilon1);
            Record("F''(x)x = -F'(x)", at.DualNorm(Sum(at.Gradient, 1, Hessian(x, x))), Stretch * (epsilon1 + (epsilon2 * root)));
            if (Require("The interior test describes a cone with no line", IsInterior(Times(3, x)) && !IsInterior(Times(-1, x))))
            {
                Record("F'(tx) = F'(x)/t", at.DualNorm(Sum(at.Gradient, -3, Gradient(Times(3, x)))), 2 * Stretch * epsilon1);
            }
        }

        /// <summary>Tests along a d of unit length. False if the points on it that the tests need are outside.</summary>
        private bool CheckDirection(double[] x, double[] d)
        {
            double h = Math.Max(ShortestDifference, Math.Sqrt(epsilon1) / Stretch), half = 0.5 / Stretch;
            double[] ahead = Sum(x, h, d), behind = Sum(x, -h, d), far = Sum(x, half, d);
            double[][] points = [ahead, behind, far, Sum(x, 0.99 / Stretch, d), Sum(x, -0.99 / Stretch, d)];
            if (!Require("The Dikin ellipsoid lies inside the cone", Array.TrueForAll(points, IsInterior)))
            {
                return false;
            }

            double[] image = Hessian(x, d), factored = [.. d], third = new double[n];
            at.Multiply(Op.Transpose, factored);
            at.Multiply(Op.None, factored);
            Record(at.Ridge == 0 ? "BBᵀ = F''(x)" : "F''(x) is symmetric", at.DualNorm(Sum(image, -1, factored)), 0);

            double[] slope = Times(0.5 / h, Sum(Gradient(ahead), -1, Gradient(behind)));
            double truncation = ((epsilon1 / h) + h) / (1 - (Stretch * h));
            Record("F'' is the derivative of F'", at.DualNorm(Sum(slope, -1, image)),
                Math.Pow(Stretch, 3) * (epsilon2 + truncation));
            if (epsilon1 + epsilon2 == 0 && barrier.TryThirdDerivative(x, d, third))
            {
                double[] change = Times(0.5 / h, Sum(Hessian(ahead, d), -1, Hessian(behind, d)));
                Record("F''' is the derivative of F''", at.DualNorm(Sum(change, -1, third)), 10 * h);
            }

            // Half-way to the edge of the ellipsoid, a length can at most have doubled or halved.
            double growth = Math.Sqrt(Vectors.Dot(Hessian(far, d), d)), excess = Math.Max(growth / 2, 0.5 / growth) - 1;
            Record("F is self-concordant", Math.Max(0, excess), (Stretch * Math.Sqrt(1 + epsilon2)) - 1);

            double rise = Vectors.Dot(at.Gradient, d), sureRise = Math.Abs(rise) - (Stretch * epsilon1);
            double[] beyond = Sum(x, Math.CopySign(1.01 * barrier.Degree / sureRise, rise), d);
            Require("-F'(x) lies in the dual of the tested cone", !(sureRise > Rounding && IsInterior(beyond)));
            return true;
        }

        private bool IsInterior(double[] x) => BarrierPoint.IsInterior(barrier, x);

        private double[] Random() => [.. Enumerable.Range(0, n).Select(_ => (2 * random.NextDouble()) - 1)];

        private double[] UnitStep(double[] whitened)
        {
            double[] d = Times(1 / Vectors.Norm(whitened), whitened);
            MatrixVector.Solve(at.Root, Op.Transpose, d);
            return d;
        }

        private double[] Gradient(double[] x)
        {
            double[] gradient = new double[n];
            barrier.Gradient(x, gradient);
            return gradient;
        }

        /// <summary>F''(x)d.</summary>
        private double[] Hessian(double[] x, double[] d)
        {
            double[] hessian = new double[n * n], image = new double[n];
            barrier.Hessian(x, hessian);
            MatrixVector.MultiplyAdd(1, new MatrixView(hessian, n, n), Op.None, d, image);
            return image;
        }

        private bool Require(string name, bool holds)
        {
            Record(name, holds ? 0 : double.PositiveInfinity, 0);
            return holds;
        }

        private void Record(string name, double error, double allowed)
        {
            var identity = new BarrierIdentity(name, double.IsNaN(error) ? double.PositiveInfinity : error, allowed + Rounding);
            int k = Identities.FindIndex(known => known.Name == name);
            if (k < 0)
            {
                Identities.Add(identity);
            }
            else if (identity.Error > Identities[k].Error)
            {
                Identities[k] = identity;
            }
        }
    }
}
