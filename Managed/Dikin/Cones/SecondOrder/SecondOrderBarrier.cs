using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>F = -log(x₀² - ‖x₁…‖²). With J = diag(1, -1, …) and δ = xᵀJx, F' = -2Jx/δ and F'' = F'F'ᵀ - 2J/δ.</summary>
internal sealed class SecondOrderBarrier(int dimension) : ConeBarrier(dimension, degree: 2)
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
