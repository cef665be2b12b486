namespace Dikin.Cones;

/// <summary>Finds the cone that holds a row, without memory for each row.</summary>
internal sealed class ConeIndex
{
    private readonly int[] starts;

    public ConeIndex(Cone[] cones)
    {
        starts = new int[cones.Length + 1];
        for (int k = 0; k < cones.Length; k++)
        {
            starts[k + 1] = starts[k] + cones[k].Dimension;
        }
    }

    /// <summary>The rows of all the cones.</summary>
    public int Rows => starts[^1];

    public int FirstRow(int cone) => starts[cone];

    /// <summary>The cone, and the row's offset in it.</summary>
    public (int Cone, int Offset) Find(int row)
    {
        int cone = ~starts.AsSpan().BinarySearch(new FirstAbove(row)) - 1;
        return (cone, row - starts[cone]);
    }

    /// <summary>Never equal, so that a binary search returns the complement of the first start above the row.</summary>
    private readonly struct FirstAbove(int row) : IComparable<int>
    {
        public int CompareTo(int other) => row < other ? -1 : 1;
    }
}
