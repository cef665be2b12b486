namespace Dikin.Sampling;

/// <summary>
/// SplitMix64 random numbers. Each piece of work forks a stream by its own number, never by the order in which the pieces
/// run, so the numbers do not depend on threads or on the SIMD width.
/// </summary>
internal struct RandomStream(ulong seed)
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private ulong state = seed;

    /// <summary>An independent stream for each key. This stream does not advance.</summary>
    public readonly RandomStream Fork(long key) => new(Mix(Mix(state + GoldenRatio) ^ (ulong)key));

    public ulong Next() => Mix(state += GoldenRatio);

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (Next() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform on 0, …, count - 1.</summary>
    public int Next(int count) => (int)(((Next() >> 32) * (ulong)count) >> 32);

    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
