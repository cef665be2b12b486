using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Tests.Support;

/// <summary>Barriers as users would give them.</summary>
internal static class Barriers
{
    /// <summary>A built-in cone's barrier, and whether it is for the dual cone.</summary>
    public static (ConeBarrier Barrier, bool IsForDual) Of(Cone cone) => cone switch
    {
        NonnegativeCone => (new Orthant(cone.Dimension), true),
        InfinityNormCone or OneNormCone => (new InfinityNormBarrier(cone.Dimension), cone is OneNormCone),
        DualExponentialCone => (Of(new ExponentialCone()).Barrier, false),
        _ => (((BarrierCone)cone.ByBarrier()).Barrier, true),
    };

    /// <summary>The cone through a changed barrier. A cone that is its own dual may have the barrier on either side.</summary>
    public static Cone Through(Cone cone, Func<ConeBarrier, ConeBarrier> change, bool onSlack = false)
    {
        (ConeBarrier barrier, bool isForDual) = Of(cone);
        return isForDual && !(onSlack && cone.Dual == cone)
            ? BarrierCone.DualOf(change(barrier))
            : BarrierCone.Of(change(barrier));
    }

    /// <summary>Passes on the members that every barrier must have, and no others.</summary>
    public class Bare(ConeBarrier inner, double gradientError = 0, double hessianError = 0)
        : ConeBarrier(inner.Dimension, inner.Degree, gradientError, hessianError)
    {
        protected ConeBarrier Inner { get; } = inner;

        public override void InteriorPoint(Span<double> x) => Inner.InteriorPoint(x);

        public override bool IsInterior(ReadOnlySpan<double> x) => Inner.IsInterior(x);

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => Inner.Gradient(x, gradient);

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian) => Inner.Hessian(x, hessian);
    }

    /// <summary>
    /// Errors of exactly the declared size. With F'' = BBᵀ, the gradient is off by ε₁Bu, and the Hessian is
    /// B((1 - ε)I + 2εvvᵀ)Bᵀ with ε = ±ε₂, for unit vectors u and v that the adversary picks.
    /// </summary>
    public sealed class Perturbed(ConeBarrier inner, double gradientError, double hessianError, Perturbed.Adversary adversary)
        : Bare(inner, gradientError, hessianError)
    {
        public delegate (double[] U, double[] V, int Sign) Adversary(BarrierPoint exact);

        private readonly BarrierPoint exact = new(inner, DenseKernels.Create());

        public static Adversary Noise(Random random) =>
            exact => (random.Normals(exact.X.Length), random.Normals(exact.X.Length), (2 * random.Next(2)) - 1);

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            exact.Evaluate(x);
            double[] error = Unit(adversary(exact).U);
            exact.Multiply(Op.None, error);
            exact.Gradient.Plus(GradientError, error).CopyTo(gradient);
        }

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
        {
            int n = Dimension;
            double[] root = new double[n * n];
            TryHessianRoot(x, root);
            for (int k = 0; k < n * n; k++)
            {
                hessian[k] = Enumerable.Range(0, n).Sum(j => root[(k % n) + (j * n)] * root[(k / n) + (j * n)]);
            }
        }

        public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root)
        {
            exact.Evaluate(x);
            (_, double[] v, int sign) = adversary(exact);
            v = Unit(v);
            double across = Math.Sqrt(1 - (sign * HessianError)), along = Math.Sqrt(1 + (sign * HessianError));
            for (int j = 0; j < Dimension; j++)
            {
                double[] column = v.Times((along - across) * v[j]);
                column[j] += across;
                exact.Multiply(Op.None, column);
                column.CopyTo(root[(j * Dimension)..]);
            }

            return true;
        }

        private static double[] Unit(double[] v) => v.Dot(v) > 0 ? v.Times(1 / Math.Sqrt(v.Dot(v))) : [1, .. v[1..]];
    }

    public sealed class Orthant(int dimension) : ConeBarrier(dimension, dimension)
    {
        public override void InteriorPoint(Span<double> x) => x.Fill(1);

        public override bool IsInterior(ReadOnlySpan<double> x) => TensorPrimitives.Min(x) > 0;

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) =>
            TensorPrimitives.Divide(-1.0, x, gradient);

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
        {
            for (int i = 0; i < x.Length; i++)
            {
                hessian[i * (x.Length + 1)] = 1 / (x[i] * x[i]);
            }
        }
    }
}
