using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Solves the dual where the cones hold variables, as in X ⪰ 0 with a few equalities. A row aᵢxⱼ + sᵢ = bᵢ of such a cone owns
/// its variable, whose dual constraint then fixes zᵢ. That leaves the multipliers y of the other rows as the only unknowns:
///   zᵢ = -(qⱼ + Aⱼᵀy)/aᵢ ∈ K* for each owned variable,   Aⱼᵀy + qⱼ = 0 for each other one,   y ∈ K*.
/// </summary>
internal sealed class Dualization : StructuralReduction
{
    /// <summary>For each variable, the position in A of the entry that owns it; -1 if there is none.</summary>
    private readonly int[] owner;

    /// <summary>
    /// For each row, its unknown in the dual (-1 if it owns a variable), and its row there (-1 for an equality).
    /// </summary>
    private readonly int[] unknownOf, rowOf;

    /// <summary>For each variable, the dual's row that stands for its constraint.</summary>
    private readonly int[] constraintOf;

    /// <summary>Where each entry of A that owns no variable goes in the dual's matrix.</summary>
    private readonly int[] positions;

    private Dualization(Problem original, int[] owner, bool[] owns)
        : base(original)
    {
        this.owner = owner;
        (unknownOf, rowOf, constraintOf) = (new int[original.Rows], new int[original.Rows], new int[original.Variables]);
        int rows = 0, unknowns = 0, i = 0;
        var cones = new List<Cone>();
        var entries = new TripletList(original.A.Entries.Length);
        foreach (Cone cone in original.ConeArray)
        {
            for (int end = i + cone.Dimension; i < end; i++)
            {
                unknownOf[i] = owns[i] ? -1 : unknowns++;
                rowOf[i] = cone is ZeroCone ? -1 : rows++;
            }

            cones.AddRange(cone is ZeroCone ? [] : [cone.Dual!]);
        }

        cones.Add(new ZeroCone(owner.Count(at => at < 0)));
        SparseMatrix a = original.A;
        for (int j = 0; j < a.Columns; j++)
        {
            constraintOf[j] = owner[j] < 0 ? rows++ : rowOf[a.Indices[owner[j]]];
            for (int at = a.Starts[j]; at < a.Starts[j + 1]; at++)
            {
                if (at != owner[j])
                {
                    entries.Add(constraintOf[j], unknownOf[a.Indices[at]], 0);
                }
            }
        }

        for (i = 0; i < original.Rows; i++)
        {
            if (unknownOf[i] >= 0 && rowOf[i] >= 0)
            {
                entries.Add(rowOf[i], unknownOf[i], -1);
            }
        }

        positions = new int[entries.Count];
        Reduced = new Problem(
            SparseMatrix.Zero(unknowns, unknowns), new double[unknowns], entries.ToMatrix(rows, unknowns, positions),
            new double[rows], [.. cones], 0);
    }

    public override Problem Reduced { get; }

    public override bool SwapsSides => true;

    /// <summary>Null unless the dual is known and has the smaller Newton system.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="rowsMayGoOff">Whether any inequality may later be switched off, and so must own no variable.</param>
    public static Dualization? TryCreate(Problem problem, bool rowsMayGoOff = false)
    {
        if (problem.ConeArray.All(cone => cone.IsSeparable) || !HasDual(problem))
        {
            return null;
        }

        (int[] owner, bool[] owns) = FindOwners(problem, rowsMayGoOff);
        int ownedByCones = 0, coneRows = 0, i = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            coneRows += cone.IsSeparable ? 0 : cone.Dimension;
            ownedByCones += !cone.IsSeparable && owns[i] ? cone.Dimension : 0;
            i += cone.Dimension;
        }

        if (ownedByCones == 0)
        {
            return null;
        }

        bool anyMatrices = problem.ConeArray.Any(cone => cone is SemidefiniteCone);
        if (!anyMatrices && 2 * ownedByCones <= coneRows)
        {
            return null;
        }

        var dual = new Dualization(problem, owner, owns);
        return (!anyMatrices || SchurCost(dual.Reduced) < SchurCost(problem)) && dual.Load() ? dual : null;
    }

    /// <summary>The dual of a problem with a linear cost, whatever its size; null if it is not known.</summary>
    public static Dualization? Of(Problem problem)
    {
        (int[] owner, bool[] owns) = FindOwners(problem, rowsMayGoOff: false);
        return HasDual(problem) && new Dualization(problem, owner, owns) is var dual && dual.Load() ? dual : null;
    }

    /// <summary>Whether this row of the original, and so its whole cone unless that separates, owns a variable.</summary>
    public bool OwnsVariables(int row) => unknownOf[row] < 0;

    public override bool Load()
    {
        SparseMatrix a = Original.A;
        double[] cost = Reduced.Cost;
        for (int i = 0; i < unknownOf.Length; i++)
        {
            if (unknownOf[i] >= 0)
            {
                cost[unknownOf[i]] = IsOff(i) ? 0 : Original.RightSide[i];
            }

            // The multiplier of a row that is off drops out of the dual: it has no cost, no entries and no bound.
            if (unknownOf[i] >= 0 && rowOf[i] >= 0)
            {
                Reduced.RightSide[rowOf[i]] = IsOff(i) ? double.PositiveInfinity : 0;
            }
        }

        Reduced.Constant = -Original.Constant;
        for (int j = 0, next = 0; j < a.Columns; j++)
        {
            double factor = owner[j] < 0 ? 1 : 1 / a.Entries[owner[j]];
            double shift = owner[j] < 0 ? 0 : Original.RightSide[a.Indices[owner[j]]] * factor;
            Reduced.RightSide[constraintOf[j]] = -Original.Cost[j] * factor;
            Reduced.Constant -= Original.Cost[j] * shift;
            for (int at = a.Starts[j]; at < a.Starts[j + 1]; at++)
            {
                if (at != owner[j])
                {
                    double entry = IsOff(a.Indices[at]) ? 0 : a.Entries[at];
                    Reduced.A.Entries[positions[next++]] = entry * factor;
                    cost[unknownOf[a.Indices[at]]] -= entry * shift;
                }
            }
        }

        // An owning row that is off, or whose entry has become zero, shows here.
        return Vectors.MaxAbs(Original.P.Entries) == 0 && double.IsFinite(Reduced.Constant + Vectors.MaxAbs(cost));
    }

    public override void Project(Point original, Point reduced)
    {
        for (int j = 0; j < owner.Length; j++)
        {
            (reduced.S[constraintOf[j]], reduced.Z[constraintOf[j]]) = (0, -original.X[j]);
        }

        for (int i = 0; i < rowOf.Length; i++)
        {
            if (rowOf[i] >= 0)
            {
                (reduced.S[rowOf[i]], reduced.Z[rowOf[i]]) = (original.Z[i], double.IsFinite(original.S[i]) ? original.S[i] : 0);
            }

            if (unknownOf[i] >= 0)
            {
                reduced.X[unknownOf[i]] = original.Z[i];
            }
        }
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        for (int i = 0; i < rowOf.Length; i++)
        {
            (original.S[i], original.Z[i]) = rowOf[i] < 0 ? (0, reduced.X[unknownOf[i]])
                : IsOff(i) ? (double.PositiveInfinity, 0)
                : (reduced.Z[rowOf[i]], reduced.S[rowOf[i]]);
        }

        SparseMatrix a = Original.A;
        for (int j = 0; j < owner.Length; j++)
        {
            double b = owner[j] < 0 || claim == Status.DualInfeasible ? 0 : Original.RightSide[a.Indices[owner[j]]];
            original.X[j] = (b - reduced.Z[constraintOf[j]]) / (owner[j] < 0 ? 1 : a.Entries[owner[j]]);
        }
    }

    /// <summary>The work on the semidefinite cones' Schur complements.</summary>
    public static double SchurCost(Problem problem)
    {
        var coneOf = new int[problem.Rows];
        var orders = new int[problem.ConeArray.Length];
        for (int k = 0, i = 0; k < orders.Length; i += problem.ConeArray[k++].Dimension)
        {
            coneOf.AsSpan(i, problem.ConeArray[k].Dimension).Fill(k);
        }

        SparseMatrix a = problem.A;
        for (int j = 0; j < a.Columns; j++)
        {
            for (int at = a.Starts[j]; at < a.Starts[j + 1]; at++)
            {
                orders[coneOf[a.Indices[at]]] += at == a.Starts[j] || coneOf[a.Indices[at]] != coneOf[a.Indices[at - 1]] ? 1 : 0;
            }
        }

        return problem.ConeArray.Zip(orders, (cone, order) => (cone as SemidefiniteCone)?.SchurCost(order) ?? 0).Sum();
    }

    private bool IsOff(int row) => double.IsInfinity(Original.RightSide[row]);

    private static bool HasDual(Problem problem) => problem.ConeArray.All(cone => cone is ZeroCone || cone.Dual is not null);

    /// <summary>A cone that does not separate owns its variables all together or not at all. The largest choose first.</summary>
    private static (int[] Owner, bool[] Owns) FindOwners(Problem problem, bool rowsMayGoOff)
    {
        SparseMatrix a = problem.A;
        int[] sources = new int[a.Entries.Length], owner = new int[a.Columns];
        SparseMatrix byRow = a.Transpose(sources);
        var owns = new bool[a.Rows];
        Array.Fill(owner, -1);
        var groups = new List<(int First, int Count)>();
        int offset = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            groups.AddRange(cone is ZeroCone || (cone.IsOrthant && rowsMayGoOff) ? []
                : cone.IsSeparable ? Enumerable.Range(offset, cone.Dimension).Select(i => (i, 1))
                : [(offset, cone.Dimension)]);
            offset += cone.Dimension;
        }

        foreach ((int first, int count) in groups.OrderByDescending(group => group.Count))
        {
            int end = first;
            for (; end < first + count && CanOwn(end); end++)
            {
                owner[byRow.Indices[byRow.Starts[end]]] = sources[byRow.Starts[end]];
                owns[end] = true;
            }

            for (int i = first; i < end && end < first + count; i++)
            {
                (owner[byRow.Indices[byRow.Starts[i]]], owns[i]) = (-1, false);
            }
        }

        return (owner, owns);

        bool CanOwn(int row) =>
            byRow.Starts[row + 1] == byRow.Starts[row] + 1 && byRow.Entries[byRow.Starts[row]] != 0
                && owner[byRow.Indices[byRow.Starts[row]]] < 0;
    }
}
