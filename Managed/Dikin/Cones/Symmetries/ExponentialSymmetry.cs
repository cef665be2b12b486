namespace Dikin.Cones;

/// <summary>
/// For y·exp(x/y) ≤ z: x takes y's factor, and a different one for z is made up for by a shift of x/y. In the dual cone, the
/// first two rows trade places.
/// </summary>
internal sealed class ExponentialSymmetry : ConeSymmetry
{
    public static readonly ConeSymmetry Instance = new ExponentialSymmetry();

    public override bool MixesRows => true;

    public override RowMixture Mixture(ReadOnlySpan<double> factors) => new(1, Math.Log(factors[2] / factors[1]), 0, 1);

    public override void Complete(Span<double> factors, bool dual = false) => factors[dual ? 1 : 0] = factors[dual ? 0 : 1];

    public override void Fit(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Span<double> logs)
    {
        base.Fit(targets[..2], weights[..2], logs[..2]);
        logs[2] = targets[2];
    }

    /// <summary>The cone's face y = 0 has x ≤ 0, and its dual's face u = 0 has v ≥ 0.</summary>
    public override void Clear(Span<double> vector, int row, ReadOnlySpan<double> factors, bool dual)
    {
        (vector[0], vector[1]) = dual ? (0, Math.Max(0, vector[1])) : (Math.Min(0, vector[0]), 0.0);
        vector[row] = 0;
    }
}
