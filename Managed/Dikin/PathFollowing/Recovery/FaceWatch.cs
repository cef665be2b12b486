using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Notices a semidefinite slack that keeps growing late in a run, as it does if Z has no interior.</summary>
internal sealed class FaceWatch(Embedding embedding, int cone)
{
    /// <summary>A smaller cone is cheap enough to finish in a new basis, which needs no exact face.</summary>
    private const int LeastOrder = 24;

    /// <summary>From this error on, a slack that has a limit does not grow by this factor.</summary>
    private const double Settled = 1e-4, Growth = 2;

    private double leastSize = double.PositiveInfinity;

    /// <summary>The cone's place.</summary>
    public int Cone => cone;

    public bool HasFired { get; private set; }

    /// <summary>A watch on the largest matrix; null if the problem has none that most of the work goes into.</summary>
    public static FaceWatch? TryCreate(Embedding embedding, Problem problem)
    {
        int index = -1, order = LeastOrder - 1;
        for (int k = 0; k < problem.ConeArray.Length; k++)
        {
            if (problem.ConeArray[k] is SemidefiniteCone { Order: int own } && own > order)
            {
                (index, order) = (k, own);
            }
        }

        return index >= 0 && problem.Variables <= problem.ConeArray[index].Dimension && problem.P.Entries.Length == 0
            && 2 * FacialReduction.UnraisedDiagonal(problem, index).Length <= order ? new FaceWatch(embedding, index) : null;
    }

    /// <summary>Takes in the embedding's iterate. True if the run should end, for a search for the face.</summary>
    public bool Fires(in Assessment state)
    {
        if (state.Error <= Settled && !state.SuggestsInfeasible)
        {
            double size = Vectors.MaxAbs(embedding.Blocks[cone].Of(embedding.Point.S)) / embedding.Point.Tau;
            leastSize = Math.Min(leastSize, size);
            HasFired = size > Growth * leastSize;
        }

        return HasFired;
    }
}
