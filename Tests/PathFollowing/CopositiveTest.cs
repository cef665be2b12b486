using System.Numerics;
using Dikin.Sampling;

namespace Dikin.Tests.PathFollowing;

/// <summary>
/// Copositivity as a user would write it, on the public batch interface. A smallest principal submatrix that is not
/// copositive is a positive definite block A bordered by a column a, with a negative last pivot and A⁻¹a ≤ 0.
/// </summary>
internal sealed class CopositiveTest(int order) : IBatchMembershipTest
{
    private readonly Vector<double>[] tableaus = new Vector<double>[order * order * order];

    public ulong Contains(PointBatch points)
    {
        ulong inside = 0;
        for (int k = 0; k < points.Count; k += Vector<double>.Count)
        {
            for (int i = 0, at = 0; i < order; i++)
            {
                for (int j = i; j < order; j++)
                {
                    tableaus[(i * order) + j] = new Vector<double>(points[at++][k..]) * (i == j ? Math.Sqrt(2) : 1);
                }
            }

            Vector<long> refuted = Refuted(tableaus, chosen: 0, first: 0, Vector<long>.AllBitsSet);
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                inside |= (ulong)(refuted[lane] + 1) << (k + lane);
            }
        }

        return inside;
    }

    /// <summary>The chosen rows of the tableau hold A⁻¹a for each later column, and the later rows the Schur complement.</summary>
    private Vector<long> Refuted(Span<Vector<double>> t, int chosen, int first, Vector<long> definite)
    {
        Vector<long> refuted = default;
        Span<Vector<double>> next = t[(order * order)..];
        for (int p = first; p < order; p++)
        {
            Vector<double> pivot = t[(p * order) + p];
            Vector<long> witness = definite & Vector.LessThan(pivot, Vector<double>.Zero);
            for (int rest = chosen; rest != 0; rest &= rest - 1)
            {
                witness &= Vector.LessThanOrEqual(t[(BitOperations.TrailingZeroCount(rest) * order) + p], Vector<double>.Zero);
            }

            refuted |= witness;
            for (int j = p + 1; j < order; j++)
            {
                Vector<double> ratio = next[(p * order) + j] = t[(p * order) + j] / pivot;
                for (int rest = chosen; rest != 0; rest &= rest - 1)
                {
                    int row = BitOperations.TrailingZeroCount(rest) * order;
                    next[row + j] = t[row + j] - (t[row + p] * ratio);
                }

                for (int i = p + 1; i <= j; i++)
                {
                    next[(i * order) + j] = t[(i * order) + j] - (t[(p * order) + i] * ratio);
                }
            }

            if (p + 1 < order)
            {
                refuted |= Refuted(next, chosen | (1 << p), p + 1, definite & Vector.GreaterThan(pivot, Vector<double>.Zero));
            }
        }

        return refuted;
    }
}
