using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Turns a cone that only measures a distance back into a quadratic cost, which is how a file must state ‖X - G‖². The cone's
/// first row u has a variable to itself, which pays c for each unit of u, and each row of r has at most one entry. Then
/// 2uv ≥ ‖r‖² with a constant v costs c‖r‖²/2v. And u ≥ ‖r‖, if nothing else has a cost, has the minimizer of ‖r‖²/2.
/// </summary>
internal sealed class EpigraphCost : Reduction
{
    private readonly List<Epigraph> epigraphs;
    private readonly int[] keptRows, keptColumns;

    private EpigraphCost(Problem original, List<Epigraph> found, SparseMatrix byRow)
        : base(original)
    {
        epigraphs = found;
        int[] rowOf = new int[original.Rows], columnOf = new int[original.Variables];
        foreach (Epigraph epigraph in found)
        {
            rowOf.AsSpan(epigraph.Rows).Fill(-1);
            columnOf[epigraph.Variable] = -1;
        }

        keptRows = Selection.Renumber(rowOf);
        keptColumns = Selection.Renumber(columnOf);
        TripletList p = Selection.Kept(original.P, columnOf, columnOf);
        double[] q = Array.ConvertAll(keptColumns, j => original.Cost[j]), b = original.RightSide;
        double constant = IsNorm ? 0 : original.Constant;
        foreach (Epigraph epigraph in found)
        {
            constant -= IsNorm ? 0 : epigraph.Price * b[epigraph.Head];
            for (int i = epigraph.Residuals.Start.Value; i < epigraph.Rows.End.Value; i++)
            {
                constant += epigraph.Weight * b[i] * b[i] / 2;
                if (byRow.Starts[i] is var at && at < byRow.Starts[i + 1])
                {
                    (int j, double a) = (columnOf[byRow.Indices[at]], byRow.Entries[at]);
                    p.Add(j, j, epigraph.Weight * a * a);
                    q[j] -= epigraph.Weight * a * b[i];
                }
            }
        }

        HashSet<int> dropped = [.. found.Select(epigraph => epigraph.Cone)];
        Reduced = new Problem(
            p.ToMatrix(q.Length, q.Length), q, Selection.Kept(original.A, rowOf, columnOf).ToMatrix(keptRows.Length, q.Length),
            Array.ConvertAll(keptRows, i => b[i]), [.. original.ConeArray.Where((_, k) => !dropped.Contains(k))], constant);
    }

    public override Problem Reduced { get; }

    /// <summary>A square loses the digits of a distance near 0. The cone keeps them, but needs a dense factor.</summary>
    public override bool HasPlainerForm =>
        2.0 * sizeof(double) * Original.Variables * Original.Variables <= MemoryGuard.Available;

    private bool IsNorm => epigraphs[0].Constant == 0;

    /// <summary>Null if there is no such cone.</summary>
    public static EpigraphCost? TryCreate(Problem problem)
    {
        if (!problem.ConeArray.Any(cone => cone is SecondOrderCone or RotatedSecondOrderCone))
        {
            return null;
        }

        SparseMatrix byRow = problem.A.Transpose();
        bool hasOneCost = problem.P.Entries.Length == 0 && problem.Q.Count(0.0) == problem.Variables - 1;
        List<Epigraph> found = [];
        for (int k = 0, first = 0; k < problem.ConeArray.Length; first += problem.ConeArray[k++].Dimension)
        {
            Cone cone = problem.ConeArray[k];
            if ((cone is RotatedSecondOrderCone || (cone is SecondOrderCone && hasOneCost))
                && Find(problem, byRow, k, first..(first + cone.Dimension)) is { } epigraph)
            {
                found.Add(epigraph);
            }
        }

        return found.Count > 0 ? new EpigraphCost(problem, found, byRow) : null;
    }

    public override double OriginalObjective(double objective) => !IsNorm ? objective
        : Original.Constant + (epigraphs[0].Price * (Math.Sqrt(2 * Math.Max(0, objective)) - Original.B[epigraphs[0].Head]));

    public override void Restore(Status claim, Point reduced, Point original)
    {
        Array.Clear(original.X);
        Array.Clear(original.Z);
        for (int k = 0; k < keptColumns.Length; k++)
        {
            original.X[keptColumns[k]] = reduced.X[k];
        }

        Vectors.Scale(claim.IsCertificate() ? 0 : 1, Original.B, original.S);
        Original.A.MultiplyAdd(claim.IsCertificate() ? 0 : -1, original.X, original.S);
        double dualScale = 1;
        foreach (Epigraph epigraph in claim.IsCertificate() ? [] : epigraphs)
        {
            ReadOnlySpan<double> r = original.S.AsSpan(epigraph.Residuals);
            double square = Vectors.Dot(r, r), v = epigraph.Constant, u = IsNorm ? Math.Sqrt(square) : square / (2 * v);
            original.S[epigraph.Head] = u;
            original.X[epigraph.Variable] = (Original.B[epigraph.Head] - u) / Original.A[epigraph.Head, epigraph.Variable];
            original.Z[epigraph.Head] = epigraph.Price;
            if (IsNorm)
            {
                // The multipliers bound the distance by ‖r‖ - sᵀz/‖r‖, and zeros bound it by 0.
                dualScale = square > Math.Abs(Vectors.Dot(reduced.S, reduced.Z)) ? epigraph.Price / u : 0;
            }
            else
            {
                original.Z[(2 * epigraph.Rows.Start.Value) + 1 - epigraph.Head] = epigraph.Price * u / v;
            }

            Vectors.Scale(-dualScale * epigraph.Weight, r, original.Z.AsSpan(epigraph.Residuals));
        }

        for (int k = 0; k < keptRows.Length; k++)
        {
            (original.S[keptRows[k]], original.Z[keptRows[k]]) = (reduced.S[k], dualScale * reduced.Z[k]);
        }
    }

    private static Epigraph? Find(Problem problem, SparseMatrix byRow, int cone, Range rows)
    {
        int Entries(int row) => byRow.Starts[row + 1] - byRow.Starts[row];
        bool isRotated = problem.ConeArray[cone] is RotatedSecondOrderCone;
        int first = rows.Start.Value, head = isRotated && Entries(first) == 0 ? first + 1 : first, other = (2 * first) + 1 - head;
        if (Entries(head) != 1 || (isRotated && !(Entries(other) == 0 && problem.B[other] > 0))
            || Enumerable.Range(first, rows.End.Value - first).Any(row => Entries(row) > 1))
        {
            return null;
        }

        int t = byRow.Indices[byRow.Starts[head]];
        double price = -problem.Cost[t] / byRow.Entries[byRow.Starts[head]];
        return price > 0 && double.IsFinite(price) && problem.A.Starts[t + 1] == problem.A.Starts[t] + 1 && problem.P[t, t] == 0
            ? new Epigraph(cone, rows, head, t, price, isRotated ? problem.B[other] : 0)
            : null;
    }

    /// <summary>A cone with its rows, the row and the variable of u, and c and v; the last is 0 for a norm.</summary>
    private readonly record struct Epigraph(int Cone, Range Rows, int Head, int Variable, double Price, double Constant)
    {
        public Range Residuals => (Rows.Start.Value + (Constant == 0 ? 1 : 2))..Rows.End;

        /// <summary>That of ‖r‖²/2 in the cost.</summary>
        public double Weight => Constant == 0 ? 1 : Price / Constant;
    }
}
