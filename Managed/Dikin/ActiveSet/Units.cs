using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.ActiveSet;

/// <summary>
/// Typical sizes, for comparing one variable or multiplier with another. They choose pivots and tell noise from zero; the
/// numbers themselves stay unscaled, and no answer is judged by them.
/// </summary>
internal sealed unsafe class Units(Arena arena, Problem problem, Layout layout)
{
    /// <summary>A solver on borrowed memory is used once, and so makes this only on need.</summary>
    private Equilibration? scaling = arena.IsBorrowed ? null : new(problem);

    private readonly double[] moves = new double[layout.Variables];
    private double cost;

    /// <summary>In the joint layout, factors that bring the entries of x to one unit, and those of z to another.</summary>
    public double* Weights { get; } = arena.Zeros(layout.Length);

    public void Load()
    {
        if (!TryLoadFromCurvature())
        {
            scaling ??= new Equilibration(problem);
            scaling.Load();
            scaling.ColumnScale.CopyTo(moves, 0);
            cost = scaling.CostScale;
        }

        double* weights = Weights;
        new Span<double>(weights, layout.Length).Clear();
        (int[] starts, int[] rows, double[] entries) = (problem.A.Starts, problem.A.Indices, problem.A.Entries);
        int[] places = layout.PlaceOfRow;
        for (int j = 0, at = 0; j < moves.Length; j++)
        {
            double move = moves[j];
            weights[j] = 1 / move;
            for (int end = starts[j + 1]; at < end; at++)
            {
                double* weight = weights + places[rows[at]];
                *weight = double.MaxNative(*weight, Math.Abs(entries[at]) * move);
            }
        }
    }

    public double OfVariable(int j) => moves[j];

    /// <summary>The second derivative that would turn the objective round within a typical move of a variable.</summary>
    public double Curvature(int j) => cost / (moves[j] * moves[j]);

    /// <summary>If every variable has curvature, the moves that cost the same are units already.</summary>
    private bool TryLoadFromCurvature()
    {
        cost = 1;
        for (int j = 0; j < moves.Length; j++)
        {
            moves[j] = 1 / Math.Sqrt(problem.P[j, j]);
            if (!double.IsFinite(moves[j]))
            {
                return false;
            }
        }

        return true;
    }
}
