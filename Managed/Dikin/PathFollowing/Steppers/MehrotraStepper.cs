using Dikin.Cones;
using static Dikin.PathFollowing.StepTuning;

namespace Dikin.PathFollowing;

/// <summary>Mehrotra's predictor-corrector with Gondzio's centrality correctors, for cones with a primal-dual scaling.</summary>
internal sealed class MehrotraStepper : PredictorCorrector
{
    private const double Backtrack = 0.85;

    private readonly bool isPolyhedral;
    private readonly int mostCorrectors;
    private Iterate direction, spare;
    private double[] target, spareTarget;

    public MehrotraStepper(Embedding embedding, NewtonSystem system)
        : base(embedding, system)
    {
        (direction, spare) = (embedding.NewIterate(), embedding.NewIterate());
        isPolyhedral = embedding.Problem.ConeArray.All(cone => cone.IsSeparable);
        mostCorrectors = AnySchur ? 0 : CorrectorsWorth(least: 1);
        (target, spareTarget) = (new double[embedding.Problem.Rows], new double[mostCorrectors > 0 ? embedding.Problem.Rows : 0]);
    }

    protected override Iterate Scratch => direction;

    protected override double TakeStep()
    {
        if (!TryPredict(target, spare))
        {
            return 0;
        }

        // Mehrotra's cube suits the orthant; curved cones do better with more centring.
        double affineStep = Embedding.MaxStep(spare, 1), rest = 1 - affineStep;
        double sigma = Math.Max(LeastCentring, rest * rest * (isPolyhedral ? rest : 1));
        double step = Correct(sigma, affineStep < ShortAffineStep ? affineStep : 1);
        if (step < ShortAffineStep * affineStep || step < ShortestStep)
        {
            step = Correct(Math.Max(sigma, 0.8), 0);
        }

        return Advance(step);
    }

    /// <summary>
    /// Finds the direction towards σμ, with the given weight on the predictor's second-order term, and its step.
    /// </summary>
    private double Correct(double sigma, double weight)
    {
        double mu = sigma * Embedding.Mu, rKappa = Embedding.Target(mu, target);

        // On the orthant alone it pays to let the residuals fall a little faster than μ.
        double eta = 1 - (isPolyhedral ? 0.5 * sigma : sigma);
        rKappa += weight > 0 ? Embedding.AddCorrection(spare, weight, target) : 0;
        if (!Newton.Solve(eta, target, rKappa, direction))
        {
            return 0;
        }

        double longest = Lengthen(sigma, eta, rKappa), step = Math.Min(1, ShareToBoundary(sigma, Math.Min(1, longest)) * longest);
        for (; AnyNonsymmetric && step >= ShortestStep; step *= Backtrack)
        {
            spare.SetToStep(Embedding.Point, step, direction);
            if (Embedding.Accepts(spare))
            {
                break;
            }
        }

        return step;
    }

    /// <summary>
    /// Curved cones lose their centring near the boundary, and matrices most of all; the orthant recovers at once.
    /// </summary>
    private double ShareToBoundary(double sigma, double reach) =>
        Caution > 0 ? 0.8 + (0.15 * reach)
        : AnySchur ? 0.8 + (0.19 * reach)
        : 1 - (isPolyhedral ? Math.Clamp(sigma, LeastBoundaryShare, 5e-3) : Math.Clamp(sigma, 1e-3, 0.05));

    /// <summary>
    /// Gondzio's correctors: each aims at a longer step and moves the products that would block it. Returns the longest step.
    /// </summary>
    private double Lengthen(double sigma, double eta, double rKappa)
    {
        double longest = Embedding.MaxStep(direction, Lookahead);
        for (int round = 0; round < mostCorrectors && longest < LongEnough; round++)
        {
            double aim = Math.Min(1, (1.5 * longest) + 0.1), aimMu = Embedding.Mu * (1 - (aim * (1 - sigma)));
            double spareKappa = rKappa + AddCentrality(CentralityBand.Around(aim, aimMu));
            double reached = Newton.Solve(eta, spareTarget, spareKappa, spare) ? Embedding.MaxStep(spare, Lookahead) : 0;
            if (reached < 1.01 * longest)
            {
                break;
            }

            (direction, spare, target, spareTarget, rKappa) = (spare, direction, spareTarget, target, spareKappa);
            if (reached < longest + (FairGain * (aim - longest)))
            {
                return reached;
            }

            longest = reached;
        }

        return longest;
    }

    private double AddCentrality(CentralityBand band)
    {
        Iterate point = Embedding.Point;
        target.CopyTo(spareTarget, 0);
        Embedding.AddCentrality(direction, band, spareTarget);
        return -band.Shortfall((point.Tau + (band.Step * direction.Tau)) * (point.Kappa + (band.Step * direction.Kappa)));
    }

    /// <summary>Takes the step, or a shorter one if rounding or an estimated step length put it outside a cone.</summary>
    private double Advance(double step)
    {
        spare.CopyFrom(Embedding.Point);
        for (int attempt = 0; attempt < 8 && step >= ShortestStep; attempt++, step *= 0.7)
        {
            Embedding.Point.SetToStep(spare, step, direction);
            if (Embedding.Update())
            {
                return step;
            }
        }

        return 0;
    }
}
