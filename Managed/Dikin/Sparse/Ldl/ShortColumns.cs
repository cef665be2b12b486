using System.Runtime.Intrinsics;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// The short columns of a factor, as LDLᵀ with a unit diagonal. Their cost is all in finding entries, so each one updates the
/// later columns through a list of places that is made once, and they address vectors by the matrix's own indices.
/// </summary>
internal sealed unsafe class ShortColumns
{
    /// <summary>Neighbouring columns with the same number of entries below the diagonal and the same sign.</summary>
    private readonly (int Count, int Below, int Sign)[] runs;

    /// <summary>For each stored entry, its row as an index of the matrix.</summary>
    private readonly int[] indices;

    /// <summary>For each pair of entries below the diagonal of a column, where their product goes.</summary>
    private readonly int[] targets;

    /// <summary>Where the second half begins; at the end if there is none.</summary>
    private readonly (int Run, int Entry, int Pair) second;

    /// <summary>Null unless there are two halves.</summary>
    private readonly SharedPlaces? shared;

    public ShortColumns(Supernodes structure)
    {
        int half = structure.SecondHalf > 0 ? structure.SecondHalf : structure.ShortCount;
        ReadOnlySpan<Supernode> nodes = structure.Nodes.AsSpan(0, structure.ShortCount);
        List<(int Count, int Below, int Sign)> found = [];
        int entries = 0, pairs = 0;
        for (int from = 0, to; from < nodes.Length; from = to)
        {
            (int height, int sign) = (nodes[from].Height, nodes[from].Sign);
            int end = from < half ? half : nodes.Length;
            for (to = from; to < end && (nodes[to].Height, nodes[to].Sign) == (height, sign); to++)
            {
                (entries, pairs) = (entries + height, checked(pairs + ((height - 1) * (height - 2) / 2)));
            }

            found.Add((to - from, height - 1, sign));
            second = to == half ? (found.Count, entries, pairs) : second;
        }

        runs = [.. found];
        indices = GC.AllocateUninitializedArray<int>(entries);
        targets = GC.AllocateUninitializedArray<int>(pairs);
        (int[] order, entries, pairs) = (structure.Order, 0, 0);
        foreach (ref readonly Supernode node in nodes)
        {
            ReadOnlySpan<int> rows = structure.Rows.AsSpan(node.RowsAt, node.Height);
            for (int b = 0; b < rows.Length; b++)
            {
                indices[entries++] = order[rows[b]];
                if (b > 0 && b + 1 < rows.Length)
                {
                    structure.Place(rows[(b + 1)..], rows[b], targets.AsSpan(pairs));
                    pairs += rows.Length - b - 1;
                }
            }
        }

        if (half < nodes.Length)
        {
            shared = new SharedPlaces(
                structure, targets.AsSpan(..second.Pair), targets.AsSpan(second.Pair..), indices.AsSpan(second.Entry..));
        }
    }

    /// <summary>The room that a factorization needs after the factor's storage, which must be zero.</summary>
    public int SpareLength => shared?.SpareLength ?? 0;

    /// <summary>
    /// Leaves the inverse of each pivot on the diagonal. Returns how many pivots were replaced; -1 if one is not finite.
    /// </summary>
    /// <param name="values">The factor's storage.</param>
    /// <param name="pending">By index of the matrix: the sum to subtract from its diagonal, and the size of the terms.</param>
    public int Factor(double* values, Vector128<double>* pending)
    {
        if (shared is null)
        {
            return Factor(runs, 0, 0, values, pending);
        }

        int* replaced = stackalloc int[2];
        Passes.Run(2, indices.Length, new Factoring(this, values, pending, replaced));
        shared.MergeFactor(values, pending);
        return Math.Min(replaced[0], replaced[1]) < 0 ? -1 : replaced[0] + replaced[1];
    }

    /// <summary>x = L⁻¹x.</summary>
    public void Forward(double* values, double* x)
    {
        if (shared is null)
        {
            Forward<Zero>(runs, 0, values, x, x);
            return;
        }

        Passes.Run(2, indices.Length, new Solving(this, values, x, isForward: true));
        shared.MergeSolve(x);
    }

    /// <summary>x = L⁻ᵀD⁻¹x.</summary>
    public void Backward(double* values, double* x)
    {
        if (shared is null)
        {
            Backward(runs, indices.Length, values, x);
            return;
        }

        Passes.Run(2, indices.Length, new Solving(this, values, x, isForward: false));
    }

    private int Factor(ReadOnlySpan<(int, int, int)> some, int begin, int firstPair, double* values, Vector128<double>* pending)
    {
        int replaced = 0;
        fixed (int* allIndices = indices, allTargets = targets)
        {
            double* column = values + begin;
            int* rows = allIndices + begin, target = allTargets + firstPair;
            Vector128<double> signOfSecond = Vector128.Create(0.0, -0.0);
            foreach ((int count, nint below, double sign) in some)
            {
                for (int left = count; left > 0; left--, column += below + 1, rows += below + 1)
                {
                    double* own = (double*)(pending + *rows);
                    double floor = Pivots.Noise * (own[1] + Math.Abs(*column)), pivot = (sign * (*column - own[0])) + floor;
                    if (!(pivot > floor))
                    {
                        if (!double.IsFinite(pivot + floor))
                        {
                            return -1;
                        }

                        pivot = Pivots.Replacement(floor, pivot);
                        replaced = replaced + 1;
                    }

                    double inverse = *column = sign / pivot;
                    for (nint b = 1; b <= below; b++)
                    {
                        double entry = column[b], scaled = entry * inverse;
                        pending[rows[b]] += Vector128.AndNot(Vector128.Create(entry * scaled), signOfSecond);
                        column[b] = scaled;
                        for (nint a = b + 1; a <= below; a++, target++)
                        {
                            double* to = values + *target;
                            *to = double.MultiplyAddEstimate(-scaled, column[a], *to);
                        }
                    }
                }
            }
        }

        return replaced;
    }

    /// <summary>The updates go to the sums, which are x itself unless they are kept apart.</summary>
    private void Forward<TApart>(ReadOnlySpan<(int, int, int)> some, int begin, double* values, double* x, double* sums)
        where TApart : struct, ICount
    {
        fixed (int* allIndices = indices)
        {
            double* column = values + begin;
            int* rows = allIndices + begin;
            foreach ((int count, nint below, _) in some)
            {
                for (int left = count; left > 0; left--, column += below + 1, rows += below + 1)
                {
                    if (TApart.Value > 0)
                    {
                        x[*rows] += sums[*rows];
                        sums[*rows] = 0;
                    }

                    double entry = -x[*rows];
                    for (nint b = below; b > 0; b--)
                    {
                        double* to = sums + rows[b];
                        *to = double.MultiplyAddEstimate(entry, column[b], *to);
                    }
                }
            }
        }
    }

    private void Backward(ReadOnlySpan<(int, int, int)> some, int end, double* values, double* x)
    {
        fixed (int* allIndices = indices)
        {
            double* column = values + end;
            int* rows = allIndices + end;
            for (int k = some.Length - 1; k >= 0; k--)
            {
                (int count, nint below, _) = some[k];
                for (; count > 0; count--)
                {
                    column -= below + 1;
                    rows -= below + 1;
                    double sum = x[*rows] * *column;
                    for (nint b = below; b > 0; b--)
                    {
                        sum = double.MultiplyAddEstimate(-column[b], x[rows[b]], sum);
                    }

                    x[*rows] = sum;
                }
            }
        }
    }

    private int FactorHalf(int half, double* values, Vector128<double>* pending)
    {
        if (half == 0)
        {
            return Factor(runs.AsSpan(..second.Run), 0, 0, values, pending);
        }

        Array.Clear(shared!.Pending);
        fixed (Vector128<double>* own = shared.Pending)
        {
            return Factor(runs.AsSpan(second.Run..), second.Entry, second.Pair, values, own);
        }
    }

    private void SolveHalf(int half, bool isForward, double* values, double* x)
    {
        ReadOnlySpan<(int, int, int)> some = runs.AsSpan(half == 0 ? ..second.Run : second.Run..);
        if (!isForward)
        {
            Backward(some, half == 0 ? second.Entry : indices.Length, values, x);
        }
        else if (half == 0)
        {
            Forward<Zero>(some, 0, values, x, x);
        }
        else
        {
            fixed (double* sums = shared!.Sums)
            {
                Forward<One>(some, second.Entry, values, x, sums);
            }
        }
    }

    private readonly struct Factoring(ShortColumns columns, double* values, Vector128<double>* pending, int* replaced) : IPass
    {
        public void Run(int from, int to)
        {
            for (int half = from; half < to; half++)
            {
                replaced[half] = columns.FactorHalf(half, values, pending);
            }
        }
    }

    private readonly struct Solving(ShortColumns columns, double* values, double* x, bool isForward) : IPass
    {
        public void Run(int from, int to)
        {
            for (int half = from; half < to; half++)
            {
                columns.SolveHalf(half, isForward, values, x);
            }
        }
    }
}
