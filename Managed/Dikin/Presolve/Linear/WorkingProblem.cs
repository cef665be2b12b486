using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

internal enum RowKind : byte
{
    Dropped,
    Equality,
    Inequality,

    /// <summary>An inequality that is a variable's <see cref="Presolve.Bound"/>. The columns do not list it.</summary>
    Bound,

    /// <summary>A row of a cone that does not separate, which presolve leaves in place.</summary>
    Conic,
}

/// <summary>
/// A problem from which rows and variables are being removed. Rows are never scaled and only equalities are added to them, so
/// each keeps its slack and its multiplier.
/// </summary>
internal sealed class WorkingProblem
{
    /// <summary>A difference under this share of its terms is rounding.</summary>
    public const double Rounding = 1e-12;

    /// <summary>
    /// A sum under this share of its terms becomes 0, as the sign of such a rest would decide later reductions.
    /// </summary>
    private const double Cancelled = 1e-14;

    /// <summary>
    /// The work allowed, in passes over the matrix. Long chains of reductions through long rows would take more.
    /// </summary>
    private const int MostPasses = 200;

    private readonly bool[] isOutOfColumns;
    private readonly Bound[] bounds;
    private int polls;

    public WorkingProblem(Problem problem)
    {
        (int n, int m) = (problem.Variables, problem.Rows);
        Original = problem;
        IsRemoved = new bool[n];
        isOutOfColumns = new bool[m];
        Rows = SparseLines.RowsOf(problem.A, IsRemoved);
        Columns = SparseLines.ColumnsOf(problem.A, isOutOfColumns);
        (B, BSize) = ([.. problem.RightSide], new double[m]);
        (Q, QSize) = ([.. problem.Cost], new double[n]);
        TensorPrimitives.Abs(B, BSize);
        TensorPrimitives.Abs(Q, QSize);
        Constant = problem.Constant;
        Kinds = new RowKind[m];
        IsLinear = new bool[n];
        IsPolyhedral = problem.ConeArray.All(cone => cone.IsSeparable);
        bounds = new Bound[2 * n];
        (ChangedRows, ChangedColumns) = (new WorkList(m), new WorkList(n));
        Activities = new Activities(this);
        for (int j = 0; j < n; j++)
        {
            IsLinear[j] = problem.P.Starts[j] == problem.P.Starts[j + 1];
            (BoundOf(j, -1), BoundOf(j, 1)) = (Bound.None(-1), Bound.None(1));
        }

        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            for (int end = row + cone.Dimension; row < end; row++)
            {
                Kinds[row] = cone.IsEquality ? RowKind.Equality : cone.IsSeparable ? RowKind.Inequality : RowKind.Conic;
                foreach (int j in cone.IsSeparable ? [] : Rows[row].Indices)
                {
                    IsLinear[j] = false;
                }

                if (double.IsInfinity(B[row]))
                {
                    Drop(row);
                }
            }
        }
    }

    public Problem Original { get; }

    public SparseLines Rows { get; }

    public SparseLines Columns { get; }

    public double[] B { get; }

    /// <summary>The largest term that has gone into each entry of <see cref="B"/>.</summary>
    public double[] BSize { get; }

    public double[] Q { get; }

    /// <summary>The largest term that has gone into each entry of <see cref="Q"/>.</summary>
    public double[] QSize { get; }

    public double Constant { get; private set; }

    public RowKind[] Kinds { get; }

    public bool[] IsRemoved { get; }

    /// <summary>Whether each variable remains, and is in no quadratic term and in no cone that does not separate.</summary>
    public bool[] IsLinear { get; }

    /// <summary>Whether all the rows are equalities and inequalities.</summary>
    public bool IsPolyhedral { get; }

    /// <summary>How many rows and variables are gone.</summary>
    public int Removed { get; private set; }

    public WorkList ChangedRows { get; }

    public WorkList ChangedColumns { get; }

    public Activities Activities { get; }

    public Postsolve Undo { get; } = new();

    /// <summary>An empty row that cannot hold; null while none is known.</summary>
    public int? Contradiction { get; set; }

    public bool IsGeneral(int row) => Kinds[row] is RowKind.Equality or RowKind.Inequality;

    /// <summary>A variable's upper bound, for a positive direction, or its lower one.</summary>
    public ref Bound BoundOf(int variable, double direction) => ref bounds[(2 * variable) + (direction > 0 ? 1 : 0)];

    /// <summary>False once there is a contradiction, or the work allowed is spent. A solve may be abandoned here.</summary>
    public bool MayGoOn()
    {
        Interruption.Check(polls++, every: 4096);
        return Contradiction is null && Rows.Visited + Columns.Visited <= MostPasses * (long)Original.A.Entries.Length;
    }

    public void Drop(int row)
    {
        TakeOutOfColumns(row);
        Kinds[row] = RowKind.Dropped;
        Removed++;
    }

    /// <summary>
    /// Puts a bound in the place of another, which is dropped. The new one may be the old row with a new right side.
    /// </summary>
    public void SetBound(int variable, Bound bound)
    {
        ref Bound old = ref BoundOf(variable, bound.Coefficient);
        if (old.Exists && old.Row != bound.Row)
        {
            Drop(old.Row);
        }

        old = bound;
        if (bound.Exists)
        {
            TakeOutOfColumns(bound.Row);
            Kinds[bound.Row] = RowKind.Bound;
        }

        ChangedColumns.Add(variable);

        // Most bounds are found before any long row is examined, and so while all of those are still listed.
        if (Activities.IsUnused)
        {
            return;
        }

        foreach ((int i, double a) in Columns[variable])
        {
            ChangedRows.Add(i);
            Activities.Forget(i, -a * bound.Coefficient);
        }
    }

    /// <summary>Removes a variable at the value of a row with one entry, which takes its reduced cost if it exists.</summary>
    public void Fix(int variable, Bound at)
    {
        SparseMatrix p = Original.P;
        double value = at.Value, size = Math.Max(Math.Abs(value), at.Exists ? BSize[at.Row] / Math.Abs(at.Coefficient) : 0);
        foreach ((int i, double a) in Remove(variable, at.Row, at.Coefficient))
        {
            AddToRightSide(i, -a * value, Math.Abs(a) * size);
        }

        Undo.Fixed(variable, value);
        Constant += value * (Q[variable] + (0.5 * p[variable, variable] * value));
        for (int k = p.Starts[variable]; k < p.Starts[variable + 1]; k++)
        {
            AddToCost(p.Indices[k], p.Entries[k] * value, Math.Abs(p.Entries[k]) * size);
        }
    }

    /// <summary>
    /// Solves an equality for a linear variable, and removes both. The variable's bounds become rows like any other.
    /// </summary>
    public void Substitute(int variable, int row, double pivot)
    {
        Drop(row);
        Undo.Bounded(variable, BoundOf(variable, -1));
        Undo.Bounded(variable, BoundOf(variable, 1));
        Line others = Undo.Solved(variable, pivot, B[row], Rows[row]);
        foreach ((int i, double a) in Remove(variable, row, pivot))
        {
            double factor = -a / pivot;
            AddToRightSide(i, factor * B[row], Math.Abs(factor) * BSize[row]);
            foreach ((int j, double entry) in others)
            {
                if (j != variable)
                {
                    AddToEntry(i, j, factor * entry);
                }
            }
        }

        double multiplier = -Q[variable] / pivot, size = QSize[variable] / Math.Abs(pivot);
        Constant -= multiplier * B[row];
        foreach ((int j, double entry) in others)
        {
            AddToCost(j, multiplier * entry, size * Math.Abs(entry));
        }
    }

    public void AddToRightSide(int row, double term, double size)
    {
        BSize[row] = Math.Max(BSize[row], size);
        B[row] = Sum(B[row], term, BSize[row]);
    }

    private static double Sum(double left, double right, double size) =>
        Math.Abs(left + right) <= Cancelled * size ? 0 : left + right;

    private void AddToCost(int variable, double term, double size)
    {
        QSize[variable] = Math.Max(QSize[variable], size);
        Q[variable] = Sum(Q[variable], term, QSize[variable]);
        ChangedColumns.Add(variable);
    }

    private void AddToEntry(int i, int j, double term)
    {
        double old = Rows.Counts[i] < Columns.Counts[j] ? Rows.Find(i, j) : Columns.Find(j, i);
        if (old == 0 && term != 0)
        {
            Rows.Append(i, j, term);
            Columns.Append(j, i, term);
        }
        else if (old != 0)
        {
            // The terms may themselves be sums, so they are allowed more than their last digits.
            double sum = Math.Abs(old + term) <= Rounding * Math.Abs(old) ? 0 : old + term;
            Rows.Replace(i, j, sum);
            Columns.Replace(j, i, sum);
        }
    }

    /// <summary>
    /// Removes a variable whose reduced cost the given row takes. Returns its column, with its bounds, which are general rows
    /// again.
    /// </summary>
    private Line Remove(int variable, int pricedRow, double coefficient)
    {
        (Bound lower, Bound upper) = (BoundOf(variable, -1), BoundOf(variable, 1));
        Line column = Undo.Priced(variable, Q[variable], pricedRow, coefficient, Columns[variable], lower, upper);
        IsRemoved[variable] = true;
        IsLinear[variable] = false;
        Removed++;
        foreach (int i in column.Indices)
        {
            Kinds[i] = Kinds[i] == RowKind.Bound ? RowKind.Inequality : Kinds[i];
            isOutOfColumns[i] = false;
            Rows.Counts[i]--;
            ChangedRows.Add(i);
            Activities.Forget(i, -1);
            Activities.Forget(i, 1);
        }

        return column;
    }

    private void TakeOutOfColumns(int row)
    {
        foreach (int j in isOutOfColumns[row] ? [] : Rows[row].Indices)
        {
            Columns.Counts[j]--;
            ChangedColumns.Add(j);
        }

        isOutOfColumns[row] = true;
    }
}
