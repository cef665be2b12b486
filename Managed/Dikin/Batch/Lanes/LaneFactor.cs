using Dikin.Dense;
using static Dikin.Batch.EliminationSchedule;

namespace Dikin.Batch;

/// <summary>Factors one quasi-definite matrix in each lane, by the schedule, and solves with it.</summary>
internal sealed unsafe class LaneFactor<T>(EliminationSchedule schedule, Lanes<T> memory)
    where T : unmanaged, ISimd<T>
{
    /// <summary>The rounding error of a pivot, as a share of the terms summed into it.</summary>
    private const double Noise = 1e-15;

    /// <summary>Minus the inverse of each pivot, so that the inner loops only add.</summary>
    private readonly T* inverses = memory.Allocate(schedule.Columns.Length);

    private readonly T* multipliers = memory.Allocate(schedule.Columns.Length);

    /// <summary>The entries off the diagonal, where the schedule locates them. Factoring leaves them as they are.</summary>
    public T* Values { get; } = memory.Allocate(schedule.Storage);

    /// <summary>By unknown.</summary>
    public T* Diagonal { get; } = memory.Allocate(schedule.Columns.Length);

    public void Factor()
    {
        T* values = Values, inverse = inverses;
        new Span<T>(values + schedule.Given, schedule.Storage - schedule.Given).Clear();
        foreach (Link copy in schedule.Copies)
        {
            values[copy.To] = values[copy.From];
        }

        fixed (Source* allSources = schedule.Sources)
        fixed (Update* allUpdates = schedule.Updates)
        fixed (int* targets = schedule.Targets)
        {
            Source* sources = allSources;
            Update* updates = allUpdates;
            foreach (ref readonly Column column in schedule.Columns.AsSpan())
            {
                if (column.Sources == 0)
                {
                    *inverse++ = T.Broadcast(-1) / Diagonal[column.Unknown];
                    continue;
                }

                Pivot(column, sources, inverse++);
                if (column.Updates > 0)
                {
                    Apply(updates, column.Updates, sources, targets);
                }

                sources += column.Sources;
                updates += column.Updates;
            }
        }
    }

    /// <summary>Overwrites a right side with the solution.</summary>
    public void Solve(T* x)
    {
        ForwardSingles(x);
        SolveRest(x);
        BackSingles(x);
    }

    /// <summary>Two solves for little more than the price of one.</summary>
    public void Solve(T* x, T* y)
    {
        ForwardSingles(x);
        ForwardSingles(y);
        SolveRest(x, y);
        BackSingles(x);
        BackSingles(y);
    }

    private void ForwardSingles(T* x)
    {
        T* entry = Values, inverse = inverses;
        foreach (Link link in schedule.Singles)
        {
            x[link.To] = T.MultiplyAdd(*entry++, x[link.From] * *inverse++, x[link.To]);
        }
    }

    private void BackSingles(T* x)
    {
        T* entry = Values, inverse = inverses;
        foreach (Link link in schedule.Singles)
        {
            x[link.From] = ((*entry++ * x[link.To]) - x[link.From]) * *inverse++;
        }
    }

    private void SolveRest(T* x)
    {
        fixed (Column* first = schedule.Columns)
        fixed (int* allRows = schedule.Rows)
        {
            int* rows = allRows + schedule.Singles.Length;
            T* values = Values, inverse = inverses + schedule.Singles.Length;
            Column* column = first + schedule.Singles.Length, last = first + schedule.Columns.Length;
            for (; column < last; column++, inverse++)
            {
                T* entry = values + column->Start;
                T factor = x[column->Unknown] * *inverse;
                for (int* end = rows + column->Length; rows < end; rows++, entry++)
                {
                    T* target = x + *rows;
                    *target = T.MultiplyAdd(*entry, factor, *target);
                }
            }

            for (last = first + schedule.Singles.Length; --column >= last;)
            {
                T* entry = values + column->Start + column->Length, own = x + column->Unknown;
                T sum = default(T) - *own;
                for (int* end = rows - column->Length; rows > end;)
                {
                    T.Accumulate(*--entry, x[*--rows], ref sum);
                }

                *own = sum * *--inverse;
            }
        }
    }

    private void SolveRest(T* x, T* y)
    {
        fixed (Column* first = schedule.Columns)
        fixed (int* allRows = schedule.Rows)
        {
            int* rows = allRows + schedule.Singles.Length;
            T* values = Values, inverse = inverses + schedule.Singles.Length;
            Column* column = first + schedule.Singles.Length, last = first + schedule.Columns.Length;
            for (; column < last; column++, inverse++)
            {
                nint own = column->Unknown;
                T* entry = values + column->Start;
                T ofX = x[own] * *inverse, ofY = y[own] * *inverse;
                for (int* end = rows + column->Length; rows < end; rows++, entry++)
                {
                    nint row = *rows;
                    T value = *entry;
                    x[row] = T.MultiplyAdd(value, ofX, x[row]);
                    y[row] = T.MultiplyAdd(value, ofY, y[row]);
                }
            }

            for (last = first + schedule.Singles.Length; --column >= last;)
            {
                T* entry = values + column->Start + column->Length;
                nint own = column->Unknown;
                T ofX = default(T) - x[own], ofY = default(T) - y[own], scale = *--inverse;
                for (int* end = rows - column->Length; rows > end;)
                {
                    nint row = *--rows;
                    T value = *--entry;
                    T.Accumulate(value, x[row], ref ofX);
                    T.Accumulate(value, y[row], ref ofY);
                }

                x[own] = ofX * scale;
                y[own] = ofY * scale;
            }
        }
    }

    /// <summary>Inverts a column's pivot, and leaves minus its row of L in the multipliers. A lost pivot stays small.</summary>
    private void Pivot(in Column column, Source* sources, T* result)
    {
        T* values = Values, inverse = inverses, multiplier = multipliers;
        T pivot = Diagonal[column.Unknown], mass = default;
        for (Source* end = sources + column.Sources; sources < end; sources++)
        {
            T entry = values[sources->Position], factor = entry * inverse[sources->Column], term = factor * entry;
            *multiplier++ = factor;
            pivot += term;
            mass += T.Abs(term);
        }

        T sign = T.Broadcast(column.Sign), floor = mass * T.Broadcast(Noise);
        pivot = T.MultiplyAdd(pivot, sign, floor);
        *result =
            (default(T) - sign) / T.IfGreater(pivot, floor, pivot, T.MultiplyAdd(floor, T.Broadcast(10), T.Broadcast(1e-30)));
    }

    private void Apply(Update* update, int count, Source* sources, int* targets)
    {
        T* values = Values;
        for (Update* last = update + count; update < last; update++)
        {
            Source* source = sources + update->FirstSource;
            T* factors = multipliers + update->FirstSource, a = values + source[0].Position;
            int* target = targets + update->FirstTarget, end = target + update->Length;
            T fa = factors[0];
            if (update->Width == 1)
            {
                do
                {
                    T* sum = values + *target;
                    *sum = T.MultiplyAdd(fa, *++a, *sum);
                }
                while (++target < end);
                continue;
            }

            T* b = values + source[1].Position;
            T fb = factors[1];
            if (update->Width == 2)
            {
                do
                {
                    T* sum = values + *target;
                    *sum = T.MultiplyAdd(fb, *++b, T.MultiplyAdd(fa, *++a, *sum));
                }
                while (++target < end);
                continue;
            }

            T* c = values + source[2].Position, d = values + source[3].Position;
            T fc = factors[2], fd = factors[3];
            do
            {
                T* sum = values + *target;
                *sum += T.MultiplyAdd(fd, *++d, T.MultiplyAdd(fc, *++c, T.MultiplyAdd(fb, *++b, fa * *++a)));
            }
            while (++target < end);
        }
    }
}
