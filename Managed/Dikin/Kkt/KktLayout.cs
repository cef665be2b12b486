using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>What an unknown of the Newton system stands for.</summary>
internal enum Unknown : byte
{
    /// <summary>A variable with nothing on its diagonal.</summary>
    FreeVariable,

    /// <summary>A variable with a bound or with curvature.</summary>
    HeldVariable,

    Equality,

    /// <summary>A row of any other diagonal block.</summary>
    Inequality,

    /// <summary>A row of W⁻¹A.</summary>
    Whitened,

    /// <summary>One that carries a low-rank term of a scaling.</summary>
    Extra,
}

/// <summary>
/// The unknowns and the pattern of the quasi-definite matrix [P + AᵀH⁻¹A, Aᵀ; A, -H]. Bounds and Schur blocks enter the first
/// corner and have no unknowns; all other rows enter the second.
/// </summary>
internal sealed class KktLayout
{
    private readonly List<Unknown> kinds = [];
    private readonly List<sbyte> signs = [];

    public KktLayout(Problem problem, ConeBlock[] blocks)
    {
        (Problem, Blocks) = (problem, blocks);
        Rows = ConeRows.Split(problem, blocks);
        UnknownOfRow = new int[problem.Rows];
        Array.Fill(UnknownOfRow, -1);
        for (int j = 0; j < problem.Variables; j++)
        {
            Add(problem.P.Find(j, j) >= 0 ? Unknown.HeldVariable : Unknown.FreeVariable, 1);
        }

        Bounds = FindBounds(out bool[] isBound);
        for (int k = 0; k < blocks.Length; k++)
        {
            Unknown kind = blocks[k] is WhitenedBlock ? Unknown.Whitened : blocks[k].Degree == 0 ? Unknown.Equality
                : Unknown.Inequality;
            for (int i = blocks[k].Offset; i < blocks[k].Offset + blocks[k].Dimension && blocks[k] is not SchurBlock; i++)
            {
                UnknownOfRow[i] = isBound[i] ? -1 : Add(kind, -1);
            }

            if (blocks[k] is DiagonalBlock { HasLowRankTerms: true })
            {
                // [-D, u, v; uᵀ, 1, 0; vᵀ, 0, -1] reduces to -(D + uuᵀ - vvᵀ).
                Add(Unknown.Extra, 1);
                Add(Unknown.Extra, -1);
            }
        }

        (Kinds, Signs) = ([.. kinds], [.. signs]);
    }

    public Problem Problem { get; }

    public ConeBlock[] Blocks { get; }

    /// <summary>By block; null for a diagonal one.</summary>
    public ConeRows?[] Rows { get; }

    /// <summary>The variables are the first unknowns. -1 for a row that has none.</summary>
    public int[] UnknownOfRow { get; }

    /// <summary>The orthant's rows with a single entry, and that entry's position in A.</summary>
    public (int Row, int Variable, int Entry)[] Bounds { get; }

    public Unknown[] Kinds { get; }

    public sbyte[] Signs { get; }

    public int Size => Kinds.Length;

    /// <summary>The entries of the Schur blocks' cliques, which are the dense part of the first corner.</summary>
    public double CliqueEntries =>
        Enumerable.Range(0, Blocks.Length).Sum(k => Blocks[k] is SchurBlock ? Math.Pow(Rows[k]!.Variables.Length, 2) / 2 : 0);

    /// <summary>The cubes of those cliques' orders.</summary>
    public double CliqueCubes =>
        Enumerable.Range(0, Blocks.Length).Sum(k => Blocks[k] is SchurBlock ? Math.Pow(Rows[k]!.Variables.Length, 3) : 0);

    /// <summary>Lists the off-diagonal entries whose values stay the same through a solve.</summary>
    public void VisitFixed(Action<int, int, SparseMatrix, int> visit)
    {
        (SparseMatrix p, SparseMatrix a) = (Problem.P, Problem.A);
        var isPlain = new bool[a.Rows];
        foreach (ConeBlock block in Blocks)
        {
            isPlain.AsSpan(block.Offset, block.Dimension).Fill(block is DiagonalBlock);
        }

        for (int j = 0; j < a.Columns; j++)
        {
            Interruption.Check(j, every: 256);
            for (int at = p.Starts[j]; at < p.Starts[j + 1]; at++)
            {
                if (p.Indices[at] > j)
                {
                    visit(p.Indices[at], j, p, at);
                }
            }

            for (int at = a.Starts[j]; at < a.Starts[j + 1]; at++)
            {
                if (isPlain[a.Indices[at]] && UnknownOfRow[a.Indices[at]] >= 0)
                {
                    visit(UnknownOfRow[a.Indices[at]], j, a, at);
                }
            }
        }
    }

    /// <summary>Lists, block by block and column by column, the whitened rows and the low-rank terms.</summary>
    public void VisitScaled(Action<int, int> visit)
    {
        for (int k = 0; k < Blocks.Length; k++)
        {
            ConeBlock block = Blocks[k];
            int first = block.Dimension > 0 ? UnknownOfRow[block.Offset] : -1, end = first + block.Dimension;
            ReadOnlySpan<int> columns = block switch
            {
                WhitenedBlock => Rows[k]!.Variables,
                DiagonalBlock { HasLowRankTerms: true } => [end, end + 1],
                _ => [],
            };
            foreach (int column in columns)
            {
                for (int row = first; row < end; row++)
                {
                    visit(row, column);
                }
            }
        }
    }

    /// <summary>The stretches of rows whose unknowns follow one another.</summary>
    public (int Row, int Unknown, int Count)[] FindRuns()
    {
        var runs = new List<(int, int, int)>();
        for (int row = 0, end; row < UnknownOfRow.Length; row = end)
        {
            end = row + 1;
            if (UnknownOfRow[row] >= 0)
            {
                while (end < UnknownOfRow.Length && UnknownOfRow[end] == UnknownOfRow[end - 1] + 1)
                {
                    end++;
                }

                runs.Add((row, UnknownOfRow[row], end - row));
            }
        }

        return [.. runs];
    }

    public Graph ToGraph(bool withCliques)
    {
        double listed = withCliques ? CliqueEntries : 0;
        for (int k = 0; k < Blocks.Length; k++)
        {
            listed += Blocks[k] is WhitenedBlock ? (double)Blocks[k].Dimension * Rows[k]!.Variables.Length : 0;
        }

        // An edge, with room for its list to grow, and its two entries in the graph.
        MemoryGuard.RequireArrays(listed, 4, "The pattern of the Newton system");
        var pattern = new EdgeList(Size, (int)listed + Problem.A.Entries.Length - Bounds.Length + (Problem.P.Entries.Length / 2));
        VisitFixed((i, j, _, _) => pattern.Add(i, j));
        VisitScaled((i, j) => pattern.Add(i, j));
        for (int k = 0; k < Blocks.Length && withCliques; k++)
        {
            int[] clique = Blocks[k] is SchurBlock ? Rows[k]!.Variables : [];
            for (int c = 0; c < clique.Length; c++)
            {
                foreach (int other in clique.AsSpan(c + 1))
                {
                    pattern.Add(other, clique[c]);
                }
            }
        }

        return pattern.ToGraph(mayRepeat: withCliques && CliqueEntries > 0);
    }

    private int Add(Unknown kind, sbyte sign)
    {
        kinds.Add(kind);
        signs.Add(sign);
        return kinds.Count - 1;
    }

    private (int Row, int Variable, int Entry)[] FindBounds(out bool[] isBound)
    {
        SparseMatrix a = Problem.A;
        var counts = new int[a.Rows];
        foreach (int row in a.Indices)
        {
            counts[row]++;
        }

        isBound = new bool[a.Rows];
        foreach (ConeBlock block in Blocks.Where(block => block is DiagonalBlock { HasLowRankTerms: false, Degree: > 0 }))
        {
            for (int i = block.Offset; i < block.Offset + block.Dimension; i++)
            {
                isBound[i] = counts[i] == 1;
            }
        }

        var bounds = new List<(int, int, int)>();
        for (int j = 0; j < a.Columns; j++)
        {
            for (int at = a.Starts[j]; at < a.Starts[j + 1]; at++)
            {
                if (isBound[a.Indices[at]])
                {
                    bounds.Add((a.Indices[at], j, at));
                    kinds[j] = Unknown.HeldVariable;
                }
            }
        }

        return [.. bounds];
    }
}
