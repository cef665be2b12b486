using System.Numerics;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>A connected part of the pattern of a semidefinite cone's data. Its entries count its vertices from 0.</summary>
/// <param name="vertices">Its rows and columns in the cone's matrix, ascending.</param>
internal sealed class BlockPattern(int[] vertices)
{
    /// <summary>A part of less than this order, or with more than this share of its entries, never repays splitting.</summary>
    private const int LeastOrder = 48;

    private const double MostDensity = 0.4;

    private int entries;

    public int[] Vertices { get; } = vertices;

    public bool IsSparse => Vertices.Length >= LeastOrder && entries <= MostDensity * Svec.Length(Vertices.Length);

    /// <summary>The places off the diagonal where A or b has an entry; listed only for a sparse part.</summary>
    public List<(int Row, int Column)> Edges { get; } = [];

    /// <summary>The entries of A, variable by variable; likewise.</summary>
    public List<(int Variable, int Row, int Column)> Coefficients { get; } = [];

    /// <summary>The parts of each cone; null for one that is not semidefinite or has no zero in its data.</summary>
    public static BlockPattern[]?[] Of(Problem problem)
    {
        ulong[] used = UsedRows(problem);
        Cone[] cones = problem.ConeArray;
        var parts = new BlockPattern[]?[cones.Length];
        var homes = new (BlockPattern Part, int Place)[]?[cones.Length];
        for (int k = 0, offset = 0; k < cones.Length; offset += cones[k++].Dimension)
        {
            if (cones[k] is SemidefiniteCone { Centre: null } cone && Count(used, offset, cone.Dimension) < cone.Dimension)
            {
                homes[k] = new (BlockPattern, int)[cone.Order];
                parts[k] = Split(Entries(used, offset, cone), homes[k]!);
            }
        }

        if (parts.Any(own => own?.Any(part => part.IsSparse) == true))
        {
            ListCoefficients(problem, homes);
        }

        return parts;
    }

    /// <summary>One bit for each row, as the rows of a large cone are too many for a byte each.</summary>
    private static ulong[] UsedRows(Problem problem)
    {
        var used = new ulong[(problem.Rows / 64) + 1];
        foreach (SparseMatrix data in (ReadOnlySpan<SparseMatrix>)[problem.A, problem.RightSideColumn()])
        {
            for (int at = 0; at < data.Entries.Length; at++)
            {
                used[data.Indices[at] / 64] |= data.Entries[at] != 0 ? 1UL << data.Indices[at] : 0;
            }
        }

        return used;
    }

    private static int Count(ulong[] used, int offset, int length)
    {
        int count = 0;
        for (int row = offset, end = offset + length; row < end; row = (row | 63) + 1)
        {
            count += BitOperations.PopCount(used[row / 64] >> row << Math.Max(0, 64 - (end - row)));
        }

        return count;
    }

    private static List<MatrixEntry> Entries(ulong[] used, int offset, SemidefiniteCone cone)
    {
        List<MatrixEntry> entries = [];
        for (int row = offset, end = offset + cone.Dimension; row < end; row++)
        {
            ulong rest = used[row / 64] >> row;
            row = rest == 0 ? row | 63 : row + BitOperations.TrailingZeroCount(rest);
            if (rest != 0 && row < end)
            {
                entries.Add(MatrixEntry.At(row - offset, cone.Order));
            }
        }

        return entries;
    }

    /// <summary>Finds the connected parts, and notes each vertex's part and its place there.</summary>
    private static BlockPattern[] Split(List<MatrixEntry> entries, (BlockPattern Part, int Place)[] homes)
    {
        var groups = new DisjointSets(homes.Length);
        foreach (MatrixEntry at in entries)
        {
            groups.Attach(groups.Find(at.Row), groups.Find(at.Column));
        }

        BlockPattern[] parts =
            [.. Enumerable.Range(0, homes.Length).GroupBy(groups.Find).Select(group => new BlockPattern([.. group]))];
        foreach (BlockPattern part in parts)
        {
            for (int place = 0; place < part.Vertices.Length; place++)
            {
                homes[part.Vertices[place]] = (part, place);
            }
        }

        foreach (MatrixEntry at in entries)
        {
            homes[at.Row].Part.entries++;
        }

        foreach (MatrixEntry at in entries)
        {
            if (at.Row != at.Column && homes[at.Row].Part.IsSparse)
            {
                homes[at.Row].Part.Edges.Add((homes[at.Row].Place, homes[at.Column].Place));
            }
        }

        return parts;
    }

    private static void ListCoefficients(Problem problem, (BlockPattern Part, int Place)[]?[] homes)
    {
        SparseMatrix a = problem.A;
        var rows = new ConeIndex(problem.ConeArray);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                (int cone, int offset) = rows.Find(a.Indices[at]);
                if (a.Entries[at] != 0 && homes[cone] is { } own && MatrixEntry.At(offset, own.Length) is var entry
                    && own[entry.Row].Part.IsSparse)
                {
                    own[entry.Row].Part.Coefficients.Add((j, own[entry.Row].Place, own[entry.Column].Place));
                }
            }
        }
    }
}
