using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// Solves the Newton system without its factor, where that fills in heavily. The preconditioner is the factor of a
/// <see cref="ThinnedSystem"/> that keeps the weightiest inequalities, or the weightiest variables if those are more numerous.
/// It holds all the other equations exactly, so conjugate gradients apply although the matrix is indefinite.
/// </summary>
internal sealed class ConjugateGradients
{
    /// <summary>The fall of the residual at which a solve ends. Refinement goes on from there if it must.</summary>
    private const double Reduction = 1e-4;

    /// <summary>The share of the whole factorization's flops that the thinned one may take.</summary>
    private const double ThinnedShare = 0.01;

    /// <summary>
    /// The flops of a factorization that take as long as a step does for an entry of the thinned factor, and for an entry or an
    /// unknown of the matrix.
    /// </summary>
    private const double FlopsPerFactorEntry = 40, FlopsPerEntry = 60;

    /// <summary>The solves of one iteration, which together must cost less than a factorization.</summary>
    private const int SolvesPerFactor = 8;

    /// <summary>With fewer steps than this to spend, too few iterations are saved to repay the orderings.</summary>
    private const int LeastSteps = 60;

    /// <summary>The number kept grows at each iteration, and then shrinks until the factor is cheap.</summary>
    private const double Growth = 1.1, Shrinkage = 0.8, MostTries = 6;

    private readonly KktLayout layout;
    private readonly DenseKernels kernels;
    private readonly double wholeFlops;

    /// <summary>The unknowns that may be dropped. No two are neighbours.</summary>
    private readonly int[] candidates;

    private readonly SparseMatrix matrix;
    private ThinnedSystem? system;
    private double keep, mostSteps;

    private ConjugateGradients(KktLayout layout, int[] candidates, double wholeFlops, DenseKernels kernels)
    {
        (this.layout, this.candidates, this.wholeFlops, this.kernels) = (layout, candidates, wholeFlops, kernels);
        var entries = new TripletList(2 * layout.Problem.A.Entries.Length);
        layout.VisitFixed((i, j, source, at) =>
        {
            entries.Add(i, j, source.Entries[at]);
            entries.Add(j, i, source.Entries[at]);
        });
        matrix = entries.ToMatrix(layout.Size, layout.Size);

        // A basis has about as many of them as there are other unknowns, and half a basis seldom fills in.
        keep = 0.5 * Math.Min(candidates.Length, layout.Size - candidates.Length);
    }

    /// <summary>For the problem's current values. Null unless the cones are linear and the factor costs many steps.</summary>
    public static ConjugateGradients? TryCreate(KktLayout layout, double flops, DenseKernels kernels)
    {
        SparseMatrix p = layout.Problem.P;
        if (flops < LeastSteps * SolvesPerFactor * StepFlops(layout, 0)
            || !Array.TrueForAll(layout.Blocks, block => block is DiagonalBlock { HasLowRankTerms: false }))
        {
            return null;
        }

        int[] rows = [.. Enumerable.Range(0, layout.Size).Where(k => layout.Kinds[k] == Unknown.Inequality)];
        int[] columns = [.. Enumerable.Range(0, p.Columns).Where(
            j => layout.Kinds[j] == Unknown.HeldVariable
                && !p.Indices.AsSpan(p.Starts[j]..p.Starts[j + 1]).ContainsAnyExcept(j))];
        int[] candidates = rows.Length > columns.Length ? rows : columns;
        return candidates.Length > 0 ? new ConjugateGradients(layout, candidates, flops, kernels) : null;
    }

    /// <summary>Takes in the matrix's diagonal, and factors a preconditioner. False if no cheap one is found.</summary>
    public bool TryPrepare(double[] diagonal)
    {
        int[] ranked = RankCandidates(diagonal);
        keep = Math.Min(Growth * keep, ranked.Length);
        for (int tries = 0; tries < MostTries; tries++, keep *= Shrinkage)
        {
            var pattern = new ThinnedPattern(matrix, ranked.AsSpan((int)keep));
            if (pattern.Tree.Flops <= ThinnedShare * wholeFlops)
            {
                mostSteps = wholeFlops / (SolvesPerFactor * StepFlops(layout, pattern.Tree.Entries));
                system = new ThinnedSystem(matrix, diagonal, pattern, kernels);
                return system.Factor();
            }
        }

        return false;
    }

    /// <summary>Overwrites the right side with the solution. False, with nothing changed, if that takes too many steps.</summary>
    public bool TrySolve(Span<double> vector)
    {
        int size = system!.Size;
        Span<double> all = new double[6 * size], x = all[..size], residual = all.Slice(size, size);
        Span<double> solved = all.Slice(2 * size, size), direction = all.Slice(3 * size, size);
        Span<double> thinnedImage = all.Slice(4 * size, size), image = all.Slice(5 * size, size);
        system.Eliminate(vector, x);
        system.Solve(x);
        system.Excess(x, residual);
        Vectors.Scale(-1, residual, residual);
        double first = 0, before = double.PositiveInfinity;
        for (int step = 0; step < mostSteps; step++)
        {
            Interruption.Check();
            Vectors.Copy(residual, solved);
            system.Solve(solved);
            double square = Vectors.Dot(residual, solved);
            first = step == 0 ? square : first;
            if (!double.IsFinite(square))
            {
                return false;
            }

            if (Math.Abs(square) <= Reduction * Reduction * Math.Abs(first))
            {
                system.Recover(x, vector);
                return true;
            }

            // M times the direction follows the same recurrence as the direction, so only E is ever multiplied.
            Vectors.AddScaled(square / before, direction, solved, direction);
            Vectors.AddScaled(square / before, thinnedImage, residual, thinnedImage);
            system.Excess(direction, image);
            Vectors.AddScaled(1, thinnedImage, image);
            double length = square / Vectors.Dot(direction, image);
            Vectors.AddScaled(length, direction, x);
            Vectors.AddScaled(-length, image, residual);
            before = square;
        }

        return false;
    }

    private static double StepFlops(KktLayout layout, long factorEntries) => (FlopsPerFactorEntry * factorEntries)
        + (FlopsPerEntry * ((double)layout.Problem.A.Entries.Length + layout.Problem.P.Entries.Length + layout.Size));

    /// <summary>From the weightiest down, by the shares of its neighbours' diagonals that each would supply.</summary>
    private int[] RankCandidates(double[] diagonal)
    {
        double[] totals = Array.ConvertAll(diagonal, Math.Abs), keys = new double[candidates.Length];
        foreach (int k in candidates)
        {
            for (int at = matrix.Starts[k]; at < matrix.Starts[k + 1]; at++)
            {
                totals[matrix.Indices[at]] += Supplied(k, at);
            }
        }

        for (int c = 0; c < keys.Length; c++)
        {
            for (int at = matrix.Starts[candidates[c]]; at < matrix.Starts[candidates[c] + 1]; at++)
            {
                keys[c] -= Supplied(candidates[c], at) / totals[matrix.Indices[at]];
            }
        }

        int[] ranked = [.. candidates];
        Array.Sort(keys, ranked);
        return ranked;

        double Supplied(int k, int at) => matrix.Entries[at] * matrix.Entries[at] / Math.Abs(diagonal[k]);
    }
}
