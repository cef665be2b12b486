namespace Dikin.Presolve;

/// <summary>
/// Drops rows that are multiples of a tighter row, and joins opposite inequalities that leave no room between them.
/// </summary>
internal static class RepeatedRows
{
    public static void Remove(WorkingProblem work)
    {
        // For each direction, by its first row: an equality, or the tightest inequality on either side.
        var kept = new Dictionary<int, (Multiple? Along, Multiple? Against)>();
        foreach ((int i, int first, double ratio) in
            ParallelLines.Find(work.Rows, work.Q.Length, i => work.IsGeneral(i) && work.Rows.Counts[i] > 1))
        {
            (Multiple? Along, Multiple? Against) pair = kept.GetValueOrDefault(first, (new Multiple(first, 1), null));
            ref Multiple? own = ref ratio > 0 ? ref pair.Along : ref pair.Against;
            own = own is { } rival ? KeepTighter(work, rival, new Multiple(i, ratio)) : new Multiple(i, ratio);
            if (pair is ({ } along, { } against))
            {
                Reconcile(work, along, against);
            }

            kept[first] = (Live(pair.Along), Live(pair.Against));
        }

        Multiple? Live(Multiple? row) => row is { } some && work.IsGeneral(some.Row) ? row : null;
    }

    /// <summary>The right side of a row scaled to ± the first row, and its rounding error.</summary>
    private static (double Level, double Noise) Level(WorkingProblem work, Multiple row) =>
        (work.B[row.Row] / Math.Abs(row.Ratio), WorkingProblem.Rounding * work.BSize[row.Row] / Math.Abs(row.Ratio));

    private static bool IsEquality(WorkingProblem work, Multiple row) => work.Kinds[row.Row] == RowKind.Equality;

    private static Multiple KeepTighter(WorkingProblem work, Multiple first, Multiple second)
    {
        ((double a, double noiseA), (double b, double noiseB)) = (Level(work, first), Level(work, second));
        (Multiple keep, Multiple other, double room) = IsEquality(work, first) || (!IsEquality(work, second) && a <= b)
            ? (first, second, b - a)
            : (second, first, a - b);
        if (IsEquality(work, other) ? Math.Abs(room) <= noiseA + noiseB : room >= -noiseA - noiseB)
        {
            work.Drop(other.Row);
        }

        return keep;
    }

    private static void Reconcile(WorkingProblem work, Multiple first, Multiple second)
    {
        ((double a, double noiseA), (double b, double noiseB)) = (Level(work, first), Level(work, second));
        (Multiple keep, Multiple other) = IsEquality(work, first) ? (first, second) : (second, first);
        bool touches = Math.Abs(a + b) <= noiseA + noiseB;
        if (touches && !IsEquality(work, keep))
        {
            work.Kinds[keep.Row] = RowKind.Equality;
            work.ChangedRows.Add(keep.Row);
            work.Undo.Joined(keep.Row, other.Row, other.Ratio / keep.Ratio);
        }

        if (touches || (a + b > 0 && IsEquality(work, keep) && !IsEquality(work, other)))
        {
            work.Drop(other.Row);
        }
    }

    /// <summary>A row, and its factor on the first row of its direction.</summary>
    private readonly record struct Multiple(int Row, double Ratio);
}
