using Dikin.Cones;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Explaining;

/// <summary>
/// Finds a ray with few variables. The solver's own ray moves every variable that can move, whether or not that gains anything.
/// </summary>
internal static class RunawaySearch
{
    public static Runaway[] Find(Problem problem, Solution solution, Solves solves)
    {
        Equilibration scaling = Solves.Balance(RayConditions(problem));
        int[] all = [.. Enumerable.Range(0, problem.Variables)], few = SparseSupport(scaling.Scaled, solves);

        // A ray is reported only with the solver's certificate for it.
        Solution ray = solves.Next(OnVariables(problem, few));
        (ray, int[] variables) = ray.Status == Status.DualInfeasible ? (ray, few) : (solution, all);
        return [.. variables.Select((variable, k) => new Runaway(variable, ray.X[k])).Where(runaway => runaway.Rate != 0)];
    }

    /// <summary>The rows -Ax ∈ K, Px = 0 and qᵀx = -1.</summary>
    private static Problem RayConditions(Problem problem)
    {
        (int n, int m) = (problem.Variables, problem.Rows);
        var entries = new TripletList();
        for (int j = 0; j < n; j++)
        {
            AddColumn(entries, problem.A, j, firstRow: 0, j);
            AddColumn(entries, problem.P, j, firstRow: m, j);
            if (problem.Cost[j] != 0)
            {
                entries.Add(m + n, j, problem.Cost[j]);
            }
        }

        return new Problem(
            SparseMatrix.Zero(n, n), new double[n], entries.ToMatrix(m + n + 1, n),
            [.. Homogeneous(problem), .. new double[n], -1], [.. problem.ConeArray, new ZeroCone(n + 1)], 0);
    }

    /// <summary>Minimizes Σ wⱼuⱼ with -u ≤ x ≤ u over the rays. Random weights break ties between rays.</summary>
    private static int[] SparseSupport(Problem conditions, Solves solves)
    {
        var builder = new ProblemBuilder(new ProblemRows(conditions));
        var random = new Random(0);
        Array.ForEach(Piece.Split(conditions), piece => builder.Copy(piece));
        var bounds = new int[conditions.Variables];
        for (int j = 0; j < bounds.Length; j++)
        {
            int magnitude = builder.AddVariable(cost: 1 + random.NextDouble());
            bounds[j] = builder.AddInequality();
            builder.AddInequality();
            builder.AddToSlack(bounds[j], magnitude, 1, 1);
            builder.AddToSlack(bounds[j], builder.ColumnOf(j), 1, -1);
        }

        Solution least = solves.Next(builder.ToProblem());
        return [.. Enumerable.Range(0, bounds.Length).Where(j => IsSlack(bounds[j]) || IsSlack(bounds[j] + 1))];

        bool IsSlack(int row) => least.S[row] > least.Z[row];
    }

    /// <summary>The problem with b = 0 and the other variables fixed at 0, which has the rays that need only these.</summary>
    private static Problem OnVariables(Problem problem, int[] variables) => new(
        Columns(Columns(problem.P, variables).Transpose(), variables), Array.ConvertAll(variables, j => problem.Cost[j]),
        Columns(problem.A, variables), Homogeneous(problem), problem.ConeArray, 0);

    private static double[] Homogeneous(Problem problem) =>
        Array.ConvertAll(problem.RightSide, side => double.IsFinite(side) ? 0 : side);

    private static SparseMatrix Columns(SparseMatrix matrix, int[] columns)
    {
        var entries = new TripletList();
        for (int k = 0; k < columns.Length; k++)
        {
            AddColumn(entries, matrix, columns[k], firstRow: 0, k);
        }

        return entries.ToMatrix(matrix.Rows, columns.Length);
    }

    private static void AddColumn(TripletList entries, SparseMatrix matrix, int column, int firstRow, int place)
    {
        for (int at = matrix.Starts[column]; at < matrix.Starts[column + 1]; at++)
        {
            entries.Add(firstRow + matrix.Indices[at], place, matrix.Entries[at]);
        }
    }
}
