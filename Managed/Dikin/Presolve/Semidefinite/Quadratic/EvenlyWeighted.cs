using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// A problem in which every entry of each <see cref="WeightedMatrix"/> is a variable with its full weight. A constant entry gets
/// a new variable that is pinned at 0, and a variable that is pinned at x̄ gets ½δ(x - x̄)², which changes no answer.
/// </summary>
internal sealed class EvenlyWeighted
{
    private readonly Problem problem;
    private readonly SparseMatrix byRow;
    private readonly ConeIndex rows;
    private readonly double[] pinned;

    public EvenlyWeighted(Problem problem, int leastOrder)
    {
        this.problem = problem;
        byRow = problem.A.Transpose();
        rows = new ConeIndex(problem.ConeArray);
        pinned = new double[problem.Variables];
        Array.Fill(pinned, double.NaN);
        for (int i = 0; i < problem.Rows; i++)
        {
            int at = byRow.Starts[i];
            if (byRow.Starts[i + 1] == at + 1 && byRow.Entries[at] != 0 && problem.ConeArray[rows.Find(i).Cone].IsEquality)
            {
                pinned[byRow.Indices[at]] = problem.RightSide[i] / byRow.Entries[at];
            }
        }

        Matrices = [.. problem.ConeArray.Select((cone, k) => cone is SemidefiniteCone matrix && matrix.Order >= leastOrder
            ? WeightedMatrix.TryCreate(problem, k, rows.FirstRow(k)..rows.FirstRow(k + 1), byRow, pinned)
            : null).OfType<WeightedMatrix>()];
    }

    public WeightedMatrix[] Matrices { get; }

    /// <summary>
    /// The problem without its quadratic cost, and with the rows Px = 0 last, for the variables that have curvature. Its first
    /// variables and rows are the original's.
    /// </summary>
    /// <param name="curvature">P over those variables.</param>
    public Problem ToLinear(out SparseMatrix curvature)
    {
        TripletList a = Entries(problem.A), p = Entries(problem.P);
        List<double> q = [.. problem.Cost];
        double constant = problem.Constant;
        int m = problem.Rows;
        foreach (WeightedMatrix matrix in Matrices)
        {
            int first = rows.FirstRow(matrix.Cone);
            foreach (int i in Enumerable.Range(0, problem.ConeArray[matrix.Cone].Dimension).Where(matrix.FitsAnyWeight))
            {
                int at = byRow.Starts[first + i];
                if (at == byRow.Starts[first + i + 1])
                {
                    a.Add(first + i, q.Count, -1);
                    a.Add(m++, q.Count, 1);
                    p.Add(q.Count, q.Count, matrix.Weight(i));
                    q.Add(0);
                    continue;
                }

                int j = byRow.Indices[at];
                double delta = (matrix.Weight(i) * byRow.Entries[at] * byRow.Entries[at]) - problem.P[j, j];
                p.Add(j, j, delta);
                q[j] -= delta * pinned[j];
                constant += delta * pinned[j] * pinned[j] / 2;
            }
        }

        curvature = WithoutEmptyColumns(p.ToMatrix(q.Count, q.Count), out int[] curved);
        for (int k = 0, at = 0; k < curved.Length; k++)
        {
            for (; at < curvature.Starts[k + 1]; at++)
            {
                a.Add(m + curvature.Indices[at], curved[k], curvature.Entries[at]);
            }
        }

        m += curved.Length;
        double[] b = [.. problem.B, .. new double[m - problem.Rows]];
        Cone[] cones = [.. problem.ConeArray, new ZeroCone(m - problem.Rows)];
        return new Problem(SparseMatrix.Zero(q.Count, q.Count), [.. q], a.ToMatrix(m, q.Count), b, cones, constant);
    }

    private static TripletList Entries(SparseMatrix matrix)
    {
        var entries = new TripletList(matrix.Entries.Length);
        for (int j = 0, at = 0; j < matrix.Columns; j++)
        {
            for (; at < matrix.Starts[j + 1]; at++)
            {
                entries.Add(matrix.Indices[at], j, matrix.Entries[at]);
            }
        }

        return entries;
    }

    /// <summary>The part of a symmetric matrix that has a diagonal; the rest of a semidefinite one is zero.</summary>
    private static SparseMatrix WithoutEmptyColumns(SparseMatrix p, out int[] kept)
    {
        int[] columns = kept = [.. Enumerable.Range(0, p.Columns).Where(j => p[j, j] > 0)];
        var entries = new TripletList(p.Entries.Length);
        for (int k = 0; k < columns.Length; k++)
        {
            for (int at = p.Starts[columns[k]]; at < p.Starts[columns[k] + 1]; at++)
            {
                if (p.Entries[at] != 0)
                {
                    entries.Add(Array.BinarySearch(columns, p.Indices[at]), k, p.Entries[at]);
                }
            }
        }

        return entries.ToMatrix(columns.Length, columns.Length);
    }
}
