using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The universal barrier of t ≥ ‖u‖∞ for u of length m: F = (m - 1) log t - Σ log(t² - uᵢ²), of degree m + 1.</summary>
internal sealed class InfinityNormBarrier(int dimension) : ConeBarrier(dimension, dimension)
{
    public override void InteriorPoint(Span<double> x) => x[0] = 1;

    public override bool IsInterior(ReadOnlySpan<double> x) => x[0] > Vectors.MaxAbs(x[1..]);

    public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient[0] = (Dimension - 2) / x[0];
        for (int i = 1; i < x.Length; i++)
        {
            double below = 1 / (x[0] - x[i]), above = 1 / (x[0] + x[i]);
            gradient[0] -= below + above;
            gradient[i] = below - above;
        }
    }

    public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
    {
        int n = Dimension;
        hessian[0] = (2 - n) / (x[0] * x[0]);
        for (int i = 1; i < n; i++)
        {
            double below = 1 / (x[0] - x[i]), above = 1 / (x[0] + x[i]);
            hessian[0] += hessian[i * (n + 1)] = (below * below) + (above * above);
            hessian[i] = hessian[i * n] = (above * above) - (below * below);
        }
    }

    /// <summary>Eliminating u first leaves t the pivot Σ 2/(t² + uᵢ²) - (m - 1)/t², in which little cancels.</summary>
    public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root)
    {
        int n = Dimension;
        double pivot = (2 - n) / (x[0] * x[0]);
        for (int i = 1; i < n; i++)
        {
            double below = 1 / (x[0] - x[i]), above = 1 / (x[0] + x[i]), diagonal = Math.Sqrt((below * below) + (above * above));
            root[i * n] = (above - below) * (above + below) / diagonal;
            root[i * (n + 1)] = diagonal;
            pivot += 2 / ((x[0] * x[0]) + (x[i] * x[i]));
        }

        root[0] = Math.Sqrt(pivot);
        return true;
    }

    public override bool TryThirdDerivative(ReadOnlySpan<double> x, ReadOnlySpan<double> d, Span<double> third)
    {
        third[0] = (Dimension - 2) * Cubic(x[0], d[0]);
        for (int i = 1; i < x.Length; i++)
        {
            double below = Cubic(x[0] - x[i], d[0] - d[i]), above = Cubic(x[0] + x[i], d[0] + d[i]);
            third[0] -= below + above;
            third[i] = below - above;
        }

        return true;

        static double Cubic(double value, double change) => 2 * change * change / (value * value * value);
    }
}
