using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.ActiveSet;

/// <summary>
/// -[P + D, Eᵀ; E, 0]⁻¹ for the equalities E, by Gauss-Jordan exchanges: the step in (x, z) for a unit of each residual. The
/// diagonal D gives curvature to the variables that have none left, so a step is a proximal one in those. An equality that
/// depends on others gets a row and a column of zeros.
/// </summary>
internal sealed unsafe class EqualityInverse<T>(Arena arena, Problem problem, Layout layout)
    where T : unmanaged, ISimd<T>
{
    /// <summary>A pivot that has fallen to this share of its terms has too few digits left.</summary>
    private const double LostPivot = 1e-10;

    /// <summary>
    /// D, in the problem's units. A step may then be 10⁵ times a typical x, which is enough to reach a vertex. Less would
    /// cost digits where other variables have curvature, and more would slow the proximal steps.
    /// </summary>
    private const double Proximity = 1e-5;

    /// <summary>A difference that is this share of its first term is rounding, and becomes a true zero.</summary>
    private const double Cancelled = 1e-14;

    private readonly int order = layout.InequalityStart;
    private readonly bool[] isExchanged = new bool[layout.InequalityStart];

    /// <summary>For a variable, a bound on the terms of its pivot; for an equality, its largest entry.</summary>
    private readonly double[] terms = new double[layout.InequalityStart];

    /// <summary>The symmetric matrix, row by row.</summary>
    public double* Matrix { get; } = arena.Room(layout.InequalityStart * layout.InequalityStart);

    /// <summary>The diagonal of D.</summary>
    public double* Shifts { get; } = arena.Zeros(layout.EqualityStart);

    public bool IsShifted { get; private set; }

    /// <summary>The number of equalities that are independent.</summary>
    public int Rank { get; private set; }

    /// <summary>The registers that the last build went through.</summary>
    public long Work { get; private set; }

    public void Build(Units units)
    {
        Work = 4L * order * order / T.Count;
        Assemble(units);
        EliminateEqualities(units);
        EliminateVariables(units);
        for (int i = 0; i < order; i++)
        {
            if (!isExchanged[i])
            {
                Kernels<T>.Clear(Row(i), order);
                for (int k = 0; k < order; k++)
                {
                    Row(k)[i] = 0;
                }
            }
        }

        Vectors.Scale(-1, new Span<double>(Matrix, order * order), new Span<double>(Matrix, order * order));
    }

    public double* Row(int i) => Matrix + (i * order);

    private void Assemble(Units units)
    {
        Kernels<T>.Clear(Matrix, order * order);
        Array.Clear(isExchanged);
        Array.Clear(terms);
        SparseMatrix a = problem.A, p = problem.P;
        for (int j = 0; j < layout.Variables; j++)
        {
            double* row = Row(j);
            for (int at = p.Starts[j], end = p.Starts[j + 1]; at < end; at++)
            {
                row[p.Indices[at]] = p.Entries[at];
            }

            terms[j] = Math.Sqrt(Row(j)[j]);
            for (int at = a.Starts[j], end = layout.Equalities > 0 ? a.Starts[j + 1] : at; at < end; at++)
            {
                if (layout.PlaceOfRow[a.Indices[at]] is int i && i < order)
                {
                    Row(i)[j] = Row(j)[i] = a.Entries[at];
                    terms[i] = Math.Max(terms[i], Math.Abs(a.Entries[at]) * units.OfVariable(j));
                }
            }
        }
    }

    /// <summary>Each equality takes the variable in which it is largest, by the pivot [Pⱼⱼ, a; a, 0].</summary>
    private void EliminateEqualities(Units units)
    {
        Rank = 0;
        for (int i = layout.EqualityStart; i < layout.EqualityStart + layout.Equalities; i++)
        {
            int best = -1;
            double largest = LostPivot * terms[i];
            for (int j = 0; j < layout.Variables; j++)
            {
                double size = isExchanged[j] ? 0 : Math.Abs(Row(i)[j]) * units.OfVariable(j);
                (best, largest) = size > largest ? (j, size) : (best, largest);
            }

            if (best >= 0)
            {
                SwapRows(i, best);
                Exchange(best);
                Exchange(i);
                SwapColumns(i, best);
                Rank++;
            }
        }
    }

    /// <summary>The other variables now hold the reduced Hessian. The pivot that has kept the most digits goes first.</summary>
    private void EliminateVariables(Units units)
    {
        int n = layout.Variables;
        for (int basic = 0; basic < n; basic++)
        {
            for (int j = 0; j < n && isExchanged[basic] && terms[basic] > 0; j++)
            {
                terms[j] += isExchanged[j] ? 0 : Math.Abs(Row(basic)[j]) * terms[basic];
            }
        }

        IsShifted = false;
        Kernels<T>.Clear(Shifts, layout.EqualityStart);
        for (int count = Rank; count < n; count++)
        {
            int best = -1;
            double mostKept = 0;
            for (int j = 0; j < n; j++)
            {
                double kept = isExchanged[j] || terms[j] == 0 ? 0 : Row(j)[j] / (terms[j] * terms[j]);
                (best, mostKept) = !isExchanged[j] && (best < 0 || kept > mostKept) ? (j, kept) : (best, mostKept);
            }

            if (mostKept <= LostPivot)
            {
                Shifts[best] = (Proximity * Math.Max(terms[best] * terms[best], units.Curvature(best))) - Row(best)[best];
                Row(best)[best] += Shifts[best];
                IsShifted = true;
            }

            Exchange(best);
        }
    }

    /// <summary>In y = Mv, trades yₖ for vₖ.</summary>
    private void Exchange(int k)
    {
        double* pivot = Row(k);
        double inverse = 1 / pivot[k];
        for (int j = 0; j < order; j += T.Count)
        {
            T.Store(T.Broadcast(-inverse) * T.Load(pivot + j), pivot + j);
        }

        for (int i = 0; i < order; i++)
        {
            double* row = Row(i);
            double entry = row[k];
            if (entry == 0 || i == k)
            {
                continue;
            }

            T factor = T.Broadcast(entry), cancelled = T.Broadcast(Cancelled);
            for (nint j = 0, end = order; j < end; j += T.Count)
            {
                T old = T.Load(row + j), sum = T.MultiplyAdd(factor, T.Load(pivot + j), old);
                T.Store(T.IfGreater(cancelled * T.Abs(old), T.Abs(sum), default, sum), row + j);
            }

            row[k] = entry * inverse;
            Work += 2 * order / T.Count;
        }

        pivot[k] = inverse;
        isExchanged[k] = true;
        Work += 4 * order;
    }

    private void SwapRows(int i, int j)
    {
        for (int k = 0; k < order; k++)
        {
            (Row(i)[k], Row(j)[k]) = (Row(j)[k], Row(i)[k]);
        }
    }

    private void SwapColumns(int i, int j)
    {
        for (int k = 0; k < order; k++)
        {
            (Row(k)[i], Row(k)[j]) = (Row(k)[j], Row(k)[i]);
        }
    }
}
