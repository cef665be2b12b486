using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Guesses the slopes of a new cut from the known cut that has matched its slopes best so far. A search costs one call for each
/// halving of its guess's error, so a facet that is met again costs few, and so does one parallel to it. A guess decides only
/// where a search starts.
/// </summary>
/// <param name="known">The cuts.</param>
/// <param name="ray">From the origin to the boundary. The gauge rises by 1 along it, which scales each normal.</param>
internal sealed class SlopeForecast(IEnumerable<Cut> known, double[] ray)
{
    /// <summary>After this many slopes, the best match is kept.</summary>
    public const int Probes = 7;

    /// <summary>Each known normal in the gauge's scale, and its squared errors. The first guesses 0 for every slope.</summary>
    private readonly (double[] Normal, double Scale, double Squares)[] matches =
        [(ray, 0, 0), .. known.Select(cut => (cut.Normal, 1 / Vectors.Dot(cut.Normal, ray), 0.0))];

    private int best, seen;

    /// <summary>The typical error of a guessed slope; null before the first is measured.</summary>
    public double? Spread => seen > 0 ? Math.Sqrt(matches[best].Squares / seen) : null;

    /// <summary>The gauge's likely rise over a shift.</summary>
    public double Rise(double[] shift) => Rise(best, shift);

    public void Learn(double[] shift, double step, double rise)
    {
        seen++;
        for (int k = 0; k < matches.Length; k++)
        {
            double error = (Rise(k, shift) - rise) / step;
            matches[k].Squares += error * error;
        }

        best = 0;
        for (int k = 1; k < matches.Length; k++)
        {
            best = matches[k].Squares < matches[best].Squares ? k : best;
        }
    }

    private double Rise(int k, double[] shift) => matches[k].Scale * Vectors.Dot(matches[k].Normal, shift);
}
