namespace Dikin.PathFollowing;

/// <summary>Notices when iterations have stopped bringing any of the three answers nearer.</summary>
/// <param name="patience">How many steps do the work of one long step.</param>
internal struct StallWatch(int patience)
{
    /// <summary>A measure has gained once it is down to this share of its record.</summary>
    private const double Gain = 0.8;

    /// <summary>Below this error the method converges fast, so idle steps point to rounding.</summary>
    private const double NearEnd = 1e-4;

    /// <summary>Accurate steps improve some measure before μ falls this far: soon near the end, and at last elsewhere.</summary>
    private const double FruitlessFallNearEnd = 1e-3, FruitlessFall = 1e-12;

    /// <summary>Steps without a gain: few once they only polish an answer, or once μ has fallen in vain.</summary>
    private const int IdleWithAnswer = 3, IdleWhenFruitless = 4;

    /// <summary>Otherwise more, since early in a run the errors can rise for a long time while τ finds its level.</summary>
    private const int IdleNearEnd = 12, IdleEarly = 100;

    /// <summary>Steps so short that even μ does not gain.</summary>
    private const int BlockedNearEnd = 6, BlockedEarly = 12;

    private double error = double.PositiveInfinity, certificate = double.PositiveInfinity;
    private double muRecord = double.PositiveInfinity, muAtGain, lastMu;
    private int sinceGain, sinceFall;

    public void Record(in Assessment state, double mu)
    {
        bool gained = TryLower(ref error, Math.Max(state.Error, state.Uncertainty))
            | TryLower(ref certificate, state.BestCertificate);
        (sinceGain, muAtGain) = gained ? (0, mu) : (sinceGain + 1, muAtGain);
        sinceFall = TryLower(ref muRecord, mu) ? 0 : sinceFall + 1;
        lastMu = mu;
    }

    public readonly bool IsStalled(bool hasAnswer)
    {
        bool nearEnd = error < NearEnd, fruitless = lastMu < (nearEnd ? FruitlessFallNearEnd : FruitlessFall) * muAtGain;
        int mostIdle = hasAnswer ? IdleWithAnswer : fruitless ? IdleWhenFruitless : nearEnd ? IdleNearEnd : IdleEarly;
        return sinceGain >= patience * mostIdle || sinceFall >= patience * (nearEnd ? BlockedNearEnd : BlockedEarly);
    }

    private static bool TryLower(ref double record, double value)
    {
        bool gains = value < Gain * record;
        record = gains ? value : record;
        return gains;
    }
}
