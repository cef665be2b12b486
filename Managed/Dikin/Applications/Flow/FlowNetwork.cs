using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>
/// A flow problem with its nodes numbered from 0, its usable arcs grouped by tail, and its demands grouped by origin.
/// </summary>
internal sealed class FlowNetwork
{
    private readonly Dictionary<int, int> numbers = [];
    private readonly List<int> names = [];

    public FlowNetwork(
        IEnumerable<(int From, int To, double Capacity)> arcs,
        IEnumerable<(int Origin, int Destination, double Amount)> demands,
        int firstThroughNode)
    {
        FirstThroughNode = firstThroughNode;
        List<(int Tail, int Head, double Capacity, int Given)> usable = [];
        foreach ((int from, int to, double capacity) in arcs)
        {
            if (IsPositive(capacity, "capacity", from, to) && from != to)
            {
                usable.Add((Number(from), Number(to), capacity, GivenArcs));
            }
            else if (capacity == 0)
            {
                ClosedArcs.Add(GivenArcs);
            }

            GivenArcs++;
        }

        var amounts = new TripletList();
        var origins = new Dictionary<int, int>();
        foreach ((int origin, int destination, double amount) in demands)
        {
            if (IsPositive(amount, "demand", origin, destination) && origin != destination)
            {
                origins.TryAdd(Number(origin), origins.Count);
                amounts.Add(Number(destination), origins[Number(origin)], amount);
            }
        }

        Origins = [.. origins.OrderBy(pair => pair.Value).Select(pair => pair.Key)];
        Demands = amounts.ToMatrix(names.Count, Origins.Length);
        usable = [.. usable.OrderBy(arc => arc.Tail)];
        (Tails, Heads) = ([.. usable.Select(arc => arc.Tail)], [.. usable.Select(arc => arc.Head)]);
        (Capacities, Given) = ([.. usable.Select(arc => arc.Capacity)], [.. usable.Select(arc => arc.Given)]);
        Names = [.. names];
        Starts = new int[Names.Length + 1];
        Array.ForEach(Tails, tail => Starts[tail + 1]++);
        for (int node = 0; node < Names.Length; node++)
        {
            Starts[node + 1] += Starts[node];
        }
    }

    /// <summary>The caller's number for each node.</summary>
    public int[] Names { get; }

    public int FirstThroughNode { get; }

    /// <summary>Where each node's arcs begin.</summary>
    public int[] Starts { get; }

    public int[] Tails { get; }

    public int[] Heads { get; }

    public double[] Capacities { get; }

    /// <summary>The place of each arc among the caller's.</summary>
    public int[] Given { get; }

    public int GivenArcs { get; }

    /// <summary>The places of the caller's arcs that have no capacity.</summary>
    public List<int> ClosedArcs { get; } = [];

    /// <summary>The nodes that send something.</summary>
    public int[] Origins { get; }

    /// <summary>A row for each node and a column for each origin.</summary>
    public SparseMatrix Demands { get; }

    /// <summary>Values for the usable arcs, times a factor, in the caller's order.</summary>
    public double[] InGivenOrder(ReadOnlySpan<double> values, double factor)
    {
        var all = new double[GivenArcs];
        for (int arc = 0; arc < values.Length; arc++)
        {
            all[Given[arc]] = factor * values[arc];
        }

        return all;
    }

    private static bool IsPositive(double value, string what, int from, int to) => value >= 0 && double.IsFinite(value)
        ? value > 0
        : throw new ArgumentException(
            $"The {what} from node {from} to node {to} is {value}; it must be finite and not negative.");

    private int Number(int name)
    {
        if (numbers.TryAdd(name, names.Count))
        {
            names.Add(name);
        }

        return numbers[name];
    }
}
