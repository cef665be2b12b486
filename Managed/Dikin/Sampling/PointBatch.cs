namespace Dikin.Sampling;

/// <summary>Points laid out for SIMD: the first coordinate of them all, then the second, and so on.</summary>
public readonly ref struct PointBatch
{
    /// <summary>The smallest batch, which fills the widest vector.</summary>
    internal const int Least = 8;

    /// <summary>Wraps existing memory.</summary>
    /// <param name="coordinates">Coordinate i of point k, at index i·count + k.</param>
    /// <param name="count">The number of points: a multiple of 8, at most 64.</param>
    public PointBatch(ReadOnlySpan<double> coordinates, int count)
    {
        if (count is < Least or > 64 || count % Least != 0 || coordinates.Length % count != 0)
        {
            ThrowBadShape(coordinates.Length, count);
        }

        Coordinates = coordinates;
        Count = count;
    }

    /// <summary>The number of points: a multiple of 8, so that vectors of any width cover it, and at most 64.</summary>
    public int Count { get; }

    /// <summary>The number of coordinates of each point.</summary>
    public int Dimension => Count == 0 ? 0 : Coordinates.Length / Count;

    internal ReadOnlySpan<double> Coordinates { get; }

    /// <summary>One coordinate of every point.</summary>
    public ReadOnlySpan<double> this[int coordinate] => Coordinates.Slice(coordinate * Count, Count);

    private static void ThrowBadShape(int length, int count) => throw new ArgumentException(
        $"A batch holds 8, 16, …, 64 points of one dimension; {length} coordinates of {count} points do not make one.");
}
