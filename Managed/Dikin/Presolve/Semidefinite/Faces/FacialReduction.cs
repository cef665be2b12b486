using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Removes a direction of x that costs nothing and only adds a D ⪰ 0 to one semidefinite cone. Its dual constraint D•Z = 0 leaves
/// Z no interior, and x would run off to infinity. With V a basis of the null space of D, Z = VRVᵀ and the constraint becomes
/// VᵀSV ⪰ 0. That has the same optimum only if VᵀSV can be made definite, so the cone must plainly allow it.
/// </summary>
internal sealed class FacialReduction : Reduction
{
    /// <summary>
    /// The size of D over the rest of S. The share of S that stays negative falls with its square, and the rounding that reaches
    /// the objective grows with it. This leaves about 1e-10 of each.
    /// </summary>
    private const double Dominance = 1e5;

    private readonly FaceBasis basis;
    private readonly int[] kept;
    private readonly double[] direction;
    private readonly Range rows;

    /// <param name="original">The problem.</param>
    /// <param name="index">The cone's place.</param>
    /// <param name="basis">V.</param>
    /// <param name="kept">The variables that are still needed on the face.</param>
    /// <param name="direction">The d with D = -Ad.</param>
    public FacialReduction(Problem original, int index, FaceBasis basis, int[] kept, double[] direction)
        : base(original)
    {
        (this.basis, this.kept, this.direction) = (basis, kept, direction);
        var cone = (SemidefiniteCone)original.ConeArray[index];
        rows = basis.Offset..(basis.Offset + cone.Dimension);
        SparseMatrix a = basis.Restrict(original.A, kept);

        // V is far from orthogonal, so the start is the image of the old one rather than the identity.
        double[] centre = new double[original.Rows], image = new double[a.Rows], b = new double[a.Rows];
        cone.CopyCentre(centre.AsSpan(rows));
        basis.Restrict(SparseMatrix.FromDense(centre.Length, 1, centre), [0]).MultiplyAdd(1, [1], image);
        basis.Restrict(original.RightSideColumn(), [0]).MultiplyAdd(1, [1], b);
        Cone[] cones = [.. original.ConeArray];
        cones[index] = new SemidefiniteCone(basis.Order) { Centre = [.. image.AsSpan(basis.Offset, Svec.Length(basis.Order))] };
        int[] places = new int[original.Variables];
        Array.Fill(places, -1);
        Array.ForEach(kept, j => places[j] = 0);
        Selection.Renumber(places);
        SparseMatrix p = Selection.Kept(original.P, places, places).ToMatrix(kept.Length, kept.Length);
        Reduced = new Problem(p, Array.ConvertAll(kept, j => original.Cost[j]), a, b, cones, original.Constant);
    }

    public override Problem Reduced { get; }

    /// <summary>Null unless a single variable is such a direction, with a D of rank one.</summary>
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
                && (hasInterior[index] ??= UnraisedDiagonal(problem, index).Length == 0))
            {
                var direction = new double[matrix.Columns];
                direction[j] = -Math.Sign(matrix.Entries[matrix.Starts[j]]);
                int[] others = [.. Enumerable.Range(0, matrix.Columns).Except([j])];
                return new FacialReduction(problem, index, new FaceBasis(offset, Basis(a), cone.Order - 1), others, direction);
            }
        }

        return null;
    }

    /// <summary>
    /// The diagonal entries of a cone that cannot grow without limit, by variables that only add to its diagonal. VᵀSV can be
    /// made definite if D is definite on these. A cone that is a face already has none.
    /// </summary>
    public static int[] UnraisedDiagonal(Problem problem, int index) =>
        problem.ConeArray[index] is SemidefiniteCone { Centre: null } cone
            ? UnraisedDiagonal(problem.A, new ConeIndex(problem.ConeArray).FirstRow(index), cone)
            : [];

    public override void Restore(Status claim, Point reduced, Point original)
    {
        Array.Clear(original.X);
        for (int k = 0; k < kept.Length; k++)
        {
            original.X[kept[k]] = reduced.X[k];
        }

        // Z holds -D for the moment.
        Array.Clear(original.Z);
        Original.A.MultiplyAdd(1, direction, original.Z);
        Vectors.Scale(claim == Status.DualInfeasible ? 0 : 1, Original.B, original.S);
        Original.A.MultiplyAdd(-1, original.X, original.S);
        double length = Dominance * Vectors.Norm(original.S.AsSpan(rows)) / Vectors.Norm(original.Z.AsSpan(rows));
        Vectors.AddScaled(length, direction, original.X);
        Vectors.AddScaled(-length, original.Z, original.S);
        basis.CopyOthers(reduced.S, original.S);
        basis.Lift(reduced.Z, original.Z);
    }

    private static int[] UnraisedDiagonal(SparseMatrix matrix, int offset, SemidefiniteCone cone)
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

        return [.. Enumerable.Range(0, cone.Order).Where(i => !raised[i])];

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
    private static (int Column, double Value)[][] Basis(double[] a)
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

        return Array.ConvertAll(rows, row => row.ToArray());
    }
}
