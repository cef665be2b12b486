namespace Dikin.Modeling;

/// <summary>
/// An immutable scalar function of a model's variables: <see cref="Affine"/>, <see cref="Convex"/> or <see cref="Concave"/>.
/// </summary>
public abstract class ScalarExpression
{
    private protected ScalarExpression(Node node) => Node = node;

    /// <summary>The value at the last solution, with the parameters' present values.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved, infeasible or unbounded.</exception>
    public double Value => Tape.ValueOf(Node);

    internal Node Node { get; }

    /// <summary>The expression with its variables' names, shortened if it is long.</summary>
    public override string ToString() => Node.ToString();

    internal static Node NodeOf(ScalarExpression expression) =>
        expression?.Node ?? throw new ArgumentNullException(nameof(expression), "An expression is null; start a sum from 0.");
}

/// <summary>What the compiler says about comparisons that the language makes a type declare, but that are not convex.</summary>
internal static class Nonconvex
{
    public const string Unequal = "A constraint with != is not convex.";
    public const string ConvexFromBelow = "A lower bound on a convex expression is not a convex constraint.";
    public const string ConcaveFromAbove = "An upper bound on a concave expression is not a convex constraint.";
}
