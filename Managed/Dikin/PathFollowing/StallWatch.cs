namespace Dikin.PathFollowing;

/// <summary>Notices when iterations have stopped bringing any of the three answers nearer.</summary>
internal struct StallWatch(int patience)
{
    /// <summary>The fall in μ over which some measure should have improved, had the steps been accurate.</summary>
    private const double FruitlessFall = 1e-6;

    private const int FruitlessIterations = 8, CrawlingIterations = 40;

    private double error = double.PositiveInfinity, certificate = double.PositiveInfinity, muAtGain, muAtFall = double.PositiveInfinity;
    private int sinceGain, sinceFall;

    public bool IsStalled(in Assessment state, double mu)
    {
        double newError = Math.Max(state.Error, state.Uncertainty), newCertificate = Math.Min(state.PrimalCertificate, state.DualCertificate);
        bool gained = newError < 0.8 * error || newCertificate < 0.8 * certificate;
        (error, certificate) = (newError < 0.8 * error ? newError : error, newCertificate < 0.8 * certificate ? newCertificate : certificate);
        (sinceGain, muAtGain) = gained ? (0, mu) : (sinceGain + 1, muAtGain);
        (sinceFall, muAtFall) = mu < 0.8 * muAtFall ? (0, mu) : (sinceFall + 1, muAtFall);
        bool nearlyThere = Math.Min(error, certificate) < 1e-4;
        return sinceFall >= patience * CrawlingIterations
            || (sinceGain >= patience * FruitlessIterations && (nearlyThere || mu < FruitlessFall * FruitlessFall * muAtGain));
    }
}
