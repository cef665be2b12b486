namespace Dikin.Modeling;

/// <summary>An immutable vector whose entries are all convex or all concave, as a function applied to each entry makes.</summary>
public abstract class CurvedVector
{
    private readonly AffineVector items;

    private protected CurvedVector(AffineVector items) => this.items = items ?? throw new ArgumentNullException(nameof(items));

    /// <summary>The number of entries.</summary>
    public int Count => items.Count;

    /// <summary>A new array of the values at the last solution.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved, infeasible or unbounded.</exception>
    public double[] Value => items.Value;

    /// <summary>The entries, shortened if they are many.</summary>
    public override string ToString() => items.ToString();

    /// <summary>The entries without their curvature, which the caller's types answer for.</summary>
    internal static AffineVector ItemsOf(CurvedVector vector) => vector?.items ?? throw new ArgumentNullException(nameof(vector));
}
