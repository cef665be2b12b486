using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// The Newton matrix [K, B; Bᵀ, D] without some unknowns whose D is diagonal and of one sign. Eliminating them leaves
/// K - BD⁻¹Bᵀ. Only a share of that term's diagonal enters the factor, M; the rest is the excess E.
/// </summary>
internal sealed class ThinnedSystem
{
    /// <summary>
    /// The whole diagonal would overstate the term in the directions that it leaves free, and none would leave M nearly singular.
    /// </summary>
    private const double FoldedShare = 0.2;

    private readonly int[] kept, dropped;
    private readonly SparseMatrix coupling;
    private readonly SupernodalLdl factor;

    /// <summary>D⁻¹, scratch of that length, and that share of the diagonal of BD⁻¹Bᵀ.</summary>
    private readonly double[] inverse, work, folded;

    /// <param name="matrix">Both triangles of the whole matrix, without the diagonal.</param>
    /// <param name="diagonal">Its diagonal.</param>
    /// <param name="pattern">The unknowns to keep.</param>
    /// <param name="kernels">The dense back end.</param>
    public ThinnedSystem(SparseMatrix matrix, double[] diagonal, ThinnedPattern pattern, DenseKernels kernels)
    {
        (kept, dropped) = (pattern.Kept, pattern.Dropped);
        int[] index = pattern.Index;
        (inverse, work, folded) = (new double[dropped.Length], new double[dropped.Length], new double[kept.Length]);
        var starts = new int[dropped.Length + 1];
        int count = dropped.Sum(k => matrix.Starts[k + 1] - matrix.Starts[k]);
        (int[] rows, double[] entries) = (new int[count], new double[count]);
        for (int c = 0, next = 0; c < dropped.Length; starts[++c] = next)
        {
            inverse[c] = 1 / diagonal[dropped[c]];
            for (int at = matrix.Starts[dropped[c]]; at < matrix.Starts[dropped[c] + 1]; at++, next++)
            {
                (rows[next], entries[next]) = (index[matrix.Indices[at]], matrix.Entries[at]);
                folded[rows[next]] += FoldedShare * entries[next] * entries[next] * inverse[c];
            }
        }

        coupling = new SparseMatrix(kept.Length, dropped.Length, starts, rows, entries);
        sbyte[] signs = Array.ConvertAll(kept, k => (sbyte)(diagonal[k] < 0 ? -1 : 1));
        var structure = new Supernodes(pattern.Graph, pattern.Tree, signs);
        factor = new SupernodalLdl(structure, kernels);
        for (int j = 0; j < kept.Length; j++)
        {
            factor.Values[structure.Locate(j, j)] = diagonal[kept[j]] - folded[j];
            for (int at = matrix.Starts[kept[j]]; at < matrix.Starts[kept[j] + 1]; at++)
            {
                if (index[matrix.Indices[at]] > j)
                {
                    factor.Values[structure.Locate(index[matrix.Indices[at]], j)] = matrix.Entries[at];
                }
            }
        }
    }

    public int Size => kept.Length;

    /// <summary>Factors M. False if it is not finite.</summary>
    public bool Factor() => factor.Factor();

    /// <summary>x = M⁻¹x.</summary>
    public void Solve(Span<double> x) => factor.Solve(x);

    /// <summary>result = Ex.</summary>
    public void Excess(ReadOnlySpan<double> x, Span<double> result)
    {
        Vectors.Multiply(folded, x, result);
        Passes.Run(work.Length, coupling.Entries.Length, new Weighing(this, x));
        coupling.MultiplyAdd(-1, work, result);
    }

    /// <summary>The right side that is left for the kept unknowns.</summary>
    public void Eliminate(ReadOnlySpan<double> whole, Span<double> result)
    {
        for (int j = 0; j < kept.Length; j++)
        {
            result[j] = whole[kept[j]];
        }

        for (int c = 0; c < dropped.Length; c++)
        {
            work[c] = whole[dropped[c]] * inverse[c];
        }

        coupling.MultiplyAdd(-1, work, result);
    }

    /// <summary>Overwrites the whole right side with the whole solution, given the kept unknowns.</summary>
    public void Recover(ReadOnlySpan<double> x, Span<double> whole)
    {
        for (int j = 0; j < kept.Length; j++)
        {
            whole[kept[j]] = x[j];
        }

        for (int c = 0; c < dropped.Length; c++)
        {
            whole[dropped[c]] = (whole[dropped[c]] - coupling.ColumnDot(c, x)) * inverse[c];
        }
    }

    /// <summary>work = D⁻¹Bᵀx.</summary>
    private readonly ref struct Weighing(ThinnedSystem system, ReadOnlySpan<double> x) : IPass
    {
        private readonly ReadOnlySpan<double> x = x;

        public void Run(int from, int to)
        {
            for (int c = from; c < to; c++)
            {
                system.work[c] = system.coupling.ColumnDot(c, x) * system.inverse[c];
            }
        }
    }
}
