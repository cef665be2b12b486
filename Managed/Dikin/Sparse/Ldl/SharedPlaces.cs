using System.Numerics;
using System.Runtime.Intrinsics;

namespace Dikin.Sparse;

/// <summary>
/// Keeps the second half of the short columns from writing where the first may. It gathers those sums in places of its own, and
/// they are added once both halves are done.
/// </summary>
internal sealed unsafe class SharedPlaces
{
    /// <summary>The entries of the factor that both halves update. Their spare places follow the factor's storage.</summary>
    private readonly int[] entries;

    /// <summary>The indices of the matrix that belong to panels and that the second half reaches.</summary>
    private readonly int[] indices;

    private readonly int storage;

    /// <param name="structure">The factor.</param>
    /// <param name="firstTargets">The entries that the first half updates.</param>
    /// <param name="secondTargets">Those of the second, which are redirected.</param>
    /// <param name="secondIndices">The second half's rows.</param>
    public SharedPlaces(
        Supernodes structure, ReadOnlySpan<int> firstTargets, Span<int> secondTargets, ReadOnlySpan<int> secondIndices)
    {
        storage = structure.StorageLength;
        ulong[] ofFirst = new ulong[(storage >> 6) + 1], ofBoth = new ulong[ofFirst.Length];
        foreach (int at in firstTargets)
        {
            ofFirst[at >> 6] |= 1UL << at;
        }

        foreach (int at in secondTargets)
        {
            ofBoth[at >> 6] |= ofFirst[at >> 6] & (1UL << at);
        }

        var before = new int[ofBoth.Length + 1];
        for (int word = 0; word < ofBoth.Length; word++)
        {
            before[word + 1] = before[word] + BitOperations.PopCount(ofBoth[word]);
        }

        entries = new int[before[^1]];
        foreach (ref int at in secondTargets)
        {
            if ((ofBoth[at >> 6] & (1UL << at)) != 0)
            {
                int rank = before[at >> 6] + BitOperations.PopCount(ofBoth[at >> 6] & ((1UL << at) - 1));
                entries[rank] = at;
                at = storage + rank;
            }
        }

        int n = structure.Order.Length;
        var isReached = new bool[n];
        foreach (int index in secondIndices)
        {
            isReached[index] = true;
        }

        indices = [.. structure.Order.Skip(structure.ShortCount).Where(index => isReached[index]).Order()];
        Pending = new Vector128<double>[n];
        Sums = new double[n];
    }

    public int SpareLength => entries.Length;

    /// <summary>The second half's own sums for the diagonal, by index of the matrix.</summary>
    public Vector128<double>[] Pending { get; }

    /// <summary>What the second half adds in a forward solve, likewise. It is zero between solves.</summary>
    public double[] Sums { get; }

    public void MergeFactor(double* values, Vector128<double>* pending)
    {
        for (int k = 0; k < entries.Length; k++)
        {
            values[entries[k]] += values[storage + k];
            values[storage + k] = 0;
        }

        foreach (int index in indices)
        {
            pending[index] += Pending[index];
        }
    }

    public void MergeSolve(double* x)
    {
        double[] sums = Sums;
        foreach (int index in indices)
        {
            x[index] += sums[index];
            sums[index] = 0;
        }
    }
}
