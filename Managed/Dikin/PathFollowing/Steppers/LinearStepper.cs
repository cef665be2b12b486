using Dikin.Cones;
using Dikin.Dense;
using static Dikin.PathFollowing.StepTuning;

namespace Dikin.PathFollowing;

/// <summary>
/// The predictor-corrector for linear programs. The primal and the dual take steps of their own lengths (Xu, Hung and Ye), and
/// each takes as much of a centrality corrector as helps it (Colombo and Gondzio).
/// </summary>
internal sealed class LinearStepper : PredictorCorrector
{
    /// <summary>The correctors do the centring where the predictor is blocked, so the direction still aims at progress.</summary>
    private const double MostCentring = 0.25;

    /// <summary>
    /// The share of the way to the boundary that a step leaves, per unit of σ. In a hard stretch, entries that come too near
    /// the boundary would block the next steps too.
    /// </summary>
    private const double BoundarySharePerCentring = 0.25, CautiousBoundaryShare = 0.15;

    /// <summary>A corrector aims at this multiple of the present step, and this much more.</summary>
    private const double AimFactor = 1.5, AimExtra = 0.2;

    private readonly int mostCorrectors;
    private readonly Iterate direction, corrector;
    private readonly HalfStep primal, dual;
    private readonly double[] target;

    public LinearStepper(Embedding embedding, NewtonSystem system)
        : base(embedding, system)
    {
        (direction, corrector) = (embedding.NewIterate(), embedding.NewIterate());
        primal = new HalfStep(embedding, direction, isPrimal: true);
        dual = new HalfStep(embedding, direction, isPrimal: false);
        mostCorrectors = CorrectorsWorth(least: 2);
        target = new double[embedding.Problem.Rows];
    }

    protected override Iterate Scratch => corrector;

    public static bool Suits(Embedding embedding) =>
        embedding.Problem.P.Entries.Length == 0 && embedding.Problem.ConeArray.All(cone => cone.IsEquality || cone.IsOrthant);

    protected override double TakeStep()
    {
        if (!TryPredict(target, direction))
        {
            return 0;
        }

        Measure();
        double sigma = Math.Clamp(Math.Pow(MuAfterStep() / Embedding.Mu, 3), LeastCentring, MostCentring);
        double rKappa = Embedding.Target(sigma * Embedding.Mu, target) + Embedding.AddCorrection(direction, 1, target);

        // It pays to let the residuals fall a little faster than μ.
        if (!Newton.Solve(1 - (0.5 * sigma), target, rKappa, direction))
        {
            return 0;
        }

        Measure();
        for (int round = 0; round < mostCorrectors && Math.Min(primal.Reach, dual.Reach) < LongEnough; round++)
        {
            if (!TryLengthen(sigma))
            {
                break;
            }
        }

        double left = Caution > 0 ? CautiousBoundaryShare : Math.Max(LeastBoundaryShare, BoundarySharePerCentring * sigma);
        return Advance(Math.Min(1, (1 - left) * primal.Longest), Math.Min(1, (1 - left) * dual.Longest));
    }

    private void Measure()
    {
        primal.Measure();
        dual.Measure();
    }

    private double MuAfterStep()
    {
        Iterate point = Embedding.Point;
        (double p, double d) = (primal.Reach, dual.Reach);
        double products = Vectors.Dot(point.S, point.Z) + (p * Vectors.Dot(direction.S, point.Z))
            + (d * Vectors.Dot(point.S, direction.Z)) + (p * d * Vectors.Dot(direction.S, direction.Z));
        return (products + (primal.TauAfter(p) * dual.KappaAfter(d))) / Embedding.Degree;
    }

    /// <summary>
    /// Adds a corrector that moves the products which would block longer steps. False if another would not pay.
    /// </summary>
    private bool TryLengthen(double sigma)
    {
        double before = primal.Reach + dual.Reach;
        double p = Math.Min(1, (AimFactor * primal.Reach) + AimExtra), d = Math.Min(1, (AimFactor * dual.Reach) + AimExtra);
        var band = CentralityBand.Around(1, Embedding.Mu * (1 - (0.5 * (p + d) * (1 - sigma))));
        Vectors.Scale(p, direction.S, corrector.S);
        Vectors.Scale(d, direction.Z, corrector.Z);
        Vectors.Clear(target);
        Embedding.AddCentrality(corrector, band, target);
        if (!Newton.Solve(0, target, -band.Shortfall(primal.TauAfter(p) * dual.KappaAfter(d)), corrector))
        {
            return false;
        }

        primal.Add(corrector);
        dual.Add(corrector);
        return primal.Reach + dual.Reach >= before + (FairGain * (p + d - before));
    }

    /// <summary>
    /// The half that ends with the lesser τ sets it, and the other sets κ. τ never grows, so that μ shows the progress made.
    /// </summary>
    private double Advance(double p, double d)
    {
        if (!(Math.Max(p, d) >= ShortestStep))
        {
            return 0;
        }

        Iterate point = Embedding.Point;
        (double primalTau, double dualTau) = (primal.TauAfter(p), dual.TauAfter(d));
        double tau = Math.Min(point.Tau, Math.Min(primalTau, dualTau));
        point.Kappa = tau * (primalTau <= dualTau ? dual.KappaAfter(d) / dualTau : primal.KappaAfter(p) / primalTau);
        point.Tau = tau;
        primal.Take(p, tau / primalTau);
        dual.Take(d, tau / dualTau);
        return Embedding.Update() ? Math.Min(p, d) : 0;
    }
}
