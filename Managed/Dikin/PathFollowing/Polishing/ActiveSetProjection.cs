using Dikin.Cones;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// Projects an interior point of an LP or QP on the optimality conditions of a guessed active set: s = 0 on it, and z = 0 off it.
/// The distance is weighted by the point's own scaling s/z (Mehrotra and Ye), so that where the optimum is not unique, small
/// entries move little and keep their signs. The matrix then has the pattern of the loop's, and needs no new analysis.
/// </summary>
internal sealed class ActiveSetProjection
{
    /// <summary>The largest s/z of an active row and z/s of any other, so that a row with s near z still takes a side.</summary>
    private const double LargestRatio = 1e-6;

    /// <summary>Rows that change sign within this multiple of the way to the first that does are revised with it.</summary>
    private const double Blocking = 10;

    /// <summary>Refinement goes on while a step leaves less than this share of the error.</summary>
    private const double Gain = 0.5;

    private const int MostRefinements = 10;

    private readonly Embedding embedding;
    private readonly KktSystem kkt;
    private readonly Problem problem;
    private readonly Iterate origin, step;
    private readonly bool[] isEquality, isActive;

    public ActiveSetProjection(Embedding embedding, KktSystem kkt)
    {
        (this.embedding, this.kkt) = (embedding, kkt);
        problem = embedding.Problem;
        origin = embedding.NewIterate();
        step = embedding.NewIterate();
        Result = embedding.NewIterate();
        isEquality = [.. problem.ConeArray.SelectMany(cone => Enumerable.Repeat(cone.IsEquality, cone.Dimension))];
        isActive = new bool[problem.Rows];
    }

    /// <summary>The last projection. Its s and z are complementary, but a wrong guess leaves some of them negative.</summary>
    public Iterate Result { get; }

    /// <summary>Its largest residual or wrong sign, relative to the size of the point or of the scaled data.</summary>
    public double Error { get; private set; }

    /// <summary>
    /// Guesses the active set at the embedding's point. Along the affine direction ds/s + dz/z = -1, and whichever of the two
    /// falls faster is taken to vanish (Tapia's indicator), which does not depend on their units.
    /// </summary>
    public bool Guess()
    {
        Iterate point = embedding.Point;
        origin.SetToStep(point, (1 / point.Tau) - 1, point);
        if (!Factor())
        {
            return false;
        }

        Vectors.Scale(-1, embedding.ResidualX, step.X);
        Vectors.AddScaled(-1, embedding.ResidualZ, point.S, step.Z);
        kkt.Solve(step.X, step.Z);
        for (int i = 0; i < isActive.Length; i++)
        {
            isActive[i] = isEquality[i] || step.Z[i] > -0.5 * point.Z[i];
        }

        return true;
    }

    /// <summary>False on numerical failure, or if the solve should stop.</summary>
    public bool Project()
    {
        Result.CopyFrom(origin);
        for (int i = 0; i < isActive.Length; i++)
        {
            double ratio = origin.S[i] / origin.Z[i];
            step.S[i] = isActive[i] ? Math.Min(ratio, LargestRatio) : Math.Max(ratio, 1 / LargestRatio);
            step.Z[i] = 1;
            Result.Z[i] = isActive[i] ? origin.Z[i] : 0;
        }

        foreach (ConeBlock block in embedding.Blocks)
        {
            block.Update(block.Of(step.S), block.Of(step.Z), embedding.Mu);
        }

        if (!Factor())
        {
            return false;
        }

        // The weights act as a proximal term, whose pull these steps remove. The first may rightly raise the error.
        double error = FindResiduals(), before = double.PositiveInfinity;
        for (int round = 0; round < MostRefinements && error < Gain * before && error > 0; round++)
        {
            kkt.Solve(step.X, step.Z);
            Vectors.AddScaled(1, step.X, Result.X);
            for (int i = 0; i < isActive.Length; i++)
            {
                Result.Z[i] += isActive[i] ? step.Z[i] : 0;
            }

            before = round == 0 ? before : error;
            error = FindResiduals();
        }

        for (int i = 0; i < isActive.Length; i++)
        {
            error = isEquality[i] ? error : Math.Max(error, -Math.Min(Result.S[i], Result.Z[i]));
        }

        Error = error / Math.Max(1, Math.Max(Vectors.MaxAbs(origin.X), Vectors.MaxAbs(origin.Z)));
        return double.IsFinite(error);
    }

    /// <summary>
    /// Changes the guess for the rows whose s or z turns negative early on the way to the projection. Those that follow much
    /// later may only be carried along. False if there are none.
    /// </summary>
    public bool Revise()
    {
        double first = double.PositiveInfinity;
        for (int i = 0; i < isActive.Length; i++)
        {
            first = Math.Min(first, Crossing(i));
        }

        for (int i = 0; i < isActive.Length; i++)
        {
            isActive[i] ^= Crossing(i) < Blocking * first;
        }

        return double.IsFinite(first);
    }

    /// <summary>The share of the way at which a row's sign turns wrong; infinite if it never does.</summary>
    private double Crossing(int i)
    {
        (double from, double to) = isActive[i] ? (origin.Z[i], Result.Z[i]) : (origin.S[i], Result.S[i]);
        return to < 0 && !isEquality[i] ? from / (from - to) : double.PositiveInfinity;
    }

    private bool Factor() =>
        kkt.Factor(Regularization.At(embedding.Point, embedding.Point.Tau, embedding.Mu), embedding.Context.ShouldStop);

    /// <summary>Updates the slacks, leaves the right side of the next step in it, and returns its largest entry.</summary>
    private double FindResiduals()
    {
        Vectors.Scale(-1, problem.Q, step.X);
        problem.P.TransposeMultiplyAdd(-1, Result.X, step.X);
        problem.A.TransposeMultiplyAdd(-1, Result.Z, step.X);
        problem.B.CopyTo(Result.S);
        problem.A.MultiplyAdd(-1, Result.X, Result.S);
        for (int i = 0; i < isActive.Length; i++)
        {
            step.Z[i] = isActive[i] ? Result.S[i] : 0;
            Result.S[i] = isActive[i] ? 0 : Result.S[i];
        }

        return Math.Max(Vectors.MaxAbs(step.X), Vectors.MaxAbs(step.Z));
    }
}
