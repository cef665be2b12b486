using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Cli.Scenarios;

/// <summary>
/// Gives a problem a row for each bound that a scenario may set, since a batch can change only numbers. The problem keeps its
/// meaning: a new row is switched off, and a fixed variable gets two equal bounds.
/// </summary>
internal sealed class BoundRows(Problem problem)
{
    private readonly Cone[] coneOfRow = [.. problem.Cones.SelectMany(cone => Enumerable.Repeat(cone, cone.Dimension))];
    private readonly List<(int Row, int Column, double Value)> added = [];
    private readonly List<double> b = [.. problem.B];
    private readonly HashSet<int> loosened = [];

    /// <summary>The entry of b that follows one bound of a variable.</summary>
    public Term Require(VariablePlace variable, bool upper)
    {
        int present = Math.Max(variable.LowerRow, variable.UpperRow);
        if (present >= 0 && present < coneOfRow.Length && coneOfRow[present] is ZeroCone && loosened.Add(present))
        {
            Add(variable, upper: variable.UpperRow < 0, 0 - b[present]);
        }

        if ((upper ? variable.UpperRow : variable.LowerRow) < 0)
        {
            Add(variable, upper, double.PositiveInfinity);
        }

        return upper ? new Term(variable.UpperRow, 1) : new Term(variable.LowerRow, -1);
    }

    /// <summary>Whether +∞ switches the row off.</summary>
    public bool IsInequality(int row) => row >= coneOfRow.Length || coneOfRow[row] is NonnegativeCone || loosened.Contains(row);

    /// <summary>What the new rows add to a variable's multiplier in a minimization, as entries of z.</summary>
    public Term[] DualTerms(VariablePlace variable) => Array.FindAll<Term>(
        [new(variable.LowerRow, 1), new(variable.UpperRow, -1)], term => term.Index >= coneOfRow.Length);

    public Problem ToProblem()
    {
        if (added.Count == 0)
        {
            return problem;
        }

        SparseMatrix a = problem.A;
        IEnumerable<(int, int, double)> entries =
            from j in Enumerable.Range(0, a.Columns)
            from k in Enumerable.Range(a.Starts[j], a.Starts[j + 1] - a.Starts[j])
            select (a.Indices[k], j, a.Entries[k]);
        return new Problem(
            problem.Q, SparseMatrix.FromTriplets(b.Count, a.Columns, entries.Concat(added)), [.. b],
            [.. LoosenedCones(), new NonnegativeCone(added.Count)], problem.P, problem.Constant);
    }

    private void Add(VariablePlace variable, bool upper, double side)
    {
        double sign = upper ? 1 : -1;
        added.Add((b.Count, variable.Column, sign / variable.Scale));
        variable.LowerRow = upper ? variable.LowerRow : b.Count;
        variable.UpperRow = upper ? b.Count : variable.UpperRow;
        b.Add(side);
    }

    private IEnumerable<Cone> LoosenedCones()
    {
        for (int start = 0, end = 0; start < coneOfRow.Length; start = end)
        {
            if (coneOfRow[start] is not ZeroCone)
            {
                end += coneOfRow[start].Dimension;
                yield return coneOfRow[start];
                continue;
            }

            while (end < coneOfRow.Length && coneOfRow[end] is ZeroCone && loosened.Contains(end) == loosened.Contains(start))
            {
                end++;
            }

            yield return loosened.Contains(start) ? new NonnegativeCone(end - start) : new ZeroCone(end - start);
        }
    }
}
