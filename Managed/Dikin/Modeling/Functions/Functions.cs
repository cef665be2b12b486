using System.Runtime.CompilerServices;
using static Dikin.Modeling.ScalarExpression;

namespace Dikin.Modeling;

/// <summary>
/// The functions of a model, meant for <c>using static</c>. Their parameter types admit only the compositions that keep a result
/// convex or concave. A function with a restricted domain also constrains its argument to that domain.
/// </summary>
public static partial class Functions
{
    /// <summary>The sum of a vector's entries, or of any affine terms.</summary>
    public static Affine Sum(IEnumerable<Affine> terms) => new(WeightedSum.Of(null, NodesOf(terms)));

    /// <summary>The sum of convex terms.</summary>
    public static Convex Sum(IEnumerable<Convex> terms) => new(WeightedSum.Of(null, NodesOf(terms)));

    /// <summary>The sum of concave terms.</summary>
    public static Concave Sum(IEnumerable<Concave> terms) => new(WeightedSum.Of(null, NodesOf(terms)));

    /// <summary>Σ aᵢbᵢ. One of the vectors must be free of variables.</summary>
    [OverloadResolutionPriority(1)]
    public static Affine Dot(AffineVector a, AffineVector b) =>
        new(WeightedSum.Dot(AffineVector.CommonLength(a, b), i => a.Nodes[i], i => b.Nodes[i]));

    /// <summary>Σ aᵢⱼbᵢⱼ, which is the trace of aᵀb. One of the matrices must be free of variables.</summary>
    [OverloadResolutionPriority(1)]
    public static Affine Dot(AffineMatrix a, AffineMatrix b)
    {
        AffineMatrix.RequireSameSize(a, b);
        return Dot(a.Entries, b.Entries);
    }

    /// <summary>The vector of the aᵢbᵢ. One of the vectors must be free of variables.</summary>
    [OverloadResolutionPriority(1)]
    public static AffineVector Multiply(AffineVector a, AffineVector b) => AffineVector.Zip(a, b, Product.Of);

    /// <summary>The sum of the diagonal.</summary>
    [OverloadResolutionPriority(1)]
    public static Affine Trace(AffineMatrix x) => Sum(AffineMatrix.Given(x).Diagonal);

    private static Node[] NodesOf(IEnumerable<ScalarExpression> terms) =>
        terms is AffineVector vector ? vector.Nodes : [.. terms.Select(NodeOf)];

    private static Node[] AtLeastOne(IEnumerable<ScalarExpression> terms, string function) =>
        NodesOf(terms) is { Length: > 0 } nodes ? nodes : throw new ArgumentException($"{function} needs at least one term.");
}
