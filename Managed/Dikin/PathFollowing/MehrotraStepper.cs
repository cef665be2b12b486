using Dikin.Cones;

namespace Dikin.PathFollowing;

/// <summary>Mehrotra's predictor-corrector with Gondzio's centrality correctors, for cones with a primal-dual scaling.</summary>
internal sealed class MehrotraStepper : Stepper
{
    private const double ShortestStep = 1e-7;

    private readonly StartingPoint start;
    private readonly bool anySchur, anyNonsymmetric, isPolyhedral;
    private readonly int mostCorrectors, caution;
    private int inaccurate;
    private Iterate direction, spare;
    private double[] target, spareTarget;

    public MehrotraStepper(Embedding embedding, NewtonSystem system, int caution = 0)
        : base(embedding, system)
    {
        this.caution = caution;
        (direction, spare) = (embedding.NewIterate(), embedding.NewIterate());
        anySchur = embedding.Blocks.Any(block => block is SchurBlock);
        anyNonsymmetric = embedding.Blocks.Any(block => !block.IsSymmetric);
        isPolyhedral = embedding.Problem.ConeArray.All(cone => cone.IsSeparable);
        mostCorrectors = anySchur ? 0 : (int)Math.Clamp(1 + Math.Log2(1 + system.Kkt.FactorToSolveCost) / 2, 0, 5);
        (target, spareTarget) = (new double[embedding.Problem.Rows], new double[mostCorrectors > 0 ? embedding.Problem.Rows : 0]);
        start = new StartingPoint(embedding, system.Kkt);
    }

    public override bool Start() => (!anyNonsymmetric && start.Find(direction, anySchur, Math.Pow(3, caution)) && Embedding.Update()) || base.Start();

    public override bool StartNear(Iterate guess) => start.Near(guess, direction);

    public override double Step()
    {
        if (!Newton.Factor() || !Newton.Solve(1, target, Embedding.Target(0, target), spare, refine: Newton.Error > 1))
        {
            return 0;
        }

        // Steps that cannot be solved for only spoil the iterate.
        inaccurate = Newton.Error > 30 ? inaccurate + 1 : 0;
        if (inaccurate >= 2)
        {
            return 0;
        }

        double affineStep = Embedding.MaxStep(spare, 1), sigma = Math.Max(1e-8, Math.Pow(1 - affineStep, 3));
        double step = Correct(sigma, affineStep < 0.1 ? affineStep : 1);
        if (step < 0.1 * affineStep || step < ShortestStep)
        {
            // The second-order term misled; fall back on a mostly centring step without it.
            step = Correct(Math.Max(sigma, 0.8), 0);
        }

        return Advance(step);
    }

    /// <summary>Finds the direction towards σμ, with the given weight on the predictor's second-order term, and its step.</summary>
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

        double longest = Embedding.MaxStep(direction, 1.2);
        for (int round = 0; round < mostCorrectors && longest < 0.9; round++)
        {
            double aim = Math.Min(1, (1.5 * longest) + 0.1);
            double aimMu = Embedding.Mu * (1 - (1 * aim * (1 - sigma)));
            var band = new CentralityBand(aim, 0.1 * aimMu, 10 * aimMu);
            double spareKappa = rKappa + AddCentrality(band);
            double reached = Newton.Solve(eta, spareTarget, spareKappa, spare) ? Embedding.MaxStep(spare, 1.2) : 0;
            if (reached < 1.01 * longest)
            {
                break;
            }

            (direction, spare, target, spareTarget, rKappa) = (spare, direction, spareTarget, target, spareKappa);
            bool gainedLittle = reached < longest + (0.1 * (aim - longest));
            longest = reached;
            if (gainedLittle)
            {
                break;
            }
        }

        double reach = Math.Min(1, longest);
        double share = anySchur ? 0.8 + (0.19 * reach) : isPolyhedral ? 1 - Math.Clamp(sigma, 1e-4, 5e-3) : 0.99;
        double step = Math.Min(1, (caution > 0 ? Math.Min(share, 0.8 + (0.15 * reach)) : share) * longest);
        while (anyNonsymmetric && step >= ShortestStep)
        {
            spare.SetToStep(Embedding.Point, step, direction);
            if (Embedding.Accepts(spare))
            {
                break;
            }

            step *= 0.85;
        }

        return step;
    }

    private double AddCentrality(CentralityBand band)
    {
        Iterate point = Embedding.Point;
        target.CopyTo(spareTarget, 0);
        foreach (ConeBlock block in Embedding.Blocks)
        {
            block.AddCentrality(block.Of(point.S), block.Of(point.Z), block.Of(direction.S), block.Of(direction.Z), band, block.Of(spareTarget));
        }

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
