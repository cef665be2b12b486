namespace Dikin.Dense;

/// <summary>A SIMD register of doubles, so that one generic kernel serves every width.</summary>
internal unsafe interface ISimd<TSelf>
    where TSelf : struct, ISimd<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf Sqrt(TSelf a);

    static abstract TSelf Log(TSelf a);

    /// <summary>The lesser in each lane; either of the two if one is NaN.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>The greater in each lane; either of the two if one is NaN.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    /// <summary>In each lane, a > b ? then : otherwise.</summary>
    static abstract TSelf IfGreater(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    /// <summary>The sum of the lanes.</summary>
    static abstract double Sum(TSelf a);

    /// <summary>Writes the sums of the lanes of four registers, which costs little more than one sum.</summary>
    static abstract void StoreSums(TSelf a, TSelf b, TSelf c, TSelf d, double* destination);

    /// <summary>Bit k is set if a > b in lane k.</summary>
    static abstract ulong GreaterBits(TSelf a, TSelf b);

    static abstract TSelf Broadcast(double value);

    static abstract TSelf Load(double* source);

    static abstract void Store(TSelf value, double* destination);

    /// <summary>The mask of the lanes k with from ≤ k &lt; to.</summary>
    static abstract TSelf Mask(int from, int to);

    /// <summary>Reads only the lanes of the mask; the others are zero.</summary>
    static abstract TSelf Load(double* source, TSelf mask);

    /// <summary>Writes only the lanes of the mask.</summary>
    static abstract void Store(TSelf value, double* destination, TSelf mask);

    /// <summary>Lane k is source[places[k]].</summary>
    static abstract TSelf Gather(double* source, int* places);

    /// <summary>Adds lane k to destination[places[k]].</summary>
    static abstract void ScatterAdd(TSelf value, double* destination, int* places);

    /// <summary>ab + c, fused where the hardware can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>sum += ab. Written in place, the sum keeps its register.</summary>
    static abstract void Accumulate(TSelf a, TSelf b, ref TSelf sum);
}
