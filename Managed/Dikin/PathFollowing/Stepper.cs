namespace Dikin.PathFollowing;

/// <summary>A way of following the central path. The loop owns the stopping rules; a stepper only moves the iterate.</summary>
internal abstract class Stepper(Embedding embedding, NewtonSystem system)
{
    protected Embedding Embedding { get; } = embedding;

    protected NewtonSystem Newton { get; } = system;

    /// <summary>Puts the embedding at a starting point, and updates it. False if there is none.</summary>
    public virtual bool Start()
    {
        Embedding.Centre();
        return Embedding.Update();
    }

    /// <summary>Moves the embedding to the next iterate, updates it, and returns the step's length; 0 if it cannot go on.</summary>
    public abstract double Step();
}
