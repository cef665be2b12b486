using System.Runtime.Intrinsics;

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

    public ShortColumns(Supernodes structure)
    {
        ReadOnlySpan<Supernode> nodes = structure.Nodes.AsSpan(0, structure.ShortCount);
        List<(int Count, int Below, int Sign)> found = [];
        int entries = 0, pairs = 0;
        for (int from = 0, to; from < nodes.Length; from = to)
        {
            (int height, int sign) = (nodes[from].Height, nodes[from].Sign);
            for (to = from; to < nodes.Length && (nodes[to].Height, nodes[to].Sign) == (height, sign); to++)
            {
                (entries, pairs) = (entries + height, checked(pairs + ((height - 1) * (height - 2) / 2)));
            }

            found.Add((to - from, height - 1, sign));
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
    public void Forward(double* column, double* x)
    {
        fixed (int* allIndices = indices)
        {
            int* rows = allIndices;
            foreach ((int count, nint below, _) in runs)
            {
                for (int left = count; left > 0; left--, column += below + 1, rows += below + 1)
                {
                    double entry = -x[*rows];
                    for (nint b = below; b > 0; b--)
                    {
                        double* to = x + rows[b];
                        *to = double.MultiplyAddEstimate(entry, column[b], *to);
                    }
                }
            }
        }
    }

    /// <summary>x = L⁻ᵀD⁻¹x.</summary>
    public void Backward(double* values, double* x)
    {
        fixed (int* allIndices = indices)
        {
            double* column = values + indices.Length;
            int* rows = allIndices + indices.Length;
            for (int k = runs.Length - 1; k >= 0; k--)
            {
                (int count, nint below, _) = runs[k];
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
}
