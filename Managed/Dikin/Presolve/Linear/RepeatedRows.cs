namespace Dikin.Presolve;

/// <summary>
/// Drops rows that are multiples of a tighter row, and joins opposite inequalities that leave no room between them.
/// </summary>
internal static class RepeatedRows
{
    /// <summary>Returns whether any inequalities became an equality.</summary>
    public static bool Remove(WorkingProblem work)
    {
        // For each direction: an equality, or the tightest inequality on either side.
        var kept = new Dictionary<int, (int Along, int Against)>(new SameDirection(work));
        bool joined = false;
        for (int i = 0; i < work.Kinds.Length; i++)
        {
            if (work.RowCounts[i] < 2 || work.Kinds[i] is RowKind.Dropped or RowKind.Conic)
            {
                continue;
            }

            ref (int Along, int Against) pair =
                ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(kept, i, out bool seen);
            pair = seen ? pair : (-1, -1);
            bool isAlong = Leading(work, i) > 0;
            ref int own = ref isAlong ? ref pair.Along : ref pair.Against;
            int opposite = isAlong ? pair.Against : pair.Along;
            own = own < 0 ? i : KeepTighter(work, own, i);
            if (opposite >= 0 && work.Kinds[opposite] != RowKind.Dropped)
            {
                joined |= Reconcile(work, own, opposite);
            }

            (pair.Along, pair.Against) = (Live(pair.Along), Live(pair.Against));
        }

        return joined;

        int Live(int row) => row >= 0 && work.Kinds[row] != RowKind.Dropped ? row : -1;
    }

    private static double Leading(WorkingProblem work, int row) => work.Row(row).First().Coefficient;

    /// <summary>The right side of a row scaled to a leading ±1, and its rounding error.</summary>
    private static (double Level, double Noise) Level(WorkingProblem work, int row)
    {
        double scale = Math.Abs(Leading(work, row));
        return (work.B[row] / scale, WorkingProblem.Rounding * work.BSize[row] / scale);
    }

    private static int KeepTighter(WorkingProblem work, int first, int second)
    {
        ((double a, double noiseA), (double b, double noiseB)) = (Level(work, first), Level(work, second));
        (int keep, int other, double room) = work.Kinds[first] == RowKind.Equality
            || (work.Kinds[second] != RowKind.Equality && a <= b)
            ? (first, second, b - a)
            : (second, first, a - b);
        if (work.Kinds[other] == RowKind.Equality ? Math.Abs(room) <= noiseA + noiseB : room >= -noiseA - noiseB)
        {
            work.Kinds[other] = RowKind.Dropped;
        }

        return keep;
    }

    private static bool Reconcile(WorkingProblem work, int first, int second)
    {
        ((double a, double noiseA), (double b, double noiseB)) = (Level(work, first), Level(work, second));
        (int keep, int other) = work.Kinds[first] == RowKind.Equality ? (first, second) : (second, first);
        bool touches = Math.Abs(a + b) <= noiseA + noiseB, joins = touches && work.Kinds[keep] == RowKind.Inequality;
        if (joins)
        {
            work.Kinds[keep] = RowKind.Equality;
            work.Undo.Joined(keep, other, Leading(work, other) / Leading(work, keep));
        }

        if (touches || (a + b > 0 && work.Kinds[keep] == RowKind.Equality && work.Kinds[other] == RowKind.Inequality))
        {
            work.Kinds[other] = RowKind.Dropped;
        }

        return joins;
    }

    private sealed class SameDirection(WorkingProblem work) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y)
        {
            if (work.RowCounts[x] != work.RowCounts[y])
            {
                return false;
            }

            double ratio = Leading(work, y) / Leading(work, x);
            WorkingProblem.LiveEntries other = work.Row(y);
            foreach ((int j, double a) in work.Row(x))
            {
                other.MoveNext();
                if (other.Current.Variable != j
                    || Math.Abs(other.Current.Coefficient - (ratio * a)) > 1e-15 * Math.Abs(ratio * a))
                {
                    return false;
                }
            }

            return true;
        }

        public int GetHashCode(int obj)
        {
            // Single precision hides the rounding of the division.
            double inverse = 1 / Leading(work, obj);
            int hash = 0;
            foreach ((int j, double a) in work.Row(obj))
            {
                hash = (((hash * 1_000_003) + j) * 31) + BitConverter.SingleToInt32Bits((float)(a * inverse));
            }

            return hash;
        }
    }
}
