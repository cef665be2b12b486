using Dikin.Dense;

namespace Dikin.ActiveSet;

/// <summary>
/// The inequalities that are held as equalities, and a square factor S with SSᵀ = H, the inverse of their part of the Gram
/// matrix. A triangular factor would need substitutions, whose steps wait for each other; this one needs only products, and a
/// row leaves by one reflection.
/// </summary>
internal sealed unsafe class WorkingSet<T>
    where T : unmanaged, ISimd<T>
{
    private readonly Responses<T> responses;
    private readonly int stride, inequalities;

    /// <summary>S, with a row for each member, and zeros beyond its last column and up to a whole group of rows.</summary>
    private readonly double* factor;

    private readonly double* zeros, ones, gathered, half;
    private readonly int* counting;

    /// <summary>The dimension that the equalities leave, and so the most members.</summary>
    private int freedom;

    public WorkingSet(Arena arena, Layout layout, Responses<T> responses)
    {
        this.responses = responses;
        stride = layout.MostWorking;
        factor = arena.Room(stride * stride);
        zeros = arena.Zeros(stride);
        ones = arena.Zeros(2 * T.Count);
        T.Store(T.Broadcast(1), ones);
        gathered = arena.Zeros(stride);
        half = arena.Zeros(stride);
        counting = arena.Counting(stride);
        Rows = arena.Integers(stride);
        Norms = arena.Zeros(stride);
        Prices = arena.Zeros(layout.PaddedInequalities);
        inequalities = layout.Inequalities;
    }

    public int Count { get; private set; }

    /// <summary>The members.</summary>
    public int* Rows { get; }

    /// <summary>The members' norms.</summary>
    public double* Norms { get; }

    /// <summary>For each inequality, the inverse of its norm if it may enter, and otherwise 0.</summary>
    public double* Prices { get; }

    /// <summary>The changes since the factor was made afresh. Each leaves some rounding in it.</summary>
    public long Changes { get; private set; }

    /// <summary>Makes the factor afresh for the current responses. Members that now depend on others leave.</summary>
    public void Refactor(int dimension)
    {
        int members = Count;
        freedom = dimension;
        Clear();
        for (int k = 0; k < members; k++)
        {
            TryAdd(Rows[k]);
        }

        Changes = 0;
    }

    public void Clear()
    {
        Count = 0;
        Changes = 0;
        Kernels<T>.Clear(Norms, stride);
        Kernels<T>.Clear(gathered, stride);
        for (int i = 0; i < inequalities; i++)
        {
            Prices[i] = responses.Norms[i] > 0 ? 1 / responses.Norms[i] : 0;
        }
    }

    /// <summary>result = Hv, which may overwrite v. Returns vᵀHv.</summary>
    public double Solve(double* v, double* result)
    {
        int count = Count;
        double* t = half, row = factor;
        Kernels<T>.Combine(row, stride, counting, v, count, zeros, t, count);
        for (nint k = 0, step = stride; k < count; k += Kernels<T>.Group)
        {
            Kernels<T>.FourDots(row + (k * step), step, t, count, result + k);
        }

        return Kernels<T>.Dot(t, t, count);
    }

    /// <summary>Writes the combination of the members that is nearest to a row, and returns their squared distance.</summary>
    public double Project(int row, double* combination)
    {
        double* gram = responses.GramRow(row), entries = gathered;
        int* rows = Rows;
        for (nint k = 0, count = Count; k < count; k++)
        {
            entries[k] = gram[rows[k]];
        }

        return gram[row] - Solve(entries, combination);
    }

    /// <summary>Whether a row's squared distance from the members stands above its rounding.</summary>
    public bool IsIndependent(int row, double* combination, double distance)
    {
        double terms = responses.Terms[row] + Kernels<T>.LargestProduct(combination, Norms, Count);
        return Count < freedom && distance > Responses<T>.Noise * terms * terms;
    }

    /// <summary>Adds a row unless it is a member or depends on them.</summary>
    public void TryAdd(int row)
    {
        if (Prices[row] > 0 && Project(row, gathered) is double distance && IsIndependent(row, gathered, distance))
        {
            Add(row, gathered, distance);
        }
    }

    /// <summary>S becomes [S, -r/√σ; 0, 1/√σ], for the row's combination r and squared distance σ.</summary>
    public void Add(int row, double* combination, double distance)
    {
        int last = Count++;
        double scale = 1 / Math.Sqrt(distance);
        double* entry = factor + last;
        for (nint k = 0, step = stride; k < last; k++, entry += step)
        {
            *entry = -scale * combination[k];
        }

        Kernels<T>.Clear(entry - last, last % Kernels<T>.Group == 0 ? Kernels<T>.Group * stride : 0);
        *entry = scale;
        Rows[last] = row;
        Norms[last] = responses.Norms[row];
        Prices[row] = 0;
        Changes++;
    }

    /// <summary>Takes out the member at a position, which the last member then has.</summary>
    /// <param name="position">The position.</param>
    /// <param name="column">Receives its column of H, in the order from before.</param>
    public void RemoveAt(int position, double* column)
    {
        int count = Count--, last = count - 1;
        double* leaving = factor + (position * stride), normal = half, row = factor;

        // The reflection in w + αe turns the leaving row w into a multiple of the last unit vector e.
        double square = Kernels<T>.Dot(leaving, leaving, count), alpha = Math.CopySign(Math.Sqrt(square), leaving[last]);
        double scale = -1 / (square + (alpha * leaving[last]));
        nint tail = last & -T.Count;
        T keep = T.Load(ones + (tail + T.Count - last)), end = T.Load(leaving + tail);
        for (nint j = 0; j <= tail; j += T.Count)
        {
            T.Store(T.Load(leaving + j), normal + j);
        }

        nint step = stride;
        for (nint k = 0; k < count; k += Kernels<T>.Group)
        {
            Kernels<T>.FourDots(row + (k * step), step, normal, count, column + k);
        }

        for (nint k = 0; k < count; k += Kernels<T>.Group, row += Kernels<T>.Group * step)
        {
            double* second = row + step, third = second + step, fourth = third + step;
            T a = T.Broadcast(scale * double.MultiplyAddEstimate(alpha, row[last], column[k]));
            T b = T.Broadcast(scale * double.MultiplyAddEstimate(alpha, second[last], column[k + 1]));
            T c = T.Broadcast(scale * double.MultiplyAddEstimate(alpha, third[last], column[k + 2]));
            T d = T.Broadcast(scale * double.MultiplyAddEstimate(alpha, fourth[last], column[k + 3]));
            for (nint j = 0; j < tail; j += T.Count)
            {
                T entries = T.Load(normal + j);
                T.Store(T.MultiplyAdd(a, entries, T.Load(row + j)), row + j);
                T.Store(T.MultiplyAdd(b, entries, T.Load(second + j)), second + j);
                T.Store(T.MultiplyAdd(c, entries, T.Load(third + j)), third + j);
                T.Store(T.MultiplyAdd(d, entries, T.Load(fourth + j)), fourth + j);
            }

            T.Store(keep * T.MultiplyAdd(a, end, T.Load(row + tail)), row + tail);
            T.Store(keep * T.MultiplyAdd(b, end, T.Load(second + tail)), second + tail);
            T.Store(keep * T.MultiplyAdd(c, end, T.Load(third + tail)), third + tail);
            T.Store(keep * T.MultiplyAdd(d, end, T.Load(fourth + tail)), fourth + tail);
        }

        row = factor + (last * step);
        for (nint j = 0; j <= tail; j += T.Count)
        {
            T.Store(T.Load(row + j), leaving + j);
            T.Store(default, row + j);
        }

        Prices[Rows[position]] = 1 / Norms[position];
        Rows[position] = Rows[last];
        Norms[position] = Norms[last];
        Norms[last] = 0;
        Changes++;
    }
}
