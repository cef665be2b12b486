using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The built-in cones by their barriers alone, for the method that may use nothing else.</summary>
internal static class StandardBarriers
{
    /// <summary>The same cone with the scaling μF''. One that has it already, or has no barrier of its own, stays.</summary>
    public static Cone ByBarrier(Cone cone) => cone switch
    {
        NonnegativeCone => new BarrierOrthant(cone.Dimension),
        SecondOrderCone => BarrierCone.DualOf(new SecondOrderBarrier(cone.Dimension)),
        SemidefiniteCone matrices => BarrierCone.DualOf(new SemidefiniteBarrier(matrices.Order)),
        ExponentialCone => BarrierCone.DualOf(new Adapted<ExponentialCone.Barrier>(default)),
        PowerCone { Weights: [double alpha, double beta], NormDimension: 1 } =>
            BarrierCone.DualOf(new Adapted<PowerCone.Barrier>(new(alpha, beta))),
        _ => cone,
    };

    /// <summary>F = -log(x₀² - ‖x₁…‖²). With J = diag(1, -1, …) and δ = xᵀJx, F' = -2Jx/δ and F'' = F'F'ᵀ - 2J/δ.</summary>
    private sealed class SecondOrderBarrier(int dimension) : ConeBarrier(dimension, degree: 2)
    {
        public override void InteriorPoint(Span<double> x) => x[0] = 1;

        public override bool IsInterior(ReadOnlySpan<double> x) => x[0] > Vectors.Norm(x[1..]);

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            Vectors.Scale(2 / Determinant(x), x, gradient);
            gradient[0] = -gradient[0];
        }

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian) =>
            Reflection(x, x[0], 1, 2 / Determinant(x), hessian);

        /// <summary>The Hessian's root has the same form, at the root of x in the cone's Jordan algebra.</summary>
        public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root)
        {
            double size = Math.Sqrt(Determinant(x));
            Reflection(x, x[0] + size, size / (2 * (x[0] + size)), Math.Sqrt(2) / size, root);
            return true;
        }

        private static double Determinant(ReadOnlySpan<double> x)
        {
            double norm = Vectors.Norm(x[1..]);
            return (x[0] - norm) * (x[0] + norm);
        }

        /// <summary>factor·(2·weight·vvᵀ/δ - J), with v = (head, -x₁…).</summary>
        private static void Reflection(ReadOnlySpan<double> x, double head, double weight, double factor, Span<double> matrix)
        {
            weight *= 2 * factor / Determinant(x);
            for (int j = 0; j < x.Length; j++)
            {
                Span<double> column = matrix.Slice(j * x.Length, x.Length);
                double entry = weight * (j == 0 ? head : -x[j]);
                Vectors.Scale(-entry, x, column);
                column[0] = entry * head;
                column[j] += j == 0 ? -factor : factor;
            }
        }
    }

    /// <summary>F = -log det X. With X⁻¹ = RRᵀ, the Hessian is V → X⁻¹VX⁻¹, and V → RVRᵀ is a root of it.</summary>
    private sealed class SemidefiniteBarrier(int order) : ConeBarrier(order * (order + 1) / 2, order)
    {
        // Each solve makes its own barrier, so this one may keep scratch.
        private readonly DenseKernels kernels = DenseKernels.Create();
        private readonly double[] factor = new double[order * order], other = new double[order * order];

        private MatrixView Factor => new(factor, order, order);

        public override void InteriorPoint(Span<double> x) => Svec.Identity(order, x);

        public override bool IsInterior(ReadOnlySpan<double> x)
        {
            Svec.UnpackLower(x, Factor);
            return kernels.Cholesky(Factor);
        }

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => Svec.AddLower(-1, Inverse(x), gradient);

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian) => Congruence(Inverse(x), hessian);

        public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root)
        {
            var r = new MatrixView(other, order, order);
            for (int k = 0; k < other.Length; k++)
            {
                other[k] = k % (order + 1) == 0 ? 1 : 0;
            }

            _ = IsInterior(x);
            kernels.SolveLeft(Factor, Op.Transpose, r);
            Congruence(r, root);
            return true;
        }

        private MatrixView Inverse(ReadOnlySpan<double> x)
        {
            _ = IsInterior(x);
            kernels.InvertFromCholesky(Factor);
            Svec.MirrorLower(Factor);
            return Factor;
        }

        /// <summary>The matrix of V → RVRᵀ on packed triangles.</summary>
        private void Congruence(MatrixView r, Span<double> matrix)
        {
            int at = 0;
            for (int l = 0; l < order; l++)
            {
                for (int k = l; k < order; k++)
                {
                    for (int j = 0; j < order; j++)
                    {
                        for (int i = j; i < order; i++)
                        {
                            double scale = (k == l ? Svec.HalfRoot2 : 1) * (i == j ? Svec.HalfRoot2 : 1);
                            matrix[at++] = scale * ((r[i, k] * r[j, l]) + (r[i, l] * r[j, k]));
                        }
                    }
                }
            }
        }
    }

    /// <summary>The barrier for the dual of a three-dimensional cone.</summary>
    private sealed class Adapted<TBarrier>(TBarrier barrier) : ConeBarrier(3, degree: 3)
        where TBarrier : struct, ITripleBarrier
    {
        public override void InteriorPoint(Span<double> x) => barrier.Centre.CopyTo(x);

        public override bool IsInterior(ReadOnlySpan<double> x) => barrier.IsInsideDual(Triple.Of(x));

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) =>
            (-1 * barrier.ConjugateSlack(Triple.Of(x))).CopyTo(gradient);

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
        {
            ReadOnlySpan<Triple> rows = [Row(x, new(1, 0, 0)), Row(x, new(0, 1, 0)), Row(x, new(0, 0, 1))];
            for (int k = 0; k < 9; k++)
            {
                hessian[k] = rows[k % 3].Dot(rows[k / 3]);
            }
        }

        public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root)
        {
            (root[0], root[3], root[6]) = Row(x, new(1, 0, 0));
            (root[1], root[4], root[7]) = Row(x, new(0, 1, 0));
            (root[2], root[5], root[8]) = Row(x, new(0, 0, 1));
            return true;
        }

        public override bool TryThirdDerivative(ReadOnlySpan<double> x, ReadOnlySpan<double> d, Span<double> third)
        {
            barrier.Third(Triple.Of(x), Triple.Of(d), Triple.Of(d)).CopyTo(third);
            return true;
        }

        private Triple Row(ReadOnlySpan<double> x, Triple axis) => barrier.HessianRoot(Triple.Of(x)).Multiply(axis);
    }
}
