using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>The best pair of points found, and how far either side could gain by leaving it.</summary>
public sealed class SaddleSolution
{
    private readonly double[] point;
    private readonly int xCount;

    internal SaddleSolution(double[] point, int xCount) => (this.point, this.xCount) = (point, xCount);

    /// <summary>How the solve ended. A problem without a saddle point ends at a limit or in numerical trouble.</summary>
    public Status Status { get; internal init; }

    /// <summary>The minimizer's point.</summary>
    public ReadOnlySpan<double> X => point.AsSpan(0, xCount);

    /// <summary>The maximizer's point.</summary>
    public ReadOnlySpan<double> Y => point.AsSpan(xCount);

    /// <summary>f(X, Y).</summary>
    public double Value { get; internal init; }

    /// <summary>At most f(x, Y) for every x, and so at most the saddle value; -∞ if no bound was reached.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>At least f(X, y) for every y, and so at least the saddle value; +∞ if no bound was reached.</summary>
    public double UpperBound { get; internal init; }

    /// <summary>The bound on the saddle gap: the distance between the two bounds.</summary>
    public double Gap => UpperBound - LowerBound;

    /// <summary>The Newton steps taken.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The time taken.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
