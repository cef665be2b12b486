using System.Numerics.Tensors;

namespace Dikin.Applications;

/// <summary>
/// Spreads a routing by the exponential method of multipliers. An arc's length is exp(μ + α·congestion)/capacity; one origin
/// after another moves flow from longer segments to its shortest paths; and then μ takes in the congestion that is left.
/// </summary>
internal sealed class FlowBalancer
{
    private readonly FlowNetwork network;
    private readonly ShortestPaths paths;
    private readonly double[] logCapacities, multipliers, exponents, slopes;
    private readonly int[] heaviest;
    private readonly long[] marks;
    private readonly List<int> longer = [], shorter = [];
    private long mark;

    /// <summary>Starts with everything on the shortest paths under the lengths 1/capacity.</summary>
    public FlowBalancer(FlowNetwork network, ShortestPaths paths)
    {
        (this.network, this.paths) = (network, paths);
        int arcs = network.Capacities.Length;
        (multipliers, exponents, slopes, Loads) = (new double[arcs], new double[arcs], new double[arcs], new double[arcs]);
        (heaviest, marks) = (new int[network.Names.Length], new long[network.Names.Length]);
        logCapacities = Array.ConvertAll(network.Capacities, Math.Log);
        Lengths = Array.ConvertAll(network.Capacities, capacity => 1 / capacity);
        Flows = Array.ConvertAll(network.Origins, _ => new double[arcs]);
        for (int k = 0; k < Flows.Length; k++)
        {
            paths.Load(k, Lengths, Flows[k]);
        }

        SumLoads();
    }

    /// <summary>Each origin's load on each arc.</summary>
    public double[][] Flows { get; }

    public double[] Loads { get; }

    public double[] Lengths { get; }

    /// <summary>One update of the multipliers. A narrower gap allows a steeper penalty and lower multipliers.</summary>
    public void Improve(double gap, Func<bool> shouldStop)
    {
        const int Passes = 3;
        const double Gentlest = 8, Steepest = 20;
        double steepness = Math.Clamp(3 / gap, Gentlest, Steepest);
        TensorPrimitives.Divide(Loads, network.Capacities, slopes);
        double worst = TensorPrimitives.Max<double>(slopes);
        for (int arc = 0; arc < Loads.Length; arc++)
        {
            slopes[arc] = steepness / (worst * network.Capacities[arc]);
            exponents[arc] = multipliers[arc] - steepness - logCapacities[arc];
            Stretch(arc, Loads[arc]);
        }

        for (int turn = 0; turn < Passes * Flows.Length && !shouldStop(); turn++)
        {
            Rebalance(turn % Flows.Length);
        }

        SumLoads();
        TensorPrimitives.Add(exponents, logCapacities, multipliers);
        TensorPrimitives.Subtract(multipliers, TensorPrimitives.Max<double>(multipliers), multipliers);

        // An arc that fills up must be noticed soon, so none may sink below a floor that costs the bound half of the gap.
        double floor = 0.5 * Math.Min(1, gap) * multipliers.Sum(Math.Exp) / Loads.Length;
        TensorPrimitives.Max(multipliers, Math.Log(floor), multipliers);
    }

    private void SumLoads()
    {
        Array.Clear(Loads);
        Array.ForEach(Flows, flows => Dense.Vectors.AddScaled(1, flows, Loads));
    }

    private void Stretch(int arc, double addedLoad)
    {
        const double Limit = 300;
        Lengths[arc] = Math.Exp(Math.Clamp(exponents[arc] += slopes[arc] * addedLoad, -Limit, Limit));
    }

    private void Rebalance(int k)
    {
        double[] flows = Flows[k];
        int origin = network.Origins[k];
        ReadOnlySpan<int> entering = paths.Tree(origin, Lengths);
        Array.Fill(heaviest, -1);
        for (int arc = 0; arc < flows.Length; arc++)
        {
            ref int known = ref heaviest[network.Heads[arc]];
            known = flows[arc] > (known < 0 ? 0 : flows[known]) ? arc : known;
        }

        for (int arc = 0; arc < flows.Length; arc++)
        {
            if (flows[arc] > 0 && entering[network.Heads[arc]] != arc && FindSegments(origin, arc, entering))
            {
                Shift(flows);
            }
        }
    }

    /// <summary>Walks back from an arc along the heaviest flow until it meets the shortest path to the arc's head.</summary>
    private bool FindSegments(int origin, int last, ReadOnlySpan<int> entering)
    {
        int[] tails = network.Tails;
        long onPath = ++mark, walked = ++mark;
        marks[origin] = onPath;
        for (int node = network.Heads[last]; node != origin; node = tails[entering[node]])
        {
            marks[node] = onPath;
        }

        longer.Clear();
        for (int arc = last; arc >= 0 && marks[tails[arc]] != walked; arc = heaviest[tails[arc]])
        {
            longer.Add(arc);
            if (marks[tails[arc]] == onPath)
            {
                shorter.Clear();
                for (int node = network.Heads[last]; node != tails[arc]; node = tails[entering[node]])
                {
                    shorter.Add(entering[node]);
                }

                return true;
            }

            marks[tails[arc]] = walked;
        }

        return false;
    }

    /// <summary>Takes Newton's step towards equal logarithms of the two segments' lengths.</summary>
    private void Shift(double[] flows)
    {
        (double from, double falling) = Measure(longer);
        (double to, double rising) = Measure(shorter);
        if (!(from > to))
        {
            return;
        }

        double amount = to > 0 ? Math.Log(from / to) / ((falling / from) + (rising / to)) : double.PositiveInfinity;
        double ceiling = Math.Log(from);
        foreach (int arc in longer)
        {
            amount = Math.Min(amount, flows[arc]);
        }

        // A short arc of little capacity hides from the derivative, and must not outgrow the whole other segment.
        foreach (int arc in shorter)
        {
            amount = Math.Min(amount, (ceiling - exponents[arc]) / slopes[arc]);
        }

        if (amount > 0)
        {
            Move(longer, -amount, flows);
            Move(shorter, amount, flows);
        }
    }

    private (double Length, double Slope) Measure(List<int> segment)
    {
        double length = 0, slope = 0;
        foreach (int arc in segment)
        {
            length += Lengths[arc];
            slope += Lengths[arc] * slopes[arc];
        }

        return (length, slope);
    }

    private void Move(List<int> segment, double amount, double[] flows)
    {
        foreach (int arc in segment)
        {
            flows[arc] += amount;
            Stretch(arc, amount);
        }
    }
}
