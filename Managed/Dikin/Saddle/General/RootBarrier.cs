using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// A cone's barrier, with its Hessian as RᵀR. Near the boundary R keeps the digits that the Hessian itself loses.
/// </summary>
internal abstract class RootBarrier
{
    public abstract double Degree { get; }

    /// <summary>Null for equalities, which have no barrier.</summary>
    public static RootBarrier? Of(Cone cone, DenseKernels kernels) => cone switch
    {
        ZeroCone => null,
        NonnegativeCone => new Orthant(cone.Dimension),
        SecondOrderCone => new SecondOrder(cone.Dimension),
        SemidefiniteCone matrices => new Semidefinite(matrices.Order, kernels),
        BarrierCone { IsForDual: false, Barrier: { GradientError: 0, HessianError: 0 } barrier } => new Given(barrier, kernels),
        _ => throw new ArgumentException(
            $"A {cone.GetType().Name} cannot bound a saddle domain: it needs an exact barrier of its own, "
            + "given by BarrierCone.Of."),
    };

    public abstract bool IsInside(ReadOnlySpan<double> s);

    /// <summary>Moves to an interior point, and writes the gradient there.</summary>
    public abstract bool MoveTo(ReadOnlySpan<double> s, Span<double> gradient);

    /// <summary>d = Rd.</summary>
    public abstract void ApplyRoot(Span<double> d);

    private sealed class Given(ConeBarrier barrier, DenseKernels kernels) : RootBarrier
    {
        private readonly DenseMatrix root = new(barrier.Dimension, barrier.Dimension);
        private readonly double[] copy = new double[barrier.Dimension];

        public override double Degree => barrier.Degree;

        public override bool IsInside(ReadOnlySpan<double> s) => barrier.IsInterior(s);

        public override bool MoveTo(ReadOnlySpan<double> s, Span<double> gradient)
        {
            gradient.Clear();
            barrier.Gradient(s, gradient);
            Array.Clear(root.Data);
            if (barrier.TryHessianRoot(s, root.Data))
            {
                return true;
            }

            Array.Clear(root.Data);
            barrier.Hessian(s, root.Data);
            bool definite = kernels.Cholesky(root);
            root.ClearUpper();
            return definite;
        }

        public override void ApplyRoot(Span<double> d)
        {
            d.CopyTo(copy);
            root.Multiply(Op.Transpose, copy, d);
        }
    }

    private sealed class Orthant(int size) : RootBarrier
    {
        private readonly double[] inverse = new double[size];

        public override double Degree => size;

        public override bool IsInside(ReadOnlySpan<double> s) => TensorPrimitives.Min(s) > 0;

        public override bool MoveTo(ReadOnlySpan<double> s, Span<double> gradient)
        {
            for (int i = 0; i < size; i++)
            {
                inverse[i] = 1 / s[i];
                gradient[i] = -inverse[i];
            }

            return true;
        }

        public override void ApplyRoot(Span<double> d) => Vectors.Multiply(d, inverse, d);
    }

    /// <summary>-ln(s₀² - ‖s̄‖²). R is the Lorentz boost that takes s to the axis, scaled.</summary>
    private sealed class SecondOrder(int size) : RootBarrier
    {
        private readonly double[] unit = new double[size];
        private double length;

        public override double Degree => 2;

        public override bool IsInside(ReadOnlySpan<double> s) => s[0] > Vectors.Norm(s[1..]);

        public override bool MoveTo(ReadOnlySpan<double> s, Span<double> gradient)
        {
            double tail = Vectors.Norm(s[1..]);
            length = Math.Sqrt((s[0] - tail) * (s[0] + tail));
            Vectors.Scale(1 / length, s, unit);
            Vectors.Scale(2 / length, unit, gradient);
            gradient[0] = -gradient[0];
            return true;
        }

        public override void ApplyRoot(Span<double> d)
        {
            double along = Vectors.Dot(unit.AsSpan(1), d[1..]);
            Vectors.AddScaled((along / (1 + unit[0])) - d[0], unit.AsSpan(1), d[1..]);
            d[0] = (unit[0] * d[0]) - along;
            Vectors.Scale(Svec.Root2 / length, d, d);
        }
    }

    /// <summary>-ln det S. With S = LLᵀ, R takes D to L⁻¹DL⁻ᵀ.</summary>
    private sealed class Semidefinite(int order, DenseKernels kernels) : RootBarrier
    {
        private readonly DenseMatrix factor = new(order, order), work = new(order, order);

        public override double Degree => order;

        public override bool IsInside(ReadOnlySpan<double> s)
        {
            Svec.UnpackLower(s, work);
            return kernels.Cholesky(work);
        }

        public override bool MoveTo(ReadOnlySpan<double> s, Span<double> gradient)
        {
            if (!IsInside(s))
            {
                return false;
            }

            work.CopyTo(factor);
            kernels.InvertFromCholesky(work);
            gradient.Clear();
            Svec.AddLower(-1, work, gradient);
            return true;
        }

        public override void ApplyRoot(Span<double> d)
        {
            Svec.Unpack(d, work);
            kernels.SolveLeft(factor, Op.None, work);
            kernels.SolveRight(factor, Op.Transpose, work);
            d.Clear();
            Svec.AddLower(1, work, d);
        }
    }
}
