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

    /// <summary>The first run and entry of the second half of the leaves, and of the columns after it.</summary>
    private readonly (int Run, int Entry) second, rest;

    /// <summary>Where the second half gathers what it subtracts in a forward solve, and the indices that it reaches.</summary>
    private readonly double[] spare = [];

    private readonly int[] reached = [];

    public ShortColumns(Supernodes structure)
    {
        (int half, int leaves) = structure.LeafEnds;
        ReadOnlySpan<Supernode> nodes = structure.Nodes.AsSpan(0, structure.ShortCount);
        List<(int Count, int Below, int Sign)> found = [];
        int entries = 0, pairs = 0;
        for (int from = 0, to; from < nodes.Length; from = to)
        {
            (int height, int sign) = (nodes[from].Height, nodes[from].Sign);
            int end = from < half ? half : from < leaves ? leaves : nodes.Length;
            for (to = from; to < end && (nodes[to].Height, nodes[to].Sign) == (height, sign); to++)
            {
                (entries, pairs) = (entries + height, checked(pairs + ((height - 1) * (height - 2) / 2)));
            }

            found.Add((to - from, height - 1, sign));
            second = to == half ? (found.Count, entries) : second;
            rest = to == leaves ? (found.Count, entries) : rest;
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

        if (leaves > 0)
        {
            spare = new double[order.Length];
            var isReached = new bool[order.Length];
            foreach (int index in indices.AsSpan(second.Entry..rest.Entry))
            {
                isReached[index] = true;
            }

            reached = [.. Enumerable.Range(0, order.Length).Where(i => isReached[i] && structure.Position[i] >= leaves)];
        }
    }

    /// <summary>
    /// Leaves the inverse of each pivot on the diagonal. Returns how many pivots were replaced; -1 if one is not finite.
    /// </summary>
    /// <param name="values">The factor's storage.</param>
    /// <param name="pending">By index of the matrix: the sum to subtract from its diagonal, and the size of the terms.</param>
    public int Factor(double* values, Vector128<double>* pending)
    {
        int replaced = 0;
        fixed (int* allIndices = indices, allTargets = targets)
        {
            double* column = values;
            int* rows = allIndices, target = allTargets;
            Vector128<double> signOfSecond = Vector128.Create(0.0, -0.0);
            foreach ((int count, nint below, double sign) in runs)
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

    /// <summary>x = L⁻¹x.</summary>
    public void Forward(double* values, double* x)
    {
        if (rest.Run > 0)
        {
            Passes.Run(2, rest.Entry, new Leaves(this, values, x, isForward: true));
            double[] sums = spare;
            foreach (int index in reached)
            {
                x[index] += sums[index];
                sums[index] = 0;
            }
        }

        Forward(runs.AsSpan(rest.Run), rest.Entry, values, x, x);
    }

    /// <summary>x = L⁻ᵀD⁻¹x.</summary>
    public void Backward(double* values, double* x)
    {
        Backward(runs.AsSpan(rest.Run), indices.Length, values, x);
        if (rest.Run > 0)
        {
            Passes.Run(2, rest.Entry, new Leaves(this, values, x, isForward: false));
        }
    }

    private void Forward(ReadOnlySpan<(int, int, int)> some, int begin, double* values, double* x, double* sums)
    {
        fixed (int* allIndices = indices)
        {
            double* column = values + begin;
            int* rows = allIndices + begin;
            foreach ((int count, nint below, _) in some)
            {
                for (int left = count; left > 0; left--, column += below + 1, rows += below + 1)
                {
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

    private void SolveLeaves(bool isSecond, bool isForward, double* values, double* x)
    {
        ((int Run, int Entry) begin, (int Run, int Entry) end) = isSecond ? (second, rest) : ((0, 0), second);
        if (!isForward)
        {
            Backward(runs.AsSpan(begin.Run..end.Run), end.Entry, values, x);
            return;
        }

        fixed (double* sums = spare)
        {
            Forward(runs.AsSpan(begin.Run..end.Run), begin.Entry, values, x, isSecond ? sums : x);
        }
    }

    private readonly struct Leaves(ShortColumns columns, double* values, double* x, bool isForward) : IPass
    {
        public void Run(int from, int to)
        {
            for (int half = from; half < to; half++)
            {
                columns.SolveLeaves(isSecond: half == 1, isForward, values, x);
            }
        }
    }
}
