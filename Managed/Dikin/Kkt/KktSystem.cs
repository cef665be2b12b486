using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// Assembles, factors and solves [P, Aᵀ; A, -H][u; v] = [f; g] with a little regularization, which the caller refines away.
/// The symbolic work is done once, in the constructor; nothing else allocates, unless iterating is allowed.
/// </summary>
internal sealed class KktSystem
{
    private readonly KktLayout layout;
    private readonly Supernodes structure;
    private readonly SupernodalLdl factor;
    private readonly SchurAssembly schurAssembly;
    private readonly PenaltyElimination[] penalties;
    private readonly BoundElimination bounds;
    private readonly DenseKernels kernels;
    private readonly Problem problem;
    private readonly (WhitenedBlock Block, int First)[] whitened;

    /// <summary>Where the factor's storage takes the diagonal, and the entries that the layout lists as scaled.</summary>
    private readonly int[] diagonalAt, scaledAt;

    private readonly (int Row, int Unknown, int Count)[] runs;
    private readonly (int From, int To)[] fromP, fromA;
    private readonly double[] rowDiagonal, curvature, diagonal, unknowns, scratch;
    private readonly double flops;

    /// <summary>What stands in for the factor; null once it no longer does.</summary>
    private ConjugateGradients? gradients;

    /// <param name="problem">The data, whose values may change before each <see cref="Load"/>.</param>
    /// <param name="blocks">The cones' blocks, with their offsets set.</param>
    /// <param name="kernels">The dense back end.</param>
    public KktSystem(Problem problem, ConeBlock[] blocks, DenseKernels kernels)
    {
        (this.problem, this.kernels) = (problem, kernels);
        layout = new KktLayout(problem, blocks);
        structure = KktOrdering.Analyse(layout);
        factor = new SupernodalLdl(structure, kernels);
        diagonalAt = [.. Enumerable.Range(0, layout.Size).Select(k => structure.Locate(k, k))];
        List<(int, int)> ofP = [], ofA = new(problem.A.Entries.Length);
        List<int> scaled = [];
        layout.VisitFixed((i, j, matrix, at) => (matrix == problem.A ? ofA : ofP).Add((at, structure.Locate(i, j))));
        layout.VisitScaled((i, j) => scaled.Add(structure.Locate(i, j)));
        (fromP, fromA, scaledAt) = ([.. ofP], [.. ofA], [.. scaled]);
        runs = layout.FindRuns();
        bounds = new BoundElimination(layout);
        whitened = [.. blocks.OfType<WhitenedBlock>().Select(block => (block, layout.UnknownOfRow[block.Offset]))];

        int scratchSize = 0;
        for (int k = 0; k < blocks.Length; k++)
        {
            int columns = layout.Rows[k]?.Variables.Length ?? (blocks[k] is DiagonalBlock { HasLowRankTerms: true } ? 2 : 0);
            scratchSize = Math.Max(scratchSize, blocks[k] is SchurBlock ? 0 : columns * blocks[k].Dimension);
            (blocks[k] as SchurBlock)?.Bind(layout.Rows[k]!.Matrix, problem.B.Slice(blocks[k].Offset, blocks[k].Dimension));
        }

        penalties = [.. blocks.Zip(layout.Rows).Where(pair => pair.First is PenalizedBlock)
            .Select(pair => new PenaltyElimination(problem, (PenalizedBlock)pair.First, pair.Second!))];
        schurAssembly = new SchurAssembly(layout, structure, factor.Values, kernels.Team);
        bool anyDiagonal = blocks.Any(block => block is DiagonalBlock);
        (rowDiagonal, curvature) = (new double[anyDiagonal ? problem.Rows : 0], new double[problem.Variables]);
        (diagonal, unknowns, scratch) = (new double[layout.Size], new double[layout.Size], new double[scratchSize]);
        double entries = structure.StorageLength;
        flops = structure.Nodes.Sum(node => (double)node.Width * node.Height * node.Height);
        FactorToSolveCost =
            ((0.025 * flops) + (3 * entries)) / ((1.5 * entries) + (3 * problem.A.Entries.Length) + (8 * layout.Size) + 1);
    }

    /// <summary>Roughly how many solves take as long as one factorization.</summary>
    public double FactorToSolveCost { get; }

    /// <summary>Whether solves are inexact, and made without the factor.</summary>
    public bool IsIterating => gradients is not null;

    /// <summary>Takes in the problem's current values.</summary>
    public void Load()
    {
        foreach (ConeRows? rows in layout.Rows)
        {
            rows?.Load(problem.A);
        }

        Array.ForEach(penalties, penalty => penalty.Load());
        bounds.Load();
        StopIterating();
        for (int j = 0; j < curvature.Length; j++)
        {
            curvature[j] = problem.P[j, j];
        }
    }

    /// <summary>Lets conjugate gradients stand in for a costly factor, until they fail or are stopped.</summary>
    public void AllowIterating() => gradients = ConjugateGradients.TryCreate(layout, flops, kernels);

    /// <summary>Must be followed by <see cref="Factor"/> before any solve.</summary>
    public void StopIterating() => gradients = null;

    /// <summary>Factors at the blocks' current scalings. False if they are not finite, or if told to stop.</summary>
    public bool Factor(in Regularization regularization, Func<bool> shouldStop)
    {
        double[] values = factor.Values;
        if (!IsIterating)
        {
            PlaceFixed();
        }

        for (int j = 0; j < curvature.Length; j++)
        {
            diagonal[j] = curvature[j] + regularization.Of(layout.Kinds[j]);
        }

        for (int k = 0, scaled = 0; k < layout.Blocks.Length; k++)
        {
            if (layout.Blocks[k] is SchurBlock schur)
            {
                schurAssembly.Add(schur, layout.Rows[k]!.Variables);
                continue;
            }

            Span<double> entries = layout.Blocks[k] is WhitenedBlock dense
                ? AddWhitened(dense, layout.Rows[k]!)
                : AddDiagonal((DiagonalBlock)layout.Blocks[k], regularization);
            foreach (double value in entries)
            {
                values[scaledAt[scaled++]] = value;
            }
        }

        bounds.Factor(rowDiagonal, diagonal);
        return gradients is null ? Decompose(shouldStop) : gradients.TryPrepare(diagonal) || FallBack();
    }

    /// <summary>
    /// Overwrites f with u and g with v. The rows of Schur blocks are left alone: the caller folds them into f beforehand.
    /// </summary>
    public void Solve(Span<double> f, Span<double> g)
    {
        foreach (PenaltyElimination penalty in penalties)
        {
            penalty.Eliminate(f);
        }

        bounds.Eliminate(f, g, unknowns);
        unknowns.AsSpan(f.Length).Clear();
        foreach ((int row, int unknown, int count) in runs)
        {
            g.Slice(row, count).CopyTo(unknowns.AsSpan(unknown));
        }

        foreach ((WhitenedBlock block, int first) in whitened)
        {
            block.Whiten(unknowns.AsSpan(first, block.Dimension));
        }

        SolveUnknowns();
        foreach ((WhitenedBlock block, int first) in whitened)
        {
            block.WhitenTransposed(unknowns.AsSpan(first, block.Dimension));
        }

        bounds.Recover(f, g, unknowns);
        foreach (PenaltyElimination penalty in penalties)
        {
            penalty.Recover(f);
        }

        foreach ((int row, int unknown, int count) in runs)
        {
            unknowns.AsSpan(unknown, count).CopyTo(g[row..]);
        }
    }

    private void PlaceFixed()
    {
        factor.Clear();
        Passes.Run(fromP.Length, new Placing(fromP, problem.P.Entries, factor.Values));
        Passes.Run(fromA.Length, new Placing(fromA, problem.A.Entries, factor.Values));
    }

    private bool Decompose(Func<bool>? shouldStop)
    {
        Passes.Run(diagonal.Length, 4L * diagonal.Length, new Adding(diagonalAt, diagonal, factor.Values));
        return factor.Factor(shouldStop);
    }

    /// <summary>Factors after all. The systems only grow harder along the path, so the gradients get no second chance.</summary>
    private bool FallBack()
    {
        StopIterating();
        PlaceFixed();
        return Decompose(Interruption.ShouldStop);
    }

    private void SolveUnknowns()
    {
        if (gradients?.TrySolve(unknowns) == true)
        {
            return;
        }

        if (IsIterating && !FallBack())
        {
            // The caller takes a solution that is not finite for a failed step.
            Array.Fill(unknowns, double.NaN);
            return;
        }

        factor.Solve(unknowns);
    }

    /// <summary>Writes the block's diagonal, and returns its low-rank terms.</summary>
    private Span<double> AddDiagonal(DiagonalBlock block, in Regularization regularization)
    {
        Span<double> scaling = rowDiagonal.AsSpan(block.Offset, block.Dimension);
        ReadOnlySpan<int> own = layout.UnknownOfRow.AsSpan(block.Offset, block.Dimension);
        block.Diagonal(scaling);
        for (int i = 0; i < own.Length; i++)
        {
            if (own[i] >= 0)
            {
                diagonal[own[i]] = -scaling[i] - regularization.Of(layout.Kinds[own[i]]);
            }
        }

        if (!block.HasLowRankTerms)
        {
            return [];
        }

        (diagonal[own[^1] + 1], diagonal[own[^1] + 2]) = (1, -1);
        block.LowRankTerms(scratch.AsSpan(0, own.Length), scratch.AsSpan(own.Length, own.Length));
        return scratch.AsSpan(0, 2 * own.Length);
    }

    /// <summary>Writes the block's diagonal, and returns W⁻¹A.</summary>
    private Span<double> AddWhitened(WhitenedBlock block, ConeRows rows)
    {
        SparseMatrix matrix = rows.Matrix;
        Span<double> columns = scratch.AsSpan(0, block.Dimension * matrix.Columns);
        columns.Clear();
        for (int c = 0, p = 0; c < matrix.Columns; c++)
        {
            for (; p < matrix.Starts[c + 1]; p++)
            {
                columns[(c * block.Dimension) + matrix.Indices[p]] = matrix.Entries[p];
            }
        }

        block.Whiten(columns);
        diagonal.AsSpan(layout.UnknownOfRow[block.Offset], block.Dimension).Fill(-1);
        return columns;
    }

    private readonly struct Placing((int From, int To)[] places, double[] entries, double[] values) : IPass
    {
        public void Run(int from, int to)
        {
            foreach ((int source, int target) in places.AsSpan(from..to))
            {
                values[target] = entries[source];
            }
        }
    }

    private readonly struct Adding(int[] places, double[] entries, double[] values) : IPass
    {
        public void Run(int from, int to)
        {
            for (int k = from; k < to; k++)
            {
                values[places[k]] += entries[k];
            }
        }
    }
}
