using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>States convex quadratic constraints in the standard form.</summary>
public static class QuadraticRow
{
    /// <summary>
    /// The problem with one more constraint, xᵀQx + aᵀx ≤ b, as a rotated second-order cone after its present rows. The
    /// constraint's multiplier is the entry of <see cref="Solution.Z"/> for the first new row.
    /// </summary>
    /// <param name="problem">The problem so far.</param>
    /// <param name="q">A positive semidefinite matrix with both triangles, of any rank. There is no factor ½.</param>
    /// <param name="a">The linear coefficients, one for each variable; empty for none.</param>
    /// <param name="b">The right side.</param>
    /// <exception cref="ArgumentException">
    /// Sizes disagree, a number is not finite, or Q is not symmetric positive semidefinite.
    /// </exception>
    public static Problem WithQuadraticRow(this Problem problem, SparseMatrix q, ReadOnlySpan<double> a, double b)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(q);
        int n = problem.Variables;
        Check(q, a, b, n);
        QuadraticFactor factor = QuadraticFactor.Of(q)
            ?? throw new ArgumentException("Q is not positive semidefinite, so the constraint is not convex.", nameof(q));

        var entries = new TripletList(problem.A.Entries.Length + factor.Matrix.Entries.Length);
        for (int j = 0; j < n; j++)
        {
            for (int p = problem.A.Starts[j]; p < problem.A.Starts[j + 1]; p++)
            {
                entries.Add(problem.A.Indices[p], j, problem.A.Entries[p]);
            }

            if (!a.IsEmpty && a[j] != 0)
            {
                entries.Add(problem.Rows, j, a[j]);
            }
        }

        List<double> sides = [.. problem.B];
        Cone cone = Append(entries, sides, factor, [.. Enumerable.Range(0, n)], b, hasLinearTerms: a.ContainsAnyExcept(0));
        return new Problem(
            problem.P, problem.Cost, entries.ToMatrix(sides.Count, n), [.. sides], [.. problem.Cones, cone], problem.Constant);
    }

    /// <summary>Appends the rows of ‖Fx‖² ≤ side - aᵀx, all but the entries of a, which belong in the first of them.</summary>
    internal static Cone Append(
        TripletList a, List<double> b, QuadraticFactor root, ReadOnlySpan<int> columns, double side, bool hasLinearTerms)
    {
        SparseMatrix factor = root.Matrix;
        b.Add(side);
        if (factor.Rows == 0)
        {
            return new NonnegativeCone(1);
        }

        double weight = WeightFor(side, hasLinearTerms), scale = Math.Sqrt(2 * weight);
        b.Add(weight);
        for (int j = 0; j < factor.Columns; j++)
        {
            for (int p = factor.Starts[j]; p < factor.Starts[j + 1]; p++)
            {
                a.Add(b.Count + factor.Indices[p], columns[j], -scale * factor.Entries[p]);
            }
        }

        b.AddRange(new double[factor.Rows]);
        return new RotatedSecondOrderCone(factor.Rows + 2) { Repair = root.AddRepair(2, new ConvexityRepair()) };
    }

    /// <summary>
    /// The w of 2(side - aᵀx)w ≥ ‖√(2w) Fx‖². Any w > 0 is right, but the cone loses digits if its first two entries differ
    /// widely.
    /// </summary>
    internal static double WeightFor(double side, bool hasLinearTerms) =>
        hasLinearTerms || side == 0 ? Math.Max(Math.Abs(side), 0.5) : Math.Abs(side);

    private static void Check(SparseMatrix q, ReadOnlySpan<double> a, double b, int n)
    {
        if (q.Rows != n || q.Columns != n || (!a.IsEmpty && a.Length != n))
        {
            throw new ArgumentException(
                $"Q is {q.Rows} × {q.Columns} and a has {a.Length} entries, but the problem has {n} variables.");
        }

        if (!double.IsFinite(b))
        {
            throw new ArgumentException($"b is {b}; it must be finite.");
        }

        ProblemChecks.CheckFinite(a, "a");
        CheckSymmetric(q);
    }

    internal static void CheckSymmetric(SparseMatrix q)
    {
        const double Rounding = 1e-12;
        ProblemChecks.CheckFinite(q.Values, "Q.Values");
        for (int j = 0; j < q.Columns; j++)
        {
            foreach (int i in q.RowIndices[q.Starts[j]..q.Starts[j + 1]])
            {
                if (Math.Abs(q[i, j] - q[j, i]) > Rounding * (Math.Abs(q[i, j]) + Math.Sqrt(Math.Abs(q[i, i] * q[j, j]))))
                {
                    throw new ArgumentException(
                        $"Q[{i}, {j}] is {q[i, j]} but Q[{j}, {i}] is {q[j, i]}; give both triangles of a symmetric Q.");
                }
            }
        }
    }
}
