using Dikin.Cones;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Mehrotra's starting point for symmetric cones: the least s and z that satisfy the equations, pushed inside.</summary>
internal sealed class StartingPoint(Embedding embedding, KktSystem kkt)
{
    private const double LeastMargin = 0.1, MatrixSlack = 1e3;

    /// <summary>A guess whose scaled residuals are larger than this is no use.</summary>
    private const double WorstMisfit = 100;

    /// <summary>
    /// Writes the embedding's point, the given factor farther inside than usual. False if the least-squares problems fail.
    /// </summary>
    public bool Find(Iterate centre, bool anySchur, double farther)
    {
        Problem problem = embedding.Problem;
        Iterate point = embedding.Point;
        embedding.Centre();
        if (anySchur)
        {
            // Slacks that start small must grow by way of τ → 0, which costs both iterations and digits.
            point.Kappa = farther * MatrixSlack;
            Vectors.Scale(point.Kappa, point.S, point.S);
            return true;
        }

        centre.CopyFrom(point);
        if (!embedding.Update() || !kkt.Factor(Regularization.At(point, 1, 1), embedding.Context.ShouldStop))
        {
            return false;
        }

        // With H = I, [P, Aᵀ; A, -H][x; v] = [0; b] gives the least s = -v, and with [-q; 0] the least z.
        problem.B.CopyTo(point.S);
        kkt.Solve(point.X, point.S);
        Vectors.Scale(-1, problem.Q, centre.X);
        Array.Clear(point.Z);
        kkt.Solve(centre.X, point.Z);
        if (problem.P.Entries.Length > 0)
        {
            // Curvature ties the two sides together, so both come from the sum of the solutions.
            Vectors.AddScaled(1, centre.X, point.X);
            Vectors.AddScaled(1, point.Z, point.S);
            point.S.CopyTo(point.Z, 0);
        }

        double leastS = double.PositiveInfinity, leastZ = leastS;
        foreach (ConeBlock block in embedding.Blocks)
        {
            Vectors.Scale(block.Degree > 0 ? -1 : 0, block.Of(point.S), block.Of(point.S));
            leastS = Math.Min(leastS, block.Margin(block.Of(point.S)));
            leastZ = Math.Min(leastZ, block.Margin(block.Of(point.Z)));
        }

        Vectors.AddScaled(Math.Max(-StepTuning.StartOvershoot * leastS, 0) + LeastMargin, centre.S, point.S);
        Vectors.AddScaled(Math.Max(-StepTuning.StartOvershoot * leastZ, 0) + LeastMargin, centre.Z, point.Z);
        double product = Vectors.Dot(point.S, point.Z), sumS = Vectors.Dot(point.S, centre.Z);
        double sumZ = Vectors.Dot(point.Z, centre.S);
        if (product > 0)
        {
            Vectors.AddScaled(0.5 * farther * product / sumZ, centre.S, point.S);
            Vectors.AddScaled(0.5 * farther * product / sumS, centre.Z, point.Z);
            point.Kappa = Vectors.Dot(point.S, point.Z) / (embedding.Degree - 1);
        }

        return true;
    }

    /// <summary>
    /// Blends a guess with the centre (Skajaa, Andersen and Ye), the more so the worse it fits the present data: the
    /// residuals must not be large beside μ. Updates the embedding; false if the guess is too poor or not in the cones.
    /// </summary>
    public bool Near(Iterate guess, Iterate centre)
    {
        Problem problem = embedding.Problem;
        Iterate point = embedding.Point;
        embedding.Centre();
        centre.CopyFrom(point);
        problem.Q.CopyTo(point.X);
        problem.P.TransposeMultiplyAdd(1, guess.X, point.X);
        problem.A.TransposeMultiplyAdd(1, guess.Z, point.X);
        Vectors.AddScaled(-1, problem.B, guess.S, point.S);
        problem.A.MultiplyAdd(1, guess.X, point.S);
        double misfit = Math.Max(Vectors.MaxAbs(point.X), Vectors.MaxAbs(point.S));
        double share = Math.Clamp(0.3 * misfit, 1e-5, 0.1);
        (guess.Tau, guess.Kappa) = (1, 0);
        point.SetToStep(guess, share, centre);
        point.Tau = 1;
        point.Kappa = Math.Max(share * share, Vectors.Dot(point.S, point.Z) / embedding.Degree);
        return misfit < WorstMisfit && embedding.Accepts(point) && embedding.Update();
    }
}
