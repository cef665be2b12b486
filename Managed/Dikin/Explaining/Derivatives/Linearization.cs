using Dikin.Cones;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>
/// Solves P dx + Aᵀdz = f, A dx + ds = g and ds + H dz = -r at the embedding's point, with τ held fixed. On the central path H is
/// the barrier's Hessian, so with r = 0 these are the equations of the path's derivative.
/// </summary>
internal sealed class Linearization(Embedding embedding, KktSystem kkt)
{
    private const int MostRefinements = 20;

    /// <summary>Refinement goes on while it leaves less than this share of the error.</summary>
    private const double Gain = 0.7;

    private readonly Problem problem = embedding.Problem;
    private readonly Iterate error = embedding.NewIterate();
    private readonly double[] folded = new double[embedding.Problem.Rows], zeros = new double[embedding.Problem.Rows];

    /// <summary>The largest error that the last solve left in an equation.</summary>
    public double Error { get; private set; }

    public bool Factor() =>
        kkt.Factor(Regularization.At(embedding.Point, embedding.Point.Tau, embedding.Mu), embedding.Context.ShouldStop);

    /// <param name="right">f in X and g in S; null for zeros.</param>
    /// <param name="r">The blocks' targets; null for zeros.</param>
    public Iterate Solve(Point? right, double[]? r = null)
    {
        right ??= embedding.NewIterate();
        Iterate result = embedding.NewIterate(), correction = embedding.NewIterate();
        SolveRegularized(right, r ?? zeros, result);
        Error = FindError(right, result);
        for (int round = 0; round < MostRefinements && Error > 0; round++)
        {
            SolveRegularized(error, zeros, correction);
            correction.SetToStep(result, 1, correction);
            double before = Error, after = FindError(right, correction);
            if (after < before)
            {
                (result, correction) = (correction, result);
                Error = after;
            }

            if (!(after < Gain * before))
            {
                break;
            }
        }

        return result;
    }

    private void SolveRegularized(Point right, double[] r, Iterate result)
    {
        // A Schur block has dz = -r - H⁻¹(g - A dx), whose known part moves to the first equation.
        Array.Clear(folded);
        foreach (SchurBlock block in embedding.Blocks.OfType<SchurBlock>())
        {
            block.Of(r).CopyTo(block.Of(folded));
            block.AddInverse(1, block.Of(right.S), block.Of(folded), patternOnly: false);
        }

        right.X.CopyTo(result.X, 0);
        problem.A.TransposeMultiplyAdd(1, folded, result.X);
        Vectors.AddScaled(1, r, right.S, result.Z);
        kkt.Solve(result.X, result.Z);
        right.S.CopyTo(result.S, 0);
        problem.A.MultiplyAdd(-1, result.X, result.S);
        foreach (ConeBlock block in embedding.Blocks)
        {
            if (block is DiagonalBlock diagonal)
            {
                diagonal.SlackStep(block.Of(r), block.Of(result.Z), block.Of(result.S));
            }
            else if (block is SchurBlock schur)
            {
                Vectors.Scale(-1, block.Of(r), block.Of(result.Z));
                schur.AddInverse(-1, block.Of(result.S), block.Of(result.Z), patternOnly: false);
            }
        }
    }

    private double FindError(Point right, Iterate trial)
    {
        right.X.CopyTo(error.X, 0);
        problem.P.MultiplyAdd(-1, trial.X, error.X);
        problem.A.TransposeMultiplyAdd(-1, trial.Z, error.X);
        Vectors.AddScaled(-1, trial.S, right.S, error.S);
        problem.A.MultiplyAdd(-1, trial.X, error.S);
        foreach (ConeBlock block in embedding.Blocks.Where(block => block is not DiagonalBlock))
        {
            // Its ds was taken from the equation, and H⁻¹ would magnify the rounding.
            block.Of(error.S).Clear();
        }

        return Math.Max(Vectors.MaxAbs(error.X), Vectors.MaxAbs(error.S));
    }
}
