using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// The user's problem with a polyhedral model in place of each membership cone. Its variables are x and then each cone's frame
/// coordinates, which the cone's own rows tie to x as equalities. So those rows' multipliers are the cone's z.
/// </summary>
internal sealed class ModelProblem
{
    private readonly Problem problem;
    private readonly TripletList entries = new();
    private readonly List<Cone> cones;
    private int rows, columns;

    private ModelProblem(Problem problem, ConeModel[] models)
    {
        this.problem = problem;
        (rows, columns) = (problem.Rows, problem.Variables);
        cones = [.. problem.ConeArray.Select(cone => cone is ISliced ? new ZeroCone(cone.Dimension) : cone)];
        SparseMatrix a = problem.A;
        for (int j = 0; j < a.Columns; j++)
        {
            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                entries.Add(a.Indices[p], j, a.Entries[p]);
            }
        }

        foreach (ConeModel model in models)
        {
            Array.ForEach(model.Frame, axis => AddColumn(model.Offset, axis));
        }
    }

    /// <summary>A relaxation: each cone is replaced by its cuts, whose rows follow the user's.</summary>
    public static Problem Outer(Problem problem, ConeModel[] models, Candidate? near)
    {
        var outer = new ModelProblem(problem, models);
        for (int k = 0; k < models.Length; k++)
        {
            foreach (double[] row in models[k].OuterRows(near?.Points[k]))
            {
                outer.AddRow(models[k].Column, row);
            }
        }

        outer.cones.Add(new NonnegativeCone(outer.rows - problem.Rows));
        return outer.Build();
    }

    /// <summary>A restriction: each cone is replaced by the combinations of its accepted points.</summary>
    public static Problem Inner(Problem problem, ConeModel[] models)
    {
        var inner = new ModelProblem(problem, models);
        int firstWeight = inner.columns;
        foreach (ConeModel model in models)
        {
            int first = inner.rows;
            for (int i = 0; i < model.Dimension; i++)
            {
                inner.AddRow(model.Column + i, [-1]);
            }

            foreach (double[] point in model.InnerColumns())
            {
                inner.AddColumn(first, point);
            }
        }

        inner.cones.Add(new ZeroCone(inner.rows - problem.Rows));
        inner.cones.Add(new NonnegativeCone(inner.columns - firstWeight));
        for (int j = firstWeight; j < inner.columns; j++)
        {
            inner.AddRow(j, [-1]);
        }

        return inner.Build();
    }

    private void AddRow(int firstColumn, double[] values)
    {
        for (int j = 0; j < values.Length; j++)
        {
            Add(rows, firstColumn + j, values[j]);
        }

        rows++;
    }

    private void AddColumn(int firstRow, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Add(firstRow + i, columns, values[i]);
        }

        columns++;
    }

    private void Add(int row, int column, double value)
    {
        if (value != 0)
        {
            entries.Add(row, column, value);
        }
    }

    private Problem Build()
    {
        SparseMatrix p = problem.P;
        int[] starts = [.. p.Starts, .. Enumerable.Repeat(p.Starts[^1], columns - p.Columns)];
        return new Problem(
            new SparseMatrix(columns, columns, starts, p.Indices, p.Entries),
            [.. problem.Cost, .. new double[columns - problem.Variables]],
            entries.ToMatrix(rows, columns),
            [.. problem.RightSide, .. new double[rows - problem.Rows]],
            [.. cones],
            problem.Constant);
    }
}
