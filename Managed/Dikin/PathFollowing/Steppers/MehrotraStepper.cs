using Dikin.Cones;
using Dikin.Dense;
using static Dikin.PathFollowing.StepTuning;

namespace Dikin.PathFollowing;

/// <summary>Mehrotra's predictor-corrector with Gondzio's centrality correctors, for cones with a primal-dual scaling.</summary>
internal sealed class MehrotraStepper : Stepper
{
    private const double ShortestStep = 1e-7, Backtrack = 0.85;

    /// <summary>Steps are measured a little beyond 1, so that a full step can keep its distance from the boundary.</summary>
    private const double Lookahead = 1.2;

    /// <summary>Steps with errors this many times what is harmless may spoil the iterate; a few in a row end the run.</summary>
    private const double Inaccurate = 30, MostInaccurate = 4;

    private readonly StartingPoint start;
    private readonly bool anySchur, anyNonsymmetric, isPolyhedral;
    private readonly int mostCorrectors;
    private readonly Func<bool> findStart;
    private readonly Func<double> takeStep;
    private int inaccurate;
    private Iterate direction, spare;
    private double[] target, spareTarget;

    public MehrotraStepper(Embedding embedding, NewtonSystem system)
        : base(embedding, system)
    {
        (direction, spare) = (embedding.NewIterate(), embedding.NewIterate());
        anySchur = embedding.Blocks.Any(block => block is SchurBlock);
        anyNonsymmetric = embedding.Blocks.Any(block => !block.IsSymmetric);
        isPolyhedral = embedding.Problem.ConeArray.All(cone => cone.IsSeparable);
        mostCorrectors = anySchur ? 0 : (int)Math.Min(5, 1 + (Math.Log2(1 + system.Kkt.FactorToSolveCost) / 2));
        (target, spareTarget) = (new double[embedding.Problem.Rows], new double[mostCorrectors > 0 ? embedding.Problem.Rows : 0]);
        start = new StartingPoint(embedding, system.Kkt);
        findStart = FindStart;
        takeStep = TakeStep;
    }

    public override bool Start() => Interruption.Run(findStart, Embedding.Context.ShouldStop);

    public override bool StartNear(Iterate guess)
    {
        inaccurate = 0;
        return start.Near(guess, direction);
    }

    /// <summary>Nothing that a step leaves behind is needed once the solve stops, so it may end in any dense operation.</summary>
    public override double Step() => Interruption.Run(takeStep, Embedding.Context.ShouldStop);

    private bool FindStart()
    {
        inaccurate = 0;
        return (!anyNonsymmetric && start.Find(direction, anySchur, Math.Pow(3, Caution)) && Embedding.Update()) || base.Start();
    }

    private double TakeStep()
    {
        double rKappa = Embedding.Target(0, target);
        if (!Newton.Factor() || !Newton.Solve(1, target, rKappa, spare, refine: Newton.Error > 1)
            || (Newton.Error > Inaccurate && !anySchur && !Newton.Retune(1, target, rKappa, spare)))
        {
            return 0;
        }

        inaccurate = Newton.Error > Inaccurate ? inaccurate + 1 : 0;

        // A certificate needs only one side of the equations, and often gains from poor steps.
        if (inaccurate >= MostInaccurate * (Embedding.Point.Kappa > Embedding.Point.Tau ? 4 : 1))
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
        for (; anyNonsymmetric && step >= ShortestStep; step *= Backtrack)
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
        : anySchur ? 0.8 + (0.19 * reach)
        : 1 - (isPolyhedral ? Math.Clamp(sigma, LeastBoundaryShare, 5e-3) : Math.Clamp(sigma, 1e-3, 0.05));

    /// <summary>
    /// Gondzio's correctors: each aims at a longer step and moves the products that would block it. Returns the longest step.
    /// </summary>
    private double Lengthen(double sigma, double eta, double rKappa)
    {
        double longest = Embedding.MaxStep(direction, Lookahead);
        for (int round = 0; round < mostCorrectors && longest < 0.9; round++)
        {
            double aim = Math.Min(1, (1.5 * longest) + 0.1), aimMu = Embedding.Mu * (1 - (aim * (1 - sigma)));
            double spareKappa = rKappa + AddCentrality(new CentralityBand(aim, aimMu / 10, aimMu * 10));
            double reached = Newton.Solve(eta, spareTarget, spareKappa, spare) ? Embedding.MaxStep(spare, Lookahead) : 0;
            if (reached < 1.01 * longest)
            {
                break;
            }

            (direction, spare, target, spareTarget, rKappa) = (spare, direction, spareTarget, target, spareKappa);
            if (reached < longest + (0.1 * (aim - longest)))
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
        foreach (ConeBlock block in Embedding.Blocks)
        {
            block.AddCentrality(
                block.Of(point.S), block.Of(point.Z), block.Of(direction.S), block.Of(direction.Z), band, block.Of(spareTarget));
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
