using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>One block's rows of A as a matrix of their own, over the variables that occur in them.</summary>
internal sealed class ConeRows
{
    /// <summary>The position in A of each entry.</summary>
    private readonly int[] sources;

    private ConeRows(int[] variables, SparseMatrix matrix, int[] sources) =>
        (Variables, Matrix, this.sources) = (variables, matrix, sources);

    /// <summary>The variable of each column of <see cref="Matrix"/>.</summary>
    public int[] Variables { get; }

    public SparseMatrix Matrix { get; }

    /// <summary>The rows of each block that is not diagonal; a Schur block's have their densest columns first.</summary>
    public static ConeRows?[] Split(Problem problem, ConeBlock[] blocks)
    {
        if (Array.TrueForAll(blocks, block => block is DiagonalBlock))
        {
            return new ConeRows?[blocks.Length];
        }

        SparseMatrix a = problem.A;
        var owner = new int[a.Rows];
        var runs = new List<(int Variable, int From, int To)>?[blocks.Length];
        for (int k = 0; k < blocks.Length; k++)
        {
            owner.AsSpan(blocks[k].Offset, blocks[k].Dimension).Fill(k);
            runs[k] = blocks[k] is DiagonalBlock ? null : [];
        }

        for (int j = 0; j < a.Columns; j++)
        {
            for (int from = a.Starts[j], to; from < a.Starts[j + 1]; from = to)
            {
                int block = owner[a.Indices[from]];
                to = from + 1;
                while (to < a.Starts[j + 1] && owner[a.Indices[to]] == block)
                {
                    to++;
                }

                if (!PenaltyElimination.Takes(problem, blocks[block], j))
                {
                    runs[block]?.Add((j, from, to));
                }
            }
        }

        var result = new ConeRows?[blocks.Length];
        for (int k = 0; k < blocks.Length; k++)
        {
            if (blocks[k] is SchurBlock)
            {
                runs[k]!.Sort((x, y) => (y.To - y.From, x.Variable).CompareTo((x.To - x.From, y.Variable)));
            }

            result[k] = runs[k] is { } own ? Gather(a, blocks[k], own) : null;
        }

        return result;
    }

    public void Load(SparseMatrix a)
    {
        for (int p = 0; p < sources.Length; p++)
        {
            Matrix.Entries[p] = a.Entries[sources[p]];
        }
    }

    private static ConeRows Gather(SparseMatrix a, ConeBlock block, List<(int Variable, int From, int To)> runs)
    {
        int[] variables = new int[runs.Count], starts = new int[runs.Count + 1];
        for (int c = 0; c < runs.Count; c++)
        {
            variables[c] = runs[c].Variable;
            starts[c + 1] = starts[c] + runs[c].To - runs[c].From;
        }

        int[] sources = new int[starts[^1]], indices = new int[starts[^1]];
        for (int c = 0, at = 0; c < runs.Count; c++)
        {
            for (int p = runs[c].From; p < runs[c].To; p++, at++)
            {
                sources[at] = p;
                indices[at] = a.Indices[p] - block.Offset;
            }
        }

        return new ConeRows(
            variables, new SparseMatrix(block.Dimension, runs.Count, starts, indices, new double[indices.Length]), sources);
    }
}
