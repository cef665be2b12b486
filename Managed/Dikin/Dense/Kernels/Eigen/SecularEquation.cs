using System.Numerics;

namespace Dikin.Dense;

/// <summary>The eigenvalues of D + ρzzᵀ, as the roots of f(λ) = 1/ρ + Σ zᵢ²/(dᵢ - λ). The dᵢ ascend, ρ > 0 and ‖z‖ ≤ 1.</summary>
internal static class SecularEquation
{
    private const double Epsilon = 1.12e-16;
    private const int MostSteps = 200;

    /// <summary>
    /// The root after dⱼ. Writes each dᵢ - λ to full relative accuracy, which takes measuring λ from the nearer of its poles.
    /// </summary>
    public static double Root(ReadOnlySpan<double> d, ReadOnlySpan<double> z, double rho, int j, Span<double> distances)
    {
        bool isLast = j == d.Length - 1;
        double origin = d[j], low = 0, high = isLast ? rho : d[j + 1] - d[j], offset = isLast ? high : high / 2;
        for (int step = 0; step < MostSteps; step++)
        {
            (double left, double leftSlope) = Sum(d[..(j + 1)], z, origin, offset, distances);
            (double right, double rightSlope) = Sum(d[(j + 1)..], z[(j + 1)..], origin, offset, distances[(j + 1)..]);
            double f = (1 / rho) + left + right, slope = leftSlope + rightSlope;
            if (Math.Abs(f) <= Epsilon * ((8 * (right - left)) + (2 / rho) + (Math.Abs(offset) * slope)))
            {
                break;
            }

            if (step == 0 && f < 0 && !isLast)
            {
                origin = d[j + 1];
                offset -= high;
                high = 0;
            }

            (low, high) = f < 0 ? (offset, high) : (low, offset);

            // Each side's sum is matched in value and slope by a constant and its nearest pole.
            double before = distances[j], after = isLast ? 0 : distances[j + 1];
            double a = ((before + after) * f) - (before * after * slope), b = before * after * f;
            double c = f - (before * leftSlope) - (after * rightSlope), root = Math.Sqrt(Math.Abs((a * a) - (4 * b * c)));
            double next = offset + (isLast ? a / c : a <= 0 ? (a - root) / (2 * c) : 2 * b / (a + root));
            next = next > low && next < high ? next : (low + high) / 2;
            if (next <= low || next >= high)
            {
                break;
            }

            offset = next;
        }

        return origin + offset;
    }

    /// <summary>Σ zᵢ²/(dᵢ - λ) and its derivative, at λ = origin + offset.</summary>
    private static (double Value, double Slope) Sum(
        ReadOnlySpan<double> d, ReadOnlySpan<double> z, double origin, double offset, Span<double> distances)
    {
        Vector<double> values = default, slopes = default;
        int i = 0;
        for (; i + Vector<double>.Count <= d.Length; i += Vector<double>.Count)
        {
            Vector<double> distance = new Vector<double>(d[i..]) - new Vector<double>(origin) - new Vector<double>(offset);
            Vector<double> weight = new(z[i..]), ratio = weight / distance;
            distance.CopyTo(distances[i..]);
            values += weight * ratio;
            slopes += ratio * ratio;
        }

        double value = Vector.Sum(values), slope = Vector.Sum(slopes);
        for (; i < d.Length; i++)
        {
            distances[i] = d[i] - origin - offset;
            double ratio = z[i] / distances[i];
            value += z[i] * ratio;
            slope += ratio * ratio;
        }

        return (value, slope);
    }
}
