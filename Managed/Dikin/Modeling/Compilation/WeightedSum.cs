using Dikin.Sparse;

namespace Dikin.Modeling;

/// <summary>
/// Operands times finite numbers, added up. Sums of one and two have their own classes, to save two arrays each.
/// </summary>
internal abstract class WeightedSum : Node
{
    public static Node Of(double weight, Node node) => node switch
    {
        _ when weight == 1 => node,
        Constant constant => weight == 0 ? Constant.Zero : Constant.Of(weight * constant.Value),
        Multiple multiple => new Multiple(weight * multiple.Weight(0), multiple.Operand(0)),
        _ => new Multiple(weight, node),
    };

    public static Node Of(double u, Node a, double v, Node b) => (a, b) switch
    {
        (Constant { Value: 0 }, _) => Of(v, b),
        (_, Constant { Value: 0 }) => Of(u, a),
        (Constant first, Constant second) => new Constant((u * first.Value) + (v * second.Value)),
        (Multiple, _) => Of(u * ((Multiple)a).Weight(0), a.Operand(0), v, b),
        (_, Multiple multiple) => new Two(u, a, v * multiple.Weight(0), b.Operand(0)),
        _ => new Two(u, a, v, b),
    };

    /// <summary>Takes over the arrays. Without weights, each is 1.</summary>
    public static Node Of(double[]? weights, Node[] nodes)
    {
        var sum = new Many(weights, nodes);
        return Array.TrueForAll(nodes, node => node is Constant)
            ? new Constant(sum.Evaluate(Array.ConvertAll(nodes, node => ((Constant)node).Value)))
            : sum;
    }

    /// <summary>Σ aᵢⱼxᵢ over the entries of column j.</summary>
    public static Node OfColumn(SparseMatrix a, int j, Converter<int, Node> x)
    {
        Range column = a.Starts[j]..a.Starts[j + 1];
        return Of(a.Entries[column], Array.ConvertAll(a.Indices[column], x));
    }

    public static Node Plus(Node a, Node b) => Of(1, a, 1, b);

    public static Node Minus(Node a, Node b) => Of(1, a, -1, b);

    /// <summary>Σ aₖbₖ, where one of each pair has no variables.</summary>
    public static Node Dot(int count, Func<int, Node> a, Func<int, Node> b)
    {
        (List<double> weights, List<Node> nodes) = (new(count), new(count));
        for (int k = 0; k < count; k++)
        {
            (double weight, Node node) = (a(k), b(k)) switch
            {
                (Constant number, Node other) => (number.Value, other),
                (Node other, Constant number) => (number.Value, other),
                (Node first, Node second) => (1, Product.Of(first, second)),
            };
            if (weight != 0)
            {
                weights.Add(weight);
                nodes.Add(node);
            }
        }

        return Of([.. weights], [.. nodes]);
    }

    public abstract double Weight(int k);

    public override double Evaluate(ReadOnlySpan<double> operands)
    {
        double sum = 0;
        for (int k = 0; k < operands.Length; k++)
        {
            sum += Weight(k) == 0 ? 0 : Weight(k) * operands[k];
        }

        return sum;
    }

    /// <summary>True if the term is known to be nonnegative.</summary>
    private bool AdoptTerm(double weight, Node node, bool countsAsUse = true)
    {
        if (!double.IsFinite(weight))
        {
            throw new ArgumentException($"The coefficient of {node} is {weight}; it must be finite.");
        }

        Adopt(node, countsAsUse);
        return weight >= 0 && node.IsNonnegative;
    }

    /// <summary>
    /// Most multiples are folded into a sum at once, so only a use of the multiple counts as a use of its operand.
    /// </summary>
    internal sealed class Multiple : WeightedSum
    {
        private readonly double weight;
        private readonly Node node;

        public Multiple(double weight, Node node) =>
            IsNonnegative = AdoptTerm(this.weight = weight, this.node = node, countsAsUse: false);

        public override int Count => 1;

        public override Node Operand(int k) => node;

        public override double Weight(int k) => weight;

        public override void CountUse() => node.CountUse();
    }

    private sealed class Two : WeightedSum
    {
        private readonly double u, v;
        private readonly Node a, b;

        public Two(double u, Node a, double v, Node b) =>
            IsNonnegative = AdoptTerm(this.u = u, this.a = a) & AdoptTerm(this.v = v, this.b = b);

        public override int Count => 2;

        public override Node Operand(int k) => k == 0 ? a : b;

        public override double Weight(int k) => k == 0 ? u : v;
    }

    private sealed class Many : WeightedSum
    {
        private readonly double[]? weights;
        private readonly Node[] nodes;

        public Many(double[]? weights, Node[] nodes)
        {
            (this.weights, this.nodes, IsNonnegative) = (weights, nodes, true);
            for (int k = 0; k < nodes.Length; k++)
            {
                IsNonnegative &= AdoptTerm(Weight(k), nodes[k]);
            }
        }

        public override int Count => nodes.Length;

        public override Node Operand(int k) => nodes[k];

        public override double Weight(int k) => weights is null ? 1 : weights[k];
    }
}
