using System.Runtime.InteropServices;

namespace Dikin.Modeling;

/// <summary>Weight × factor × node. The factor has parameters but no variables, and null stands for 1.</summary>
internal readonly record struct Term(Node Node, double Weight, Node? Factor)
{
    public Node Coefficient => Factor is null ? new Constant(Weight) : WeightedSum.Of(Weight, Factor);
}

/// <summary>
/// Multiplies an expression out into terms whose node is a variable, an atom or <see cref="Constant.One"/>. A shared node waits
/// until every node above it is done and is then opened once, so the time follows the size of the graph, not its number of paths.
/// </summary>
internal sealed class Flattener
{
    private readonly Stack<Term> ready = [];
    private readonly PriorityQueue<Node, int> waiting = new();
    private readonly Dictionary<Node, Term> shares = [];
    private readonly List<Term> terms = [];

    /// <summary>
    /// The products met so far that are convex or concave, as their type says, only while their factor is nonnegative.
    /// </summary>
    public HashSet<Product> SignedProducts { get; } = [];

    /// <summary>The terms, which may repeat a node. The next call overwrites them.</summary>
    public ReadOnlySpan<Term> Flatten(Node root)
    {
        terms.Clear();
        Reach(root, 1, null);
        while (ready.TryPop(out Term term) || (waiting.TryDequeue(out Node? node, out _) && shares.Remove(node, out term)))
        {
            Open(term);
        }

        return CollectionsMarshal.AsSpan(terms);
    }

    private void Open(Term term)
    {
        if (term.Node is Product product)
        {
            if (product.IsCurved)
            {
                SignedProducts.Add(product);
            }

            Reach(product.Other, term.Weight, Product.OfFactors(term.Factor, product.Factor));
            return;
        }

        var sum = (WeightedSum)term.Node;
        for (int k = 0, count = sum.Count; k < count; k++)
        {
            Reach(sum.Operand(k), term.Weight * sum.Weight(k), term.Factor);
        }
    }

    private void Reach(Node node, double weight, Node? factor)
    {
        if (weight == 0)
        {
            return;
        }

        if (!node.HasVariables)
        {
            terms.Add(node is Constant constant
                ? new(Constant.One, weight * constant.Value, factor)
                : new(Constant.One, weight, Product.OfFactors(factor, node)));
        }
        else if (node is Symbol or Atom)
        {
            terms.Add(new(node, weight, factor));
        }
        else if (node.IsShared)
        {
            Share(node, weight, factor);
        }
        else
        {
            ready.Push(new(node, weight, factor));
        }
    }

    private void Share(Node node, double weight, Node? factor)
    {
        ref Term share = ref CollectionsMarshal.GetValueRefOrAddDefault(shares, node, out bool isWaiting);
        if (!isWaiting)
        {
            waiting.Enqueue(node, -node.Height);
        }

        share = !isWaiting || share.Factor == factor
            ? new(node, share.Weight + weight, factor)
            : new(node, 1, WeightedSum.Of(share.Weight, share.Factor ?? Constant.One, weight, factor ?? Constant.One));
    }
}
