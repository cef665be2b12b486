using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Explaining;

/// <summary>Builds a problem with a linear cost from pieces of another, and from new rows and variables.</summary>
internal sealed class ProblemBuilder(ProblemRows source)
{
    private readonly TripletList a = new();
    private readonly List<double> q = [], b = [];
    private readonly List<Cone> cones = [];
    private readonly Dictionary<int, int> columns = [];

    public int AddVariable(double cost)
    {
        q.Add(cost);
        return q.Count - 1;
    }

    /// <summary>Copies a piece, times the sign, and returns its first row. Its variables are added as they are met.</summary>
    public int Copy(Piece piece, double sign = 1)
    {
        int first = b.Count;
        for (int row = piece.First; row < piece.First + piece.Cone.Dimension; row++)
        {
            ReadOnlySpan<int> used = source.Columns(row);
            ReadOnlySpan<double> entries = source.Entries(row);
            for (int k = 0; k < used.Length; k++)
            {
                a.Add(b.Count, ColumnOf(used[k]), sign * entries[k]);
            }

            b.Add(sign * source.Problem.RightSide[row]);
        }

        AddCone(piece.Cone);
        return first;
    }

    /// <summary>Adds an inequality whose slack is what <see cref="AddToSlack"/> gives it, and returns its row.</summary>
    public int AddInequality()
    {
        b.Add(0);
        AddCone(Piece.Inequality);
        return b.Count - 1;
    }

    /// <summary>Adds a variable times a direction to the slacks from a row on.</summary>
    public void AddToSlack(int row, int variable, params ReadOnlySpan<double> direction)
    {
        for (int i = 0; i < direction.Length; i++)
        {
            if (direction[i] != 0)
            {
                a.Add(row + i, variable, -direction[i]);
            }
        }
    }

    /// <summary>The column that stands for a variable of the source.</summary>
    public int ColumnOf(int variable) =>
        columns.TryGetValue(variable, out int column) ? column : columns[variable] = AddVariable(0);

    public Problem ToProblem() =>
        new(SparseMatrix.Zero(q.Count, q.Count), [.. q], a.ToMatrix(b.Count, q.Count), [.. b], [.. cones], 0);

    private void AddCone(Cone cone)
    {
        if (cone.IsSeparable && cones is [.., { IsSeparable: true } last] && last.IsEquality == cone.IsEquality)
        {
            cones[^1] = cone.IsEquality ? new ZeroCone(last.Dimension + 1) : new NonnegativeCone(last.Dimension + 1);
        }
        else
        {
            cones.Add(cone);
        }
    }
}
