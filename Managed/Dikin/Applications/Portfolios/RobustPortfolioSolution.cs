using Dikin.Problems;

namespace Dikin.Applications;

/// <summary>A portfolio and its worst case. The arrays are empty if the problem is infeasible or unbounded.</summary>
public sealed class RobustPortfolioSolution
{
    private readonly double[] weights = [], worstMean = [];

    internal RobustPortfolioSolution()
    {
    }

    /// <summary>How the solve ended.</summary>
    public Status Status { get; internal init; }

    /// <summary>The cause of <see cref="Status.PrimalInfeasible"/>.</summary>
    public RobustInfeasibility Infeasibility { get; internal init; }

    /// <summary>λ.</summary>
    public double RiskAversion { get; internal init; }

    /// <summary>The weights x.</summary>
    public ReadOnlySpan<double> Weights { get => weights; internal init => weights = value.ToArray(); }

    /// <summary>The worst-case μ.</summary>
    public ReadOnlySpan<double> WorstMean { get => worstMean; internal init => worstMean = value.ToArray(); }

    /// <summary>The worst-case Q.</summary>
    public double[,] WorstCovariance { get; internal init; } = new double[0, 0];

    /// <summary>μᵀx in the worst case.</summary>
    public double Return { get; internal init; } = double.NaN;

    /// <summary>xᵀQx in the worst case.</summary>
    public double Variance { get; internal init; } = double.NaN;

    /// <summary>μᵀx - λxᵀQx is at least this for all μ and Q in the intervals.</summary>
    public double Objective { get; internal init; } = double.NaN;

    /// <summary>No portfolio within the limits can guarantee more than this.</summary>
    public double Bound { get; internal init; } = double.NaN;

    /// <summary>The iterations taken.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The time taken.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
