namespace Dikin.PathFollowing;

/// <summary>Notices when iterations have stopped bringing any of the three answers nearer.</summary>
internal struct StallWatch(int patience)
{
    /// <summary>A measure has gained once it is down to this share of its record.</summary>
    private const double Gain = 0.8;

    private double error = double.PositiveInfinity, certificate = double.PositiveInfinity;
    private double muRecord = double.PositiveInfinity, muAtGain;
    private int sinceGain, sinceFall;

    /// <summary>Takes in one iterate. With an answer in hand, further steps only polish it, and get less patience.</summary>
    public bool IsStalled(in Assessment state, double mu, bool hasAnswer)
    {
        bool gained = Improves(ref error, Math.Max(state.Error, state.Uncertainty))
            | Improves(ref certificate, Math.Min(state.PrimalCertificate, state.DualCertificate));
        (sinceGain, muAtGain) = gained ? (0, mu) : (sinceGain + 1, muAtGain);
        sinceFall = Improves(ref muRecord, mu) ? 0 : sinceFall + 1;

        // Accurate steps improve some measure as μ falls, if not at first then surely near the end.
        bool nearEnd = error < 1e-4, fruitless = mu < (nearEnd ? 1e-3 : 1e-12) * muAtGain;
        return sinceGain >= patience * (hasAnswer ? 3 : fruitless ? 4 : nearEnd ? 12 : 100)
            || sinceFall >= patience * (nearEnd ? 6 : 12);
    }

    private static bool Improves(ref double record, double value)
    {
        bool improves = value < Gain * record;
        record = improves ? value : record;
        return improves;
    }
}
