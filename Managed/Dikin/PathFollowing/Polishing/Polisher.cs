using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// Finishes an optimum of an LP or QP on its active set. A guess that fails is revised, and then made again from further down the
/// central path. The solution keeps its interior point unless a polished one verifies. Nothing is allocated after set-up.
/// </summary>
internal sealed class Polisher
{
    /// <summary>Most problems need one guess and no revision; the limits bound the cost of a failure.</summary>
    private const int MostGuesses = 3, MostRevisions = 3, StepsBetweenGuesses = 2;

    /// <summary>A loose tolerance would let a wrong active set pass for the right one.</summary>
    private const double LoosestTolerance = 1e-8;

    /// <summary>Keeps the embedding interior if there are no inequalities.</summary>
    private const double LeastMu = 1e-30;

    private readonly Restoration restoration;
    private readonly Embedding embedding;
    private readonly NewtonSystem system;
    private readonly Stepper stepper;
    private readonly ActiveSetProjection projection;
    private readonly Snapping snapping;
    private readonly Verifier verifier;
    private readonly Solution interior;
    private readonly Iterate start;

    public Polisher(Restoration restoration, Embedding embedding, NewtonSystem system, Stepper stepper)
    {
        (this.restoration, this.embedding, this.system, this.stepper) = (restoration, embedding, system, stepper);
        projection = new ActiveSetProjection(embedding, system.Kkt);
        snapping = new Snapping(restoration.Problem);
        verifier = new Verifier(restoration.Problem);
        interior = restoration.Solution.Copy();
        start = embedding.NewIterate();
    }

    private Solution Solution => restoration.Solution;

    /// <summary>Polishes the solution, which must hold the last point of the loop's last run.</summary>
    public void Run(double tolerance)
    {
        interior.CopyAnswer(Solution);
        bool isInterior = Start();
        for (int guess = 0; guess < MostGuesses && isInterior && !embedding.Context.ShouldStop(); guess++)
        {
            if (TryGuess(Math.Min(tolerance, LoosestTolerance)))
            {
                Solution.IsPolished = true;
                return;
            }

            isInterior = guess + 1 < MostGuesses && Descend();
        }

        // The next warm start begins from the restored point.
        restoration.Unscale(Status.Optimal, start);
        Solution.CopyAnswer(interior);
    }

    /// <summary>Puts the embedding back at the optimum, where only the rows that are switched off have z = 0.</summary>
    private bool Start()
    {
        system.Load();
        restoration.Scaling.Project(restoration.Reduced, start);
        start.Tau = 1;
        start.Kappa = Math.Max(LeastMu, Vectors.Dot(start.S, start.Z) / embedding.Degree);
        start.Z.AsSpan().Replace(0, start.Kappa);
        embedding.Point.CopyFrom(start);
        return embedding.Update();
    }

    private bool TryGuess(double tolerance)
    {
        bool hasGuess = projection.Guess();
        for (int round = 0; round <= MostRevisions && hasGuess && projection.Project(); round++)
        {
            // The scaled problem shows a wrong guess that small units would hide from the verifier.
            if (projection.Error <= tolerance && TryPublish(tolerance))
            {
                return true;
            }

            hasGuess = projection.Revise();
        }

        return false;
    }

    private bool TryPublish(double tolerance)
    {
        restoration.Unscale(Status.Optimal, projection.Result);
        restoration.Postsolve(Status.Optimal);
        snapping.Apply(Solution.Point, interior.Point);
        Verification check = verifier.Check(Solution);
        Solution.SetFigures(check);
        return Termination.Holds(Status.Optimal, check, tolerance, restoration.Scaling.LeastUnit);
    }

    /// <summary>Takes further steps, each of which separates the active rows from the others more clearly.</summary>
    private bool Descend()
    {
        bool hasMoved = embedding.Update();
        for (int steps = 0; steps < StepsBetweenGuesses && hasMoved; steps++)
        {
            hasMoved = stepper.Step() > 0;
        }

        return hasMoved;
    }
}
