using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>A way of following the central path. The loop owns the stopping rules; a stepper only moves the iterate.</summary>
internal abstract class Stepper(Embedding embedding, NewtonSystem system)
{
    protected Embedding Embedding { get; } = embedding;

    protected NewtonSystem Newton { get; } = system;

    /// <summary>
    /// For long steps: each level starts farther inside the cones, and any level keeps further from their boundary.
    /// </summary>
    public int Caution { get; set; }

    /// <summary>How often this solve has gone back to an earlier iterate, which discredits the later ones.</summary>
    public virtual int Rollbacks => 0;

    /// <summary>How many steps do the work of one long step.</summary>
    public virtual int Patience => 1;

    /// <summary>Puts the embedding at a starting point, and updates it. False if there is none.</summary>
    public virtual bool Start()
    {
        Embedding.Centre();
        return Embedding.Update();
    }

    /// <summary>Starts at an interior point that an earlier run reached. False if it is not interior after all.</summary>
    public bool StartAt(Iterate point)
    {
        Embedding.Centre();
        point.Tau = 1;
        point.Kappa = Vectors.Dot(point.S, point.Z) / Embedding.Degree;
        Embedding.Point.CopyFrom(point);
        return Embedding.Update();
    }

    /// <summary>
    /// Starts near a guess at the solution, which it may overwrite. False if that would be no better than <see cref="Start"/>.
    /// </summary>
    public virtual bool StartNear(Iterate guess) => false;

    /// <summary>
    /// Moves the embedding to the next iterate, updates it, and returns the step's length; 0 if it cannot go on.
    /// </summary>
    public abstract double Step();

    /// <summary>Adds to a report what only the method knows.</summary>
    public virtual IterationInfo Describe(IterationInfo info) => info;

    /// <summary>The most iterations from the start to a duality gap within the tolerance; null if no theorem says.</summary>
    public virtual int? IterationBound(double tolerance) => null;

    /// <summary>The last check before a claim that rests on z being in the dual cone, where the verifier cannot tell.</summary>
    public virtual bool Confirm(Iterate point) => true;
}
