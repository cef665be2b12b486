namespace Dikin.Modeling;

/// <summary>An immutable matrix whose entries are all convex or all concave, as a function applied to each entry makes.</summary>
public abstract class CurvedMatrix
{
    private readonly AffineMatrix items;

    private protected CurvedMatrix(AffineMatrix items) => this.items = AffineMatrix.Given(items);

    /// <summary>The number of rows.</summary>
    public int Rows => items.Rows;

    /// <summary>The number of columns.</summary>
    public int Columns => items.Columns;

    /// <summary>A new array of the values at the last solution.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved, infeasible or unbounded.</exception>
    public double[,] Value => items.Value;

    /// <summary>The size and the entries, shortened if they are many.</summary>
    public override string ToString() => items.ToString();

    /// <summary>The entries without their curvature, which the caller's types answer for.</summary>
    internal static AffineMatrix ItemsOf(CurvedMatrix matrix) => matrix?.items ?? throw new ArgumentNullException(nameof(matrix));
}
