using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>For a geometric mean of the first rows that bounds the rest: the rest take the same mean of the factors.</summary>
internal class MeanSymmetry(double[] exponents) : ConeSymmetry
{
    /// <summary>The rotated cone. It is scaled first and turned into a second-order cone after, so no digit is lost.</summary>
    public static readonly ConeSymmetry Rotated = new RotatedSymmetry();

    /// <summary>An axis without data follows the others, and is held in place only if they have none either.</summary>
    private const double LeastWeight = 1e-3;

    public override bool AxesBoundTheRest => true;

    public override void Complete(Span<double> factors, bool dual = false)
    {
        double mean = 1;
        for (int k = 0; k < exponents.Length; k++)
        {
            mean *= Math.Pow(factors[k], exponents[k]);
        }

        factors[exponents.Length..].Fill(mean);
    }

    /// <summary>Minimizes Σ wₖ(pₖ - tₖ)² + W(Σ αₖpₖ - T)², for the rest's total weight W and mean target T.</summary>
    public override void Fit(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Span<double> logs)
    {
        int axes = exponents.Length;
        double rest = Total(weights[axes..]), give = 0;
        double pull = Vectors.Dot(targets[axes..], weights[axes..]) - (rest * Vectors.Dot(exponents, targets[..axes]));
        for (int k = 0; k < axes; k++)
        {
            give += exponents[k] * exponents[k] / Math.Max(weights[k], LeastWeight);
        }

        for (int k = 0; k < axes; k++)
        {
            logs[k] = targets[k] + (pull / (1 + (rest * give)) * exponents[k] / Math.Max(weights[k], LeastWeight));
        }

        logs[axes..].Fill(Vectors.Dot(exponents, logs[..axes]));
    }

    public override void Clear(Span<double> vector, int row, ReadOnlySpan<double> factors, bool dual)
    {
        int least = 0;
        for (int k = 1; k < exponents.Length; k++)
        {
            least = Scaled(vector[k], factors[k], dual) < Scaled(vector[least], factors[least], dual) ? k : least;
        }

        vector[row < exponents.Length ? row : least] = 0;
        vector[exponents.Length..].Clear();
    }

    private sealed class RotatedSymmetry() : MeanSymmetry([0.5, 0.5])
    {
        private static readonly double Half = Math.Sqrt(0.5);

        public override bool MixesRows => true;

        public override Cone AfterMixing(Cone cone) => new SecondOrderCone(cone.Dimension);

        public override RowMixture Mixture(ReadOnlySpan<double> factors) => new(Half, Half, Half, -Half);

        /// <summary>The lesser of the first two entries is a difference, and may be all rounding.</summary>
        public override bool SurvivesUnmixing(ReadOnlySpan<double> vector, double share) =>
            Math.Min(vector[0], vector[1]) >= 0
            && 2 * vector[0] * vector[1] >= (1 - share) * Vectors.Dot(vector[2..], vector[2..]);
    }
}
