using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.ActiveSet;

/// <summary>
/// What a unit of each inequality's multiplier does, while the equalities hold: to x and the equalities' multipliers, and to the
/// slacks of all inequalities. Inequalities are counted from 0 here.
/// </summary>
internal sealed unsafe class Responses<T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>The share of its terms below which an entry of the Gram matrix, or what is left of one, is rounding.</summary>
    public const double Noise = 1e-13;

    private readonly Problem problem;
    private readonly Layout layout;
    private readonly SparseMatrix byRow;
    private readonly int[] sources;
    private readonly SlicedMatrix<T> a;
    private readonly bool[] hasGramRow;
    private readonly int* picks;
    private readonly double* factors, roots, zeros, sums, sizes;

    public Responses(Arena arena, Problem problem, Layout layout, SlicedMatrix<T> a)
    {
        this.a = a;
        hasGramRow = new bool[layout.Inequalities];
        this.problem = problem;
        this.layout = layout;
        int m = layout.PaddedInequalities;
        sources = new int[problem.A.Entries.Length];
        byRow = problem.A.Transpose(sources);
        picks = arena.Integers(layout.Variables);
        factors = arena.Zeros(layout.Variables);
        roots = arena.Zeros(layout.Variables);
        zeros = arena.Zeros(layout.InequalityStart);
        sums = arena.Zeros(layout.Length);
        sizes = arena.Zeros(layout.Length);
        Steps = arena.Room(layout.Inequalities * layout.InequalityStart);
        Gram = arena.Room(layout.Inequalities * m);
        Norms = arena.Zeros(m);
        Terms = arena.Zeros(m);
        Bounds = new (int, double)[layout.Inequalities];
    }

    /// <summary>Row i is the change in x and in the equalities' multipliers.</summary>
    public double* Steps { get; }

    /// <summary>G, which is positive semidefinite. Row i is the change in the slacks, once it has been asked for.</summary>
    public double* Gram { get; }

    /// <summary>√Gᵢᵢ; 0 if the equalities alone fix the row's slack.</summary>
    public double* Norms { get; }

    /// <summary>What the norm would be if nothing in it cancelled.</summary>
    public double* Terms { get; }

    /// <summary>The one entry of a row that is a bound. Any other row has the variable -1.</summary>
    public (int Variable, double Entry)[] Bounds { get; }

    /// <summary>The registers that a build goes through.</summary>
    public long BuildWork => (long)(sources.Length + layout.Inequalities) * layout.InequalityStart / T.Count;

    /// <summary>The registers that all the rows of G so far have taken.</summary>
    public long GramWork { get; private set; }

    public double* StepOf(int i) => Steps + (i * layout.InequalityStart);

    /// <summary>Many rows never enter, so each is computed on first need.</summary>
    public double* GramRow(int i)
    {
        double* row = Gram + (i * layout.PaddedInequalities);
        if (!hasGramRow[i])
        {
            FillGramRow(i, row);
        }

        return row;
    }

    public void Build(EqualityInverse<T> inverse)
    {
        int order = layout.InequalityStart;
        for (int j = 0; j < layout.Variables; j++)
        {
            roots[j] = Math.Sqrt(Math.Abs(inverse.Row(j)[j]));
        }

        Array.Clear(hasGramRow);
        for (int i = 0; i < layout.Inequalities; i++)
        {
            int count = ListEntries(layout.RowAt[order + i]);
            double* step = StepOf(i);
            Kernels<T>.Combine(inverse.Matrix, order, picks, factors, count, zeros, step, order);
            double terms = 0, square = 0;
            for (int k = 0; k < count; k++)
            {
                terms += Math.Abs(factors[k]) * roots[picks[k]];
                square -= factors[k] * step[picks[k]];
            }

            Bounds[i] = count == 1 ? (picks[0], factors[0]) : (-1, 0);
            Terms[i] = terms;
            Norms[i] = square > Noise * terms * terms ? Math.Sqrt(square) : 0;
        }
    }

    private void FillGramRow(int i, double* row)
    {
        a.MultiplyAfterCut(StepOf(i), sums, sizes);
        Kernels<T>.Clear(row, layout.PaddedInequalities);
        Kernels<T>.AddScaled(-1, sums + layout.InequalityStart, row, layout.PaddedInequalities);
        GramWork += a.Registers + layout.Length;
        hasGramRow[i] = true;
    }

    private int ListEntries(int row)
    {
        int count = 0;
        double[] entries = problem.A.Entries;
        ReadOnlySpan<int> columns = byRow.Indices.AsSpan(byRow.Starts[row]..byRow.Starts[row + 1]);
        ReadOnlySpan<int> places = sources.AsSpan(byRow.Starts[row], columns.Length);
        for (int k = 0; k < columns.Length; k++)
        {
            if (entries[places[k]] is var entry and not 0)
            {
                picks[count] = columns[k];
                factors[count++] = entry;
            }
        }

        return count;
    }
}
