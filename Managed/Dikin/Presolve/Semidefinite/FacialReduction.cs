using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Removes a variable that costs nothing and only adds a multiple of aaᵀ to one semidefinite cone. Its dual constraint
/// aᵀZa = 0 leaves Z no interior, and the variable would run off to infinity. With V a basis of the complement of a,
/// Z = VRVᵀ and the constraint becomes VᵀSV ⪰ 0. That has the same optimum only if VᵀSV can be made definite, so the cone
/// must plainly allow it.
/// </summary>
internal sealed class FacialReduction : Reduction
{
    /// <summary>
    /// The variable's term over the rest of S. What stays negative in S shrinks with its inverse, and rounding grows with it.
    /// </summary>
    private const double Dominance = 1e7;

    private readonly int variable, offset, removedRows;
    private readonly SemidefiniteCone cone;

    /// <summary>The map S ↦ VᵀSV on all rows of the problem, and the identity outside the cone.</summary>
    private readonly SparseMatrix map;

    private FacialReduction(Problem original, int variable, int index, int offset, double[] a)
        : base(original)
    {
        this.variable = variable;
        this.offset = offset;
        cone = (SemidefiniteCone)original.ConeArray[index];
        removedRows = cone.Order;
        Cone[] cones = [.. original.ConeArray];
        map = Congruence(Basis(a), new SemidefiniteCone(cone.Order - 1));

        // V is far from orthogonal, so the start is the image of the old one rather than the identity.
        double[] centre = new double[original.Rows], image = new double[map.Rows];
        cone.CopyCentre(centre.AsSpan(offset, cone.Dimension));
        map.MultiplyAdd(1, centre, image);
        cones[index] = new SemidefiniteCone(cone.Order - 1) { Centre = image[offset..(offset + cone.Dimension - removedRows)] };
        SparseMatrix matrix = original.A;
        var entries = new TripletList();
        for (int j = 0; j < matrix.Columns; j++)
        {
            for (int at = matrix.Starts[j]; at < matrix.Starts[j + 1] && j != variable; at++)
            {
                for (int k = map.Starts[matrix.Indices[at]]; k < map.Starts[matrix.Indices[at] + 1]; k++)
                {
                    entries.Add(map.Indices[k], j, map.Entries[k] * matrix.Entries[at]);
                }
            }
        }

        var b = new double[map.Rows];
        map.MultiplyAdd(1, original.B, b);

        // The variable stays as an empty column, for the linear presolve to drop.
        Reduced = new Problem(original.P, original.Cost, entries.ToMatrix(map.Rows, matrix.Columns), b, cones, original.Constant);
    }

    public override Problem Reduced { get; }

    /// <summary>Null if there is no such variable.</summary>
    public static FacialReduction? TryCreate(Problem problem)
    {
        SparseMatrix matrix = problem.A;
        var rows = new ConeIndex(problem.ConeArray);
        var hasInterior = new bool?[problem.ConeArray.Length];
        for (int j = 0; j < matrix.Columns && problem.ConeArray.Length > 0; j++)
        {
            if (problem.Cost[j] != 0 || problem.P.Find(j, j) >= 0 || matrix.Starts[j] == matrix.Starts[j + 1])
            {
                continue;
            }

            int index = rows.Find(matrix.Indices[matrix.Starts[j]]).Cone, offset = rows.FirstRow(index);
            if (problem.ConeArray[index] is SemidefiniteCone { Order: > 1 } cone
                && matrix.Indices[matrix.Starts[j + 1] - 1] < offset + cone.Dimension
                && RankOneFactor(matrix, j, offset, cone.Order) is { } a
                && (hasInterior[index] ??= cone.Centre is not null || CanRaiseDiagonal(matrix, offset, cone)))
            {
                return new FacialReduction(problem, j, index, offset, a);
            }
        }

        return null;
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        SparseMatrix a = Original.A;
        int end = offset + cone.Dimension;
        Array.Clear(original.Z);
        map.TransposeMultiplyAdd(1, reduced.Z, original.Z);
        reduced.X.CopyTo(original.X, 0);
        original.X[variable] = 0;
        Vectors.Scale(claim == Status.DualInfeasible ? 0 : 1, Original.B, original.S);
        a.MultiplyAdd(-1, original.X, original.S);
        Span<double> own = a.Entries.AsSpan(a.Starts[variable]..a.Starts[variable + 1]);
        original.X[variable] = -Math.Sign(own[0]) * Dominance * Vectors.Norm(original.S.AsSpan(offset..end)) / Vectors.Norm(own);
        for (int k = 0; k < own.Length; k++)
        {
            original.S[a.Indices[a.Starts[variable] + k]] -= own[k] * original.X[variable];
        }

        reduced.S.AsSpan(..offset).CopyTo(original.S);
        reduced.S.AsSpan((end - removedRows)..).CopyTo(original.S.AsSpan(end));
    }

    /// <summary>Whether each diagonal entry can grow without limit, by variables that only add to this cone's diagonal.</summary>
    private static bool CanRaiseDiagonal(SparseMatrix matrix, int offset, SemidefiniteCone cone)
    {
        var raised = new bool[cone.Order];
        for (int j = 0; j < matrix.Columns; j++)
        {
            int from = matrix.Starts[j], to = matrix.Starts[j + 1], at = from;
            while (at < to && Place(at) >= 0 && matrix.Entries[at] * matrix.Entries[from] > 0)
            {
                at++;
            }

            for (int k = from; k < to && at == to; k++)
            {
                raised[Place(k)] = true;
            }
        }

        return !raised.Contains(false);

        int Place(int at) => (uint)(matrix.Indices[at] - offset) < cone.Dimension
            && MatrixEntry.At(matrix.Indices[at] - offset, cone.Order) is var entry && entry.Row == entry.Column ? entry.Row : -1;
    }

    /// <summary>a, with a leading 1, if the column is a multiple of aaᵀ; otherwise null.</summary>
    private static double[]? RankOneFactor(SparseMatrix matrix, int j, int offset, int order)
    {
        int from = matrix.Starts[j], to = matrix.Starts[j + 1];
        MatrixEntry corner = MatrixEntry.At(matrix.Indices[from] - offset, order);
        if (corner.Row != corner.Column || matrix.Entries[from] == 0)
        {
            return null;
        }

        var a = new double[order];
        long support = 0;
        for (int at = from; at < to; at++)
        {
            MatrixEntry entry = MatrixEntry.At(matrix.Indices[at] - offset, order);
            double value = matrix.Entries[at] * entry.Unscale / matrix.Entries[from];
            (a[entry.Row], support) = entry.Column == corner.Column ? (value, support + 1) : (a[entry.Row], support);
            if (value == 0 || Math.Abs(value - (a[entry.Row] * a[entry.Column])) > 1e-14 * Math.Abs(value))
            {
                return null;
            }
        }

        return to - from == support * (support + 1) / 2 ? a : null;
    }

    /// <summary>
    /// The rows of V. Each column pairs two rows of a's support, as a binary tree does: chains would make V ill conditioned,
    /// and a star would make the data dense.
    /// </summary>
    private static List<(int Column, double Value)>[] Basis(double[] a)
    {
        int[] support = [.. Enumerable.Range(0, a.Length).Where(i => a[i] != 0).OrderByDescending(i => Math.Abs(a[i]))];
        List<(int, double)>[] rows = [.. a.Select(_ => new List<(int, double)>())];
        int ColumnOf(int i) => i > support[0] ? i - 1 : i;
        for (int i = 0; i < a.Length; i++)
        {
            rows[i].AddRange(i == support[0] ? [] : [(ColumnOf(i), 1)]);
        }

        for (int k = 1; k < support.Length; k++)
        {
            rows[support[(k - 1) / 2]].Add((ColumnOf(support[k]), -a[support[k]] / a[support[(k - 1) / 2]]));
        }

        return rows;
    }

    private SparseMatrix Congruence(List<(int Column, double Value)>[] basis, SemidefiniteCone smaller)
    {
        var entries = new TripletList();
        for (int row = 0; row < Original.Rows; row++)
        {
            if (row < offset || row >= offset + cone.Dimension)
            {
                entries.Add(row < offset ? row : row - removedRows, row, 1);
                continue;
            }

            MatrixEntry at = MatrixEntry.At(row - offset, cone.Order);
            foreach ((int i, double left) in basis[at.Row])
            {
                foreach ((int j, double right) in basis[at.Column])
                {
                    entries.Add(offset + smaller.IndexOf(i, j), row, left * right * at.PairScale * (i == j ? 2 : Svec.Root2));
                }
            }
        }

        return entries.ToMatrix(Original.Rows - removedRows, Original.Rows);
    }
}
