using System.Runtime.CompilerServices;

namespace Dikin.Cones;

/// <summary>The rows or the columns of a square sparse matrix, each as a list of terms.</summary>
internal sealed class TermLists(int count, int capacity)
{
    public int[] Starts { get; } = new int[count + 1];

    public (int Index, double Value)[] Terms { get; } = new (int, double)[capacity];

    public ReadOnlySpan<(int Index, double Value)> this[int line]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Terms, Starts[line], Starts[line + 1] - Starts[line]);
    }

    /// <summary>Room for lists of these lengths, and for empty ones after them.</summary>
    public static TermLists WithLengths(int count, IEnumerable<int> lengths)
    {
        int[] given = [.. lengths];
        var lists = new TermLists(count, given.Sum());
        for (int line = 0; line < count; line++)
        {
            lists.Starts[line + 1] = lists.Starts[line] + (line < given.Length ? given[line] : 0);
        }

        return lists;
    }

    public void Set(int line, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        Span<(int, double)> terms = Terms.AsSpan(Starts[line]..Starts[line + 1]);
        for (int k = 0; k < terms.Length; k++)
        {
            terms[k] = (indices[k], values[k]);
        }
    }

    public double Dot(int line, ReadOnlySpan<double> x)
    {
        double even = 0, odd = 0;
        foreach ((int index, double value) in this[line])
        {
            (even, odd) = (odd, even + (value * x[index]));
        }

        return even + odd;
    }

    public void TransposeTo(TermLists other)
    {
        Array.Clear(other.Starts);
        foreach ((int index, _) in Terms.AsSpan(0, Starts[^1]))
        {
            other.Starts[index]++;
        }

        for (int line = 0; line < count; line++)
        {
            other.Starts[line + 1] += other.Starts[line];
        }

        for (int line = count - 1; line >= 0; line--)
        {
            foreach ((int index, double value) in this[line])
            {
                other.Terms[--other.Starts[index]] = (line, value);
            }
        }
    }
}
