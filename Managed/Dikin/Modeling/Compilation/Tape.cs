using System.Runtime.InteropServices;

namespace Dikin.Modeling;

/// <summary>Expressions laid out with operands first, so that one pass evaluates them all, without allocating.</summary>
internal sealed class Tape
{
    private readonly Dictionary<Node, int> slots = [];
    private readonly Stack<(Node Node, int Next)> path = [];
    private readonly List<Node> nodes = [];
    private readonly List<int> operandSlots = [];
    private double[] values = [], operands = [];

    /// <summary>The value in a slot, as of the last run.</summary>
    public double this[int slot] => values[slot];

    public static double ValueOf(Node root) => root.Count == 0 ? root.Evaluate([]) : ValuesOf([root])[0];

    public static double[] ValuesOf(Node[] roots, Func<Symbol, double>? valueOf = null)
    {
        if (valueOf is null && Array.TrueForAll(roots, root => root.Count == 0))
        {
            return Array.ConvertAll(roots, ValueOf);
        }

        var tape = new Tape();
        int[] places = Array.ConvertAll(roots, tape.SlotOf);
        tape.Run(valueOf);
        return Array.ConvertAll(places, slot => tape[slot]);
    }

    public Node NodeAt(int slot) => nodes[slot];

    /// <summary>Records the expression, unless it is there already.</summary>
    public int SlotOf(Node root)
    {
        Enter(root);
        while (path.TryPop(out (Node Node, int Next) top))
        {
            if (top.Next < top.Node.Count)
            {
                path.Push((top.Node, top.Next + 1));
                Enter(top.Node.Operand(top.Next));
            }
            else
            {
                Record(top.Node);
            }
        }

        return slots[root];
    }

    /// <summary>Evaluates everything, with the symbols' own values unless others are given.</summary>
    public void Run(Func<Symbol, double>? valueOf = null)
    {
        Array.Resize(ref values, nodes.Count);
        ReadOnlySpan<int> sources = CollectionsMarshal.AsSpan(operandSlots);
        for (int slot = 0, at = 0; slot < values.Length; slot++)
        {
            Node node = nodes[slot];
            Span<double> given = operands.AsSpan(0, node.Count);
            foreach (ref double operand in given)
            {
                operand = values[sources[at++]];
            }

            values[slot] = valueOf is not null && node is Symbol symbol ? valueOf(symbol) : node.Evaluate(given);
        }
    }

    private void Enter(Node node)
    {
        if (!slots.ContainsKey(node))
        {
            path.Push((node, 0));
        }
    }

    private void Record(Node node)
    {
        slots.Add(node, nodes.Count);
        nodes.Add(node);
        Array.Resize(ref operands, Math.Max(operands.Length, node.Count));
        for (int k = 0; k < node.Count; k++)
        {
            operandSlots.Add(slots[node.Operand(k)]);
        }
    }
}
