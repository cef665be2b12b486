using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>Refuses unsound problem data with a message that names the entry at fault.</summary>
internal static class ProblemChecks
{
    public static void Check(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem.A, "a");
        CheckSizes(problem);
        CheckFinite(problem.Q, "q");
        CheckRightSide(problem.RightSideColumn(), problem.ConeArray);
        CheckFinite(problem.A, "A");
        CheckFinite(problem.P, "P");
        CheckSymmetric(problem.P);
        if (!double.IsFinite(problem.Constant))
        {
            throw new ArgumentException($"The objective's constant is {problem.Constant}; it must be finite.");
        }
    }

    public static void CheckFinite(ReadOnlySpan<double> vector, string name)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            if (!double.IsFinite(vector[i]))
            {
                throw new ArgumentException($"{name}[{i}] is {vector[i]}; it must be finite.");
            }
        }
    }

    public static void CheckRightSide(ReadOnlySpan<double> b, Cone[] cones)
    {
        int i = 0;
        foreach (Cone cone in cones)
        {
            for (int end = i + cone.Dimension; i < end; i++)
            {
                CheckRightSide(i, b[i], cone);
            }
        }
    }

    private static void CheckRightSide(SparseMatrix b, Cone[] cones)
    {
        for (int at = 0, k = -1, end = 0; at < b.Entries.Length; at++)
        {
            while (b.Indices[at] >= end)
            {
                end += cones[++k].Dimension;
            }

            CheckRightSide(b.Indices[at], b.Entries[at], cones[k]);
        }
    }

    private static void CheckRightSide(int row, double value, Cone cone)
    {
        if (!double.IsFinite(value) && !(cone.IsOrthant && double.IsPositiveInfinity(value)))
        {
            throw new ArgumentException($"b[{row}] is {value}; it must be finite, or +∞ in a row of a NonnegativeCone.");
        }
    }

    private static void CheckSizes(Problem problem)
    {
        SparseMatrix a = problem.A;
        SparseMatrix p = problem.P;
        int n = problem.Variables;
        int m = problem.Rows;
        int missing = Array.IndexOf(problem.ConeArray, null);
        long coneRows = missing < 0 ? problem.ConeArray.Sum(cone => (long)cone.Dimension) : 0;
        string? fault =
            missing >= 0 ? $"Cone {missing} is null."
            : a.Columns != n ? $"A has {a.Columns} columns, but q has {n} entries."
            : a.Rows != m ? $"A has {a.Rows} rows, but b has {m} entries."
            : coneRows != m ? $"The cones' dimensions add up to {coneRows}, but A has {m} rows."
            : p.Rows != n || p.Columns != n ? $"P is {p.Rows} × {p.Columns}, but q has {n} entries."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    private static void CheckFinite(SparseMatrix matrix, string name)
    {
        for (int j = 0; j < matrix.Columns; j++)
        {
            for (int k = matrix.Starts[j]; k < matrix.Starts[j + 1]; k++)
            {
                if (!double.IsFinite(matrix.Entries[k]))
                {
                    throw new ArgumentException($"{name}[{matrix.Indices[k]}, {j}] is {matrix.Entries[k]}; it must be finite.");
                }
            }
        }
    }

    public static void CheckSymmetric(SparseMatrix p)
    {
        const double Rounding = 1e-12;
        for (int j = 0; j < p.Columns; j++)
        {
            for (int k = p.Starts[j]; k < p.Starts[j + 1]; k++)
            {
                int i = p.Indices[k];
                double value = p.Entries[k], mirror = p[j, i];
                if (value != mirror
                    && Math.Abs(value - mirror) > Rounding * (Math.Abs(value) + Math.Sqrt(Math.Abs(p[i, i] * p[j, j]))))
                {
                    throw new ArgumentException(
                        $"P[{i}, {j}] is {value} but P[{j}, {i}] is {mirror}; give both triangles of a symmetric P.");
                }
            }
        }
    }
}
