namespace Dikin.Cones;

/// <summary>A position in the lower triangle of a symmetric matrix, with its row in the cone.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, int Packed)
{
    /// <summary>What turns the cone's row into the matrix entry.</summary>
    public double Unscale => Row == Column ? 1 : Svec.HalfRoot2;

    /// <summary>What turns Mᵢⱼ + Mⱼᵢ into the cone's row of ½(M + Mᵀ).</summary>
    public double PairScale => Row == Column ? 0.5 : Svec.HalfRoot2;

    public static MatrixEntry At(int packed, int order)
    {
        // Counted from the end, the columns have lengths 1, 2, 3, …
        long fromEnd = ((long)order * (order + 1) / 2) - 1 - packed, shorter = (long)((Math.Sqrt((8.0 * fromEnd) + 1) - 1) / 2);
        return new(order - 1 - (int)(fromEnd - (shorter * (shorter + 1) / 2)), order - 1 - (int)shorter, packed);
    }
}
