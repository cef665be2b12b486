using System.Numerics;

namespace Dikin.Presolve;

/// <summary>Finds the rows, or the columns, that are multiples of one another.</summary>
internal static class ParallelLines
{
    /// <summary>
    /// For each candidate that is a multiple of an earlier one, in order: the first such line, and the factor on that one.
    /// </summary>
    /// <param name="lines">The rows or the columns.</param>
    /// <param name="across">The number of lines that cross them.</param>
    /// <param name="isCandidate">Picks the lines to compare, none of which may be empty.</param>
    public static List<(int Line, int First, double Ratio)> Find(SparseLines lines, int across, Func<int, bool> isCandidate)
    {
        List<(int, int, double)> found = [];
        int[] candidates = [.. Enumerable.Range(0, lines.Counts.Length).Where(isCandidate)];
        var table = new (int Hash, int LineAfter)[BitOperations.RoundUpToPowerOf2((uint)(2 * candidates.Length) + 1)];
        var scratch = new double[across];
        foreach (int k in candidates)
        {
            ulong hash = Hash(lines[k]);
            int slot = (int)(hash >> 33) & (table.Length - 1);
            while (table[slot].LineAfter > 0 && table[slot].Hash != (int)hash)
            {
                slot = (slot + 1) & (table.Length - 1);
            }

            int first = table[slot].LineAfter - 1;
            if (first < 0)
            {
                table[slot] = ((int)hash, k + 1);
            }
            else if (Ratio(lines[k], lines[first], scratch) is { } ratio)
            {
                found.Add((k, first, ratio));
            }
        }

        return found;
    }

    /// <summary>The same for any order of the entries and any factor on them.</summary>
    private static ulong Hash(Line line)
    {
        (int Index, double Value) leading = line[0];
        foreach ((int Index, double) entry in line)
        {
            leading = entry.Index < leading.Index ? entry : leading;
        }

        double inverse = 1 / leading.Value;
        ulong hash = 0;
        foreach ((int index, double value) in line)
        {
            // Single precision hides the rounding of the division.
            ulong bits = BitConverter.SingleToUInt32Bits((float)(value * inverse));
            ulong mixed = ((bits << 32) | (uint)index) * 0x9E3779B97F4A7C15;
            hash += (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93;
        }

        return hash;
    }

    /// <summary>Null unless the line is a multiple of the other. The scratch is zero before and after.</summary>
    private static double? Ratio(Line line, Line other, double[] scratch)
    {
        foreach ((int index, double value) in other)
        {
            scratch[index] = value;
        }

        double ratio = line.Values[0] / scratch[line.Indices[0]];
        bool isMultiple = line.Indices.Length == other.Indices.Length;
        foreach ((int index, double value) in line)
        {
            isMultiple &= Math.Abs(value - (ratio * scratch[index])) <= 1e-15 * Math.Abs(value);
        }

        foreach (int index in other.Indices)
        {
            scratch[index] = 0;
        }

        return isMultiple ? ratio : null;
    }
}
