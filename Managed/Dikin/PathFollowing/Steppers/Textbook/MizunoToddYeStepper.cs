namespace Dikin.PathFollowing;

/// <summary>Each iteration predicts as far as N(0.5) allows, and then centres, which leads back into N(0.25).</summary>
internal sealed class MizunoToddYeStepper(Embedding embedding, NewtonSystem system, StartingData start)
    : NeighbourhoodStepper(embedding, system, start, start.IsGiven)
{
    private const double OuterWidth = 0.5;

    /// <summary>The least share of μ that a predictor leaves. Less would be lost in the direction's rounding.</summary>
    private const double LeastLeft = 1e-6;

    private readonly Iterate saved = embedding.NewIterate();

    /// <summary>The proximity after the last predictor.</summary>
    public double PredictedProximity { get; private set; }

    protected override double Width => 0.25;

    protected override double? GreatestRatio => 1 - (0.4 / Math.Sqrt(Degree));

    /// <summary>Returns the predictor's length.</summary>
    public override double Step()
    {
        saved.CopyFrom(Embedding.Point);
        if (!Aim(0))
        {
            return 0;
        }

        // The formula counts on exact orthogonality, so near the end its step can be a little too long.
        double step = LongestPrediction();
        for (double retreat = 0.01; !(Move(step) && Proximity <= OuterWidth); retreat *= 4)
        {
            Embedding.Point.CopyFrom(saved);
            step -= retreat * (1 - step);
            if (!(step > 0))
            {
                return 0;
            }
        }

        PredictedProximity = Proximity;
        saved.CopyFrom(Embedding.Point);
        if (Aim(1) && Move(1) && Proximity <= Width)
        {
            return step;
        }

        // Rounding spoilt the corrector, but the predicted point may be the answer.
        Embedding.Point.CopyFrom(saved);
        return Update() ? step : 0;
    }

    /// <summary>After a step α, sz/μ - 1 becomes p + φw, with p its present value, w = ds·dz/μ and φ = α²/(1 - α).</summary>
    private double LongestPrediction()
    {
        Iterate point = Embedding.Point;
        double mu = Embedding.Mu;
        double w = Direction.Tau * Direction.Kappa / mu, ww = w * w, pw = w * ((point.Tau * point.Kappa / mu) - 1);
        for (int i = 0; i < point.S.Length; i++)
        {
            w = Direction.S[i] * Direction.Z[i] / mu;
            (ww, pw) = (ww + (w * w), pw + (w * ((point.S[i] * point.Z[i] / mu) - 1)));
        }

        double room = ((1 - 1e-6) * OuterWidth * OuterWidth) - (Proximity * Proximity);
        double inversePhi = (pw + Math.Sqrt((pw * pw) + (ww * room))) / room;
        return Math.Min(1 - LeastLeft, 2 / (1 + Math.Sqrt(1 + (4 * inversePhi))));
    }
}
