using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// Flows that carry the objective's share of every demand within the capacities. If nothing is to be sent, the share has no
/// limit, and the status is dual infeasible.
/// </summary>
public sealed class FlowSolution : BoundedSolution
{
    private readonly FlowNetwork network;
    private readonly FlowBounds bounds;
    private readonly double[] flows, lengths;

    internal FlowSolution(Outcome outcome, Route route, FlowNetwork network, FlowBounds bounds)
        : base(outcome)
    {
        (Route, this.network, this.bounds) = (route, network, bounds);
        flows = network.InGivenOrder(bounds.Loads, bounds.Share);
        lengths = network.InGivenOrder(bounds.Lengths, 1);

        // Length costs nothing on a closed arc, and this much keeps every shortest path off it.
        double detour = lengths.Sum();
        network.ClosedArcs.ForEach(arc => lengths[arc] = detour);
    }

    /// <summary>The route taken.</summary>
    public Route Route { get; }

    /// <summary>The total flow on each arc, in the order given.</summary>
    public ReadOnlySpan<double> Flows => flows;

    /// <summary>
    /// Arc lengths under which the demands' total distance is 1 and Σ capacity × length is the bound. The long arcs are the
    /// bottleneck.
    /// </summary>
    public ReadOnlySpan<double> Lengths => lengths;

    /// <summary>A demand that no route serves, if there is one. The share is then 0, and so are all flows and lengths.</summary>
    public (int Origin, int Destination)? Unreachable { get; internal init; }

    /// <summary>The part of <see cref="Flows"/> that starts at one node.</summary>
    public double[] FlowsFrom(int origin)
    {
        var own = new double[network.Capacities.Length];
        if (Array.FindIndex(network.Origins, node => network.Names[node] == origin) is >= 0 and int k)
        {
            bounds.WriteOrigin(k, own);
        }

        return network.InGivenOrder(own, bounds.Share);
    }
}
