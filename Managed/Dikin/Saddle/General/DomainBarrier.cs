using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>The barrier of a domain, F(v) = Σ Fₖ(bₖ - Aₖv), at one point at a time.</summary>
internal sealed class DomainBarrier
{
    private readonly Problem set;
    private readonly DenseKernels kernels;
    private readonly List<(Range Rows, RootBarrier? Barrier)> blocks = [];
    private readonly double[] slack, coneGradient;
    private DenseMatrix? image;

    public DomainBarrier(SaddleDomain domain, DenseKernels kernels)
    {
        (set, this.kernels) = (domain.Set, kernels);
        (slack, coneGradient) = (new double[set.Rows], new double[set.Rows]);
        int first = 0;
        foreach (Cone cone in set.Cones)
        {
            blocks.Add((first..(first += cone.Dimension), RootBarrier.Of(cone, kernels)));
        }

        Degree = blocks.Sum(block => block.Barrier?.Degree ?? 0);
    }

    public double Degree { get; }

    /// <summary>The directions that keep the equalities.</summary>
    public Subspace Directions() => new(set.Variables, EqualityRows().Select(i => (Row(i), set.B[i])));

    public void RequireInside(ReadOnlySpan<double> v)
    {
        const double Rounding = 1e-10;
        SetSlack(v);
        foreach (int i in EqualityRows())
        {
            double size = Math.Abs(set.B[i]) + (Vectors.Norm(Row(i)) * Vectors.Norm(v));
            Require.That(
                Math.Abs(slack[i]) <= Rounding * size, $"The interior point misses the equality in row {i} by {slack[i]}.");
        }

        int outside = FirstOutside();
        Require.That(outside < 0, $"The interior point is not strictly inside cone {outside}.");
    }

    /// <summary>The largest relative error in an equality.</summary>
    public double Residual(ReadOnlySpan<double> v)
    {
        SetSlack(v);
        double size = Math.Max(1, Vectors.MaxAbs(v) * Vectors.MaxAbs(set.A.Values));
        return EqualityRows().Select(i => Math.Abs(slack[i]) / size).DefaultIfEmpty().Max();
    }

    public bool Contains(ReadOnlySpan<double> v)
    {
        SetSlack(v);
        return FirstOutside() < 0;
    }

    /// <summary>Moves to an interior point, and adds sign·F' to the gradient.</summary>
    public bool MoveTo(ReadOnlySpan<double> v, double sign, Span<double> gradient)
    {
        SetSlack(v);
        foreach ((Range rows, RootBarrier? barrier) in blocks)
        {
            if (barrier?.MoveTo(slack.AsSpan(rows), coneGradient.AsSpan(rows)) == false)
            {
                return false;
            }
        }

        set.A.TransposeMultiplyAdd(-sign, coneGradient, gradient);
        return true;
    }

    /// <summary>Adds NᵀF''N to a lower triangle.</summary>
    public void AddHessian(DenseMatrix basis, DenseMatrix gram)
    {
        image ??= new DenseMatrix(set.Rows, basis.Columns);
        for (int j = 0; j < basis.Columns; j++)
        {
            Interruption.Check(j, every: 32);
            Span<double> column = image.Column(j);
            column.Clear();
            set.A.MultiplyAdd(1, basis.Column(j), column);
            foreach ((Range rows, RootBarrier? barrier) in blocks)
            {
                if (barrier is null)
                {
                    column[rows].Clear();
                }

                barrier?.ApplyRoot(column[rows]);
            }
        }

        kernels.Syrk(1, image, Op.Transpose, 1, gram);
    }

    private IEnumerable<int> EqualityRows() => blocks.Where(block => block.Barrier is null)
        .SelectMany(block => Enumerable.Range(block.Rows.Start.Value, block.Rows.End.Value - block.Rows.Start.Value));

    private double[] Row(int i) => [.. Enumerable.Range(0, set.Variables).Select(j => set.A[i, j])];

    private int FirstOutside() => blocks.FindIndex(block => block.Barrier?.IsInside(slack.AsSpan(block.Rows)) == false);

    private void SetSlack(ReadOnlySpan<double> v)
    {
        set.B.CopyTo(slack);
        set.A.MultiplyAdd(-1, v, slack);
    }
}
