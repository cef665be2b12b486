namespace Dikin.Cones;

/// <summary>
/// For a rotated cone with a constant second row that states a quadratic constraint: what was added to make it convex.
/// </summary>
internal sealed class ConvexityRepair
{
    private readonly List<Func<double>> deficits = [];

    /// <summary>The cone's rows whose squares come to half of what was added.</summary>
    public List<int> Rows { get; } = [];

    /// <summary>The largest among its matrices, which a model's parameters can change.</summary>
    public double Deficit
    {
        get
        {
            double largest = 0;
            foreach (Func<double> deficit in deficits)
            {
                largest = Math.Max(largest, deficit());
            }

            return largest;
        }
    }

    public void Add(int firstRow, int rows, Func<double> deficit)
    {
        Rows.AddRange(Enumerable.Range(firstRow, rows));
        deficits.Add(deficit);
    }
}
