using Dikin.Problems;

namespace Dikin.Presolve;

/// <summary>One reshaping of a problem into an equivalent one, with the way back for its answers.</summary>
internal abstract class Reduction(Problem original)
{
    public Problem Original { get; } = original;

    /// <summary>The problem to solve in its place.</summary>
    public abstract Problem Reduced { get; }

    /// <summary>Whether the reduced problem is the dual, so that the two kinds of infeasibility trade places.</summary>
    public virtual bool SwapsSides => false;

    /// <summary>Whether residuals of the reduced problem are a fair guide to those of the original.</summary>
    public virtual bool KeepsResiduals => true;

    /// <summary>Whether it may cost the last digits, and there is room to go without it.</summary>
    public virtual bool HasPlainerForm => false;

    /// <summary>Whether it restates the data exactly, in a form whose points hold digits that the original's cannot.</summary>
    public bool IsSharper { get; set; }

    /// <summary>The original's objective, given the reduced problem's.</summary>
    public virtual double OriginalObjective(double objective) => SwapsSides ? -objective : objective;

    /// <summary>
    /// Maps an answer to the reduced problem to one for the original. The claim is about the original: a certificate of
    /// primal infeasibility needs only z, one of dual infeasibility only x and s, and any other status stands for a point.
    /// </summary>
    public abstract void Restore(Status claim, Point reduced, Point original);
}

/// <summary>A reduction that depends on the pattern alone, so that it can follow changes in the values.</summary>
internal abstract class StructuralReduction(Problem original) : Reduction(original)
{
    /// <summary>
    /// Takes in the original's current values, without allocating. False if the reduction does not hold for them.
    /// </summary>
    public abstract bool Load();

    /// <summary>
    /// Maps a point of the original to the reduced problem, as well as it can. It is only a guess to start from.
    /// </summary>
    public abstract void Project(Point original, Point reduced);
}
