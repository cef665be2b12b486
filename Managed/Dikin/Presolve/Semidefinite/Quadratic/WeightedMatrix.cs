using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// A semidefinite cone whose entries are variables with the cost ½ Σ dᵢdⱼSᵢⱼ², beside linear terms. An entry that is constant, or
/// that an equality pins, fits any weight.
/// </summary>
internal sealed class WeightedMatrix
{
    /// <summary>Weights this near to a product are as good as one, since refinement removes the difference.</summary>
    private const double Rounding = 1e-9;

    private readonly int order;

    /// <summary>The cost's second derivative in each entry; NaN where any will do.</summary>
    private readonly double[] curvatures;

    private readonly double[] d;

    private WeightedMatrix(int cone, int order, double[] curvatures)
    {
        Cone = cone;
        this.order = order;
        this.curvatures = curvatures;
        double typical = Array.Find(curvatures, weight => weight > 0);
        d = [.. Enumerable.Range(0, order).Select(i => Math.Sqrt(DiagonalWeight(i, typical)))];
    }

    /// <summary>Its place among the problem's cones.</summary>
    public int Cone { get; }

    /// <summary>Null unless the cone is one.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="cone">The cone's place.</param>
    /// <param name="rows">The cone's rows.</param>
    /// <param name="byRow">The transpose of A.</param>
    /// <param name="pinned">The value of each variable that an equality pins, and NaN for the others.</param>
    public static WeightedMatrix? TryCreate(Problem problem, int cone, Range rows, SparseMatrix byRow, double[] pinned)
    {
        SparseMatrix p = problem.P;
        ReadOnlySpan<int> starts = byRow.Starts.AsSpan(rows.Start..(rows.End.Value + 1));
        var curvatures = new double[starts.Length - 1];
        for (int i = 0; i < curvatures.Length; i++)
        {
            curvatures[i] = double.NaN;
            if (starts[i + 1] == starts[i])
            {
                continue;
            }

            (int j, double a) = (byRow.Indices[starts[i]], byRow.Entries[starts[i]]);
            if (starts[i + 1] > starts[i] + 1 || a == 0 || p.Starts[j + 1] - p.Starts[j] > (p.Find(j, j) >= 0 ? 1 : 0))
            {
                return null;
            }

            curvatures[i] = double.IsNaN(pinned[j]) ? p[j, j] / (a * a) : double.NaN;
        }

        var matrix = new WeightedMatrix(cone, ((SemidefiniteCone)problem.ConeArray[cone]).Order, curvatures);
        return matrix.d.All(weight => weight > 0 && double.IsFinite(weight)) && Enumerable.Range(0, curvatures.Length)
            .All(i => !(Math.Abs(curvatures[i] - matrix.Weight(i)) > Rounding * curvatures[i])) ? matrix : null;
    }

    public bool FitsAnyWeight(int row) => double.IsNaN(curvatures[row]);

    /// <summary>dᵢdⱼ, for one of the cone's rows.</summary>
    public double Weight(int row)
    {
        MatrixEntry at = MatrixEntry.At(row, order);
        return d[at.Row] * d[at.Column];
    }

    /// <summary>dᵢ²: as given, or else from a triangle of entries, or else that of some entry, as where all are alike.</summary>
    private double DiagonalWeight(int i, double typical)
    {
        (int j, int k) = ((i + 1) % order, (i + 2) % order);
        double fromTriangle = At(i, j) / At(j, k) * At(i, k);
        return !double.IsNaN(At(i, i)) ? At(i, i) : !double.IsNaN(fromTriangle) ? fromTriangle : typical;
    }

    private double At(int i, int j) => curvatures[Svec.Index(i, j, order)];
}
