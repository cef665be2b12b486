using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Replaces the cones that have no block of their own: Ts + Et ∈ K' gives the rows [TA, -E] and Tb.</summary>
internal sealed class Lowering : StructuralReduction
{
    private readonly SparseMatrix map;

    /// <summary>
    /// Where each product of an entry of T and one of A goes, in the order in which <see cref="Load"/> forms them.
    /// </summary>
    private readonly int[] positions;

    private readonly bool[] isLowered;

    private Lowering(Problem original, ConeLowering lowering, bool[] isLowered)
        : base(original)
    {
        this.isLowered = isLowered;
        map = lowering.T.ToMatrix(lowering.Rows, original.Rows);
        SparseMatrix a = original.A;
        SparseMatrix p = original.P;
        SparseMatrix extra = lowering.E.ToMatrix(lowering.Rows, lowering.Variables);
        int n = a.Columns, total = n + extra.Columns;
        var entries = new TripletList(a.Entries.Length);
        for (int j = 0; j < n; j++)
        {
            foreach (int row in a.Indices.AsSpan(a.Starts[j]..a.Starts[j + 1]))
            {
                foreach (int image in map.Indices.AsSpan(map.Starts[row]..map.Starts[row + 1]))
                {
                    entries.Add(image, j, 0);
                }
            }
        }

        for (int j = 0; j < extra.Columns; j++)
        {
            for (int at = extra.Starts[j]; at < extra.Starts[j + 1]; at++)
            {
                entries.Add(extra.Indices[at], n + j, -extra.Entries[at]);
            }
        }

        positions = new int[entries.Count];
        var padded = new SparseMatrix(
            total, total, [.. p.Starts, .. Enumerable.Repeat(p.Entries.Length, total - n)], p.Indices, p.Entries);
        Reduced = new Problem(
            padded, new double[total], entries.ToMatrix(lowering.Rows, total, positions), new double[lowering.Rows],
            [.. lowering.Cones], original.Constant);
        Load();
    }

    public override Problem Reduced { get; }

    /// <summary>Null if every cone has a block.</summary>
    public static Lowering? TryCreate(Problem problem) => TryCreate(problem, (cone, lowering) => cone.Lower(lowering));

    /// <summary>Leaves the cones that scaling will lower by itself, once it has scaled them in their own terms.</summary>
    public static Lowering? BeforeScaling(Problem problem) =>
        TryCreate(problem, (cone, lowering) => !cone.Symmetry.MixesRows && cone.Lower(lowering));

    /// <summary>Null if the given way of lowering leaves every cone as it is.</summary>
    public static Lowering? TryCreate(Problem problem, Func<Cone, ConeLowering, bool> lower)
    {
        var probe = new ConeLowering();
        foreach (Cone cone in problem.ConeArray.TakeWhile(cone => !lower(cone, probe)))
        {
            probe.Offset += cone.Dimension;
        }

        if (probe.Cones.Count == 0)
        {
            return null;
        }

        var lowering = new ConeLowering();
        var isLowered = new bool[problem.Rows];
        foreach (Cone cone in problem.ConeArray)
        {
            if (lower(cone, lowering))
            {
                isLowered.AsSpan(lowering.Offset, cone.Dimension).Fill(true);
            }
            else
            {
                for (int i = 0; i < cone.Dimension; i++)
                {
                    lowering.AddRow((i, 1));
                }

                lowering.AddCone(cone);
            }

            lowering.Offset += cone.Dimension;
        }

        return new Lowering(problem, lowering, isLowered);
    }

    public override bool Load()
    {
        SparseMatrix a = Original.A;
        double[] entries = Reduced.A.Entries;
        Array.Clear(entries, 0, Reduced.A.Starts[a.Columns]);
        for (int at = 0, next = 0; at < a.Entries.Length; at++)
        {
            for (int k = map.Starts[a.Indices[at]]; k < map.Starts[a.Indices[at] + 1]; k++)
            {
                entries[positions[next++]] += map.Entries[k] * a.Entries[at];
            }
        }

        Original.Cost.CopyTo(Reduced.Cost, 0);
        Array.Clear(Reduced.RightSide);
        map.MultiplyAdd(1, Original.B, Reduced.RightSide);
        return true;
    }

    /// <summary>Exact where T is orthogonal and E is empty, as for rotated cones.</summary>
    public override void Project(Point original, Point reduced)
    {
        Array.Clear(reduced.X);
        Array.Clear(reduced.S);
        Array.Clear(reduced.Z);
        original.X.CopyTo(reduced.X, 0);
        map.MultiplyAdd(1, original.S, reduced.S);
        map.MultiplyAdd(1, original.Z, reduced.Z);
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        Array.Copy(reduced.X, original.X, original.X.Length);
        Array.Clear(original.Z);
        map.TransposeMultiplyAdd(1, reduced.Z, original.Z);
        for (int i = 0; i < isLowered.Length; i++)
        {
            original.S[i] = claim == Status.DualInfeasible ? 0 : Original.RightSide[i];
        }

        // A lowered cone takes s = b - Ax, so its residual shows as a distance from the cone.
        Original.A.MultiplyAdd(-1, original.X, original.S);
        for (int i = 0; i < isLowered.Length; i++)
        {
            original.S[i] = isLowered[i] ? original.S[i] : reduced.S[map.Indices[map.Starts[i]]];
        }
    }
}
