using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// A method whose theory holds it to a neighbourhood of the central path. It runs either on the embedding, where τ and κ are
/// one more pair, or on the problem itself: then τ is held at 1, and κ at μ, where it changes no measure.
/// </summary>
/// <param name="embedding">The embedding.</param>
/// <param name="system">Its Newton system.</param>
/// <param name="start">The user's point, if there is one, and the user's units.</param>
/// <param name="holdsTau">Whether to run on the problem itself.</param>
internal abstract class NeighbourhoodStepper(Embedding embedding, NewtonSystem system, StartingData start, bool holdsTau)
    : Stepper(embedding, system.Exactly())
{
    private double firstGap;

    public override int Patience => (int)Math.Min(1e7, Math.Ceiling(1 / (1 - (GreatestRatio ?? 0.8))));

    /// <summary>ν, or for a linear program n.</summary>
    protected double Degree { get; } = DegreeOf(embedding, holdsTau);

    protected bool HoldsTau { get; } = holdsTau;

    protected bool IsStartGiven => start.IsGiven;

    /// <summary>The distance from the central path, in the method's own measure.</summary>
    protected double Proximity { get; set; }

    /// <summary>The most that <see cref="Proximity"/> can be while the theory holds.</summary>
    protected abstract double Width { get; }

    /// <summary>The proved bound on μₖ₊₁/μₖ, if there is one.</summary>
    protected abstract double? GreatestRatio { get; }

    protected Iterate Direction { get; } = embedding.NewIterate();

    protected Iterate Spare { get; } = embedding.NewIterate();

    protected double[] Target { get; } = new double[embedding.Problem.Rows];

    public static double DegreeOf(Embedding embedding, bool holdsTau) => Math.Max(1, embedding.Degree - (holdsTau ? 1 : 0));

    public override bool Start()
    {
        Embedding.Centre();
        start.WriteTo(Embedding.Point);
        bool interior = Update();
        if (start.IsGiven && !interior && !Embedding.Context.ShouldStop())
        {
            throw new ArgumentException("The starting point is not strictly inside the cones.");
        }

        if (!interior || !Enter())
        {
            return false;
        }

        if (start.IsGiven && !(Proximity <= Width))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The starting point is too far from the central path: its proximity is {Proximity:g4}, over {Width:g4}."));
        }

        firstGap = Degree * Embedding.Mu * (HoldsTau ? start.CostScale : 1);
        return true;
    }

    public override IterationInfo Describe(IterationInfo info) => info with { Proximity = Proximity };

    public override int? IterationBound(double tolerance) => GreatestRatio is double ratio
        ? (int)Math.Clamp(Math.Ceiling(Math.Log(tolerance / firstGap) / Math.Log(ratio)), 0, int.MaxValue)
        : null;

    /// <summary>Takes an interior point into the neighbourhood, if the method has a way to. False if it was stopped.</summary>
    protected virtual bool Enter() => true;

    /// <summary>Updates the embedding, and measures the proximity. False if the point is not interior.</summary>
    protected bool Update()
    {
        Iterate point = Embedding.Point;
        if (HoldsTau)
        {
            point.Tau = 1;
            point.Kappa = Embedding.Degree > 1 ? Vectors.Dot(point.S, point.Z) / Degree : 1;
        }

        if (!Embedding.Update())
        {
            return false;
        }

        // The square is rᵀ(μF'')⁻¹r/μ, which on an orthant is Σ(sz/μ - 1)².
        double mu = Embedding.Mu, sum = Math.Pow(Embedding.Target(mu, Target), 2) / mu;
        foreach (ConeBlock block in Embedding.Blocks)
        {
            Span<double> r = block.Of(Target), z = block.Of(point.Z);
            (block as WhitenedBlock)?.Whiten(r);
            for (int i = 0; i < r.Length && block.Degree > 0; i++)
            {
                sum += r[i] * r[i] * (block is DiagonalBlock ? z[i] * z[i] / mu : 1);
            }
        }

        Proximity = Math.Sqrt(sum / mu);
        return true;
    }

    /// <summary>Moves along <see cref="Direction"/>, and updates.</summary>
    protected bool Move(double step)
    {
        Embedding.Point.SetToStep(Embedding.Point, step, Direction);
        return Update();
    }

    /// <summary>Factors, and leaves in <see cref="Direction"/> the Newton step towards the central point for σμ.</summary>
    protected bool Aim(double sigma)
    {
        // With τ held, this rκ makes dτ small from the outset. A large one would leave its rounding behind when cancelled.
        double mu = Embedding.Mu, rKappa = Embedding.Target(sigma * mu, Target);
        rKappa = HoldsTau ? ((sigma * Degree) + 1) * mu : rKappa;
        if (!Newton.Factor() || !Newton.Solve(HoldsTau ? 1 : 1 - sigma, Target, rKappa, Direction))
        {
            return false;
        }

        if (!HoldsTau)
        {
            return true;
        }

        // The problem itself has no row for τ and κ, so that row's right side is free to cancel dτ.
        Array.Clear(Target);
        bool solved = Newton.Solve(0, Target, mu, Spare);
        Direction.SetToStep(Direction, -Direction.Tau / Spare.Tau, Spare);
        (Direction.Tau, Direction.Kappa) = (0, 0);
        return solved;
    }
}
