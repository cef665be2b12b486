using Dikin.Dense;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// A routing of all demands, whose worst congestion gives a share that fits, and arc lengths, which bound the share.
/// </summary>
internal sealed class FlowBounds(FlowNetwork network)
{
    /// <summary>The share of the demands that the routing fits.</summary>
    public double Share { get; private set; }

    /// <summary>The routing's load on each arc, at full demand.</summary>
    public double[] Loads { get; } = new double[network.Capacities.Length];

    /// <summary>Writes one origin's part of the loads into a cleared array.</summary>
    public Action<int, double[]> WriteOrigin { get; private set; } = (_, _) => { };

    /// <summary>The lengths, scaled so that the demands' total distance is 1.</summary>
    public double[] Lengths { get; } = new double[network.Capacities.Length];

    public double Bound { get; private set; } = double.PositiveInfinity;

    public Bracket Bracket => Bracket.Relative(Share, Bound);

    public double Congestion(ReadOnlySpan<double> loads)
    {
        double worst = 0;
        for (int arc = 0; arc < loads.Length; arc++)
        {
            worst = Math.Max(worst, loads[arc] / network.Capacities[arc]);
        }

        return worst;
    }

    public void SetFlows(ReadOnlySpan<double> loads, Action<int, double[]> writeOrigin)
    {
        loads.CopyTo(Loads);
        Share = 1 / Congestion(loads);
        WriteOrigin = writeOrigin;
    }

    /// <summary>A share λ uses at least λ × distance of the ⟨capacity, lengths⟩ that the network has.</summary>
    public void OfferLengths(ReadOnlySpan<double> lengths, double distance)
    {
        if (distance > 0 && Vectors.Dot(network.Capacities, lengths) / distance is double bound && bound < Bound)
        {
            Bound = bound;
            Vectors.Scale(1 / distance, lengths, Lengths);
        }
    }
}
