using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.PathFollowing;

/// <summary>
/// What the methods after Mehrotra share: the starting point, and a predictor that is accurate enough to build on.
/// </summary>
internal abstract class PredictorCorrector : Stepper
{
    protected const double ShortestStep = 1e-7;

    /// <summary>Steps this long need no centrality corrector.</summary>
    protected const double LongEnough = 0.9;

    /// <summary>A corrector that gains less than this share of what it aimed at is the last.</summary>
    protected const double FairGain = 0.1;

    /// <summary>Steps with errors this many times what is harmless may spoil the iterate; a few in a row end the run.</summary>
    private const double Inaccurate = 30, MostInaccurate = 4;

    private readonly StartingPoint start;
    private readonly Func<bool> findStart;
    private readonly Func<double> takeStep;
    private int inaccurate;

    protected PredictorCorrector(Embedding embedding, NewtonSystem system)
        : base(embedding, system)
    {
        start = new StartingPoint(embedding, system.Kkt);
        findStart = FindStart;
        takeStep = TakeStep;
        AnySchur = embedding.Blocks.Any(block => block is SchurBlock);
        AnyNonsymmetric = embedding.Blocks.Any(block => !block.IsSymmetric);
    }

    protected bool AnySchur { get; }

    protected bool AnyNonsymmetric { get; }

    /// <summary>An iterate that is free between steps.</summary>
    protected abstract Iterate Scratch { get; }

    public override bool Start() => Interruption.Run(findStart, Embedding.Context.ShouldStop);

    public override bool StartNear(Iterate guess)
    {
        inaccurate = 0;
        return start.Near(guess, Scratch);
    }

    /// <summary>Nothing that a step leaves behind is needed once the solve stops, so it may end in any dense operation.</summary>
    public override double Step() => Interruption.Run(takeStep, Embedding.Context.ShouldStop);

    protected abstract double TakeStep();

    /// <summary>Gondzio's correctors pay the better, the more a factorization costs beside a solve.</summary>
    protected int CorrectorsWorth(int least) => (int)Math.Min(5, least + (Math.Log2(1 + Newton.Kkt.FactorToSolveCost) / 2));

    /// <summary>Factors, and finds the direction towards μ = 0. False if the run cannot go on.</summary>
    protected bool TryPredict(double[] target, Iterate predictor)
    {
        double rKappa = Embedding.Target(0, target);
        if (Newton.Error > 1)
        {
            // Refinement could not make up for the last inexact solves.
            Newton.Kkt.StopIterating();
        }

        if (!Newton.Factor() || !Newton.Solve(1, target, rKappa, predictor, refine: Newton.Error > 1)
            || (Newton.Error > Inaccurate && !AnySchur && !Newton.Retune(1, target, rKappa, predictor)))
        {
            return false;
        }

        inaccurate = Newton.Error > Inaccurate ? inaccurate + 1 : 0;

        // A certificate needs only one side of the equations, and often gains from poor steps.
        return inaccurate < MostInaccurate * (Embedding.Point.Kappa > Embedding.Point.Tau ? 4 : 1);
    }

    private bool FindStart()
    {
        inaccurate = 0;
        return (!AnyNonsymmetric && start.Find(Scratch, AnySchur, Math.Pow(3, Caution)) && Embedding.Update()) || base.Start();
    }
}
