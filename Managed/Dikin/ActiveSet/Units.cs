using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.ActiveSet;

/// <summary>
/// Typical sizes, for comparing one variable or multiplier with another. They choose pivots and tell noise from zero; the
/// numbers themselves stay unscaled, and no answer is judged by them.
/// </summary>
internal sealed unsafe class Units(Arena arena, Problem problem, Layout layout)
{
    private readonly Equilibration scaling = new(problem);

    /// <summary>In the joint layout, factors that bring the entries of x to one unit, and those of z to another.</summary>
    public double* Weights { get; } = arena.Zeros(layout.Length);

    public void Load()
    {
        scaling.Load();
        new Span<double>(Weights, layout.Length).Clear();
        SparseMatrix a = problem.A;
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            Weights[j] = 1 / OfVariable(j);
            for (; at < a.Starts[j + 1]; at++)
            {
                int i = layout.PlaceOfRow[a.Indices[at]];
                Weights[i] = double.MaxNative(Weights[i], Math.Abs(a.Entries[at]) * OfVariable(j));
            }
        }
    }

    public double OfVariable(int j) => scaling.ColumnScale[j];

    /// <summary>The second derivative that would turn the objective round within a typical move of a variable.</summary>
    public double Curvature(int j) => scaling.CostScale / (OfVariable(j) * OfVariable(j));
}
