using Dikin.Cones;

namespace Dikin.Formats;

/// <summary>A cone as a file states it.</summary>
/// <param name="Size">The number of its entries.</param>
/// <param name="Shape">How the entries map to rows.</param>
/// <param name="Cone">Null for the orthant, which is also what a cone without entries under its norm comes to.</param>
/// <param name="LastEntry">How the last entry is bounded.</param>
internal sealed record FileCone(int Size, BlockShape Shape, Cone? Cone, LastEntry LastEntry = LastEntry.AsInCone)
{
    /// <summary>
    /// The cone that CBF calls <paramref name="kind"/>, with the weights of a power cone; null for no such name.
    /// </summary>
    public static FileCone? Named(LineReader reader, long line, string kind, int size, double[]? weights = null)
    {
        FileCone Plain(Cone? cone) => new(size, BlockShape.Plain, cone);
        InputFileException Misfit(string sizes) => reader.Error(line, $"this cone must have size {sizes}, not {size}");
        int order = (int)Math.Sqrt(2.0 * size);
        return kind switch
        {
            "F" => new(size, BlockShape.Free, null),
            "L+" => Plain(null),
            "L-" => new(size, BlockShape.Negated, null),
            "L=" => Plain(new ZeroCone(size)),
            "Q" => Plain(size == 1 ? null : new SecondOrderCone(size)),
            "QR" => size >= 2 ? Plain(size == 2 ? null : new RotatedSecondOrderCone(size)) : throw Misfit("2 or more"),
            "ONENORM" => Plain(size == 1 ? null : new OneNormCone(size)),
            "INFNORM" => Plain(size == 1 ? null : new InfinityNormCone(size)),
            "EXP" or "EXP*" => size == 3
                ? new(size, BlockShape.Reversed, kind == "EXP" ? new ExponentialCone() : new DualExponentialCone())
                : throw Misfit("3"),
            "SVECPSD" => ConicBlock.LengthOf(order, BlockShape.Matrix) == size
                ? Plain(size == 1 ? null : new SemidefiniteCone(order))
                : throw Misfit("n(n + 1)/2 for some order n"),
            "GMEANABS" or "GMEANABS*" or "GMEAN" or "GMEAN*" => size >= 2
                ? Power(reader, line, size, [.. Enumerable.Repeat(1.0, size - 1)], kind[^1] == '*', hypograph: kind.Length <= 6)
                : throw Misfit("2 or more"),
            "POW" or "POW*" when weights is not null => size >= weights.Length
                ? Power(reader, line, size, weights, kind[^1] == '*', hypograph: false)
                : throw Misfit($"{weights.Length} or more, one entry for each weight"),
            "POWH" or "POWH*" when weights is not null => size == weights.Length + 1
                ? Power(reader, line, size, weights, kind[^1] == '*', hypograph: true)
                : throw Misfit($"{weights.Length + 1}, one more than its weights"),
            _ => null,
        };
    }

    private static FileCone Power(LineReader reader, long line, int size, double[] weights, bool dual, bool hypograph)
    {
        int rest = size - weights.Length;
        try
        {
            Cone? cone = rest == 0 ? null
                : weights.Length == 1 ? new SecondOrderCone(size)
                : dual ? new DualPowerCone(weights, rest)
                : new PowerCone(weights, rest);
            LastEntry last = !hypograph ? LastEntry.AsInCone : dual ? LastEntry.Nonpositive : LastEntry.OrLess;
            return new(size, BlockShape.Plain, cone, last);
        }
        catch (ArgumentException fault)
        {
            throw reader.Error(line, fault.Message);
        }
    }
}

/// <summary>How a file's cone differs from the power cone g(t) ≥ |x| in its last entry x.</summary>
internal enum LastEntry
{
    AsInCone,

    /// <summary>The hypograph g(t) ≥ x.</summary>
    OrLess,

    /// <summary>The dual of a hypograph, g(t) ≥ -x ≥ 0.</summary>
    Nonpositive,
}
