using System.Numerics;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// How near an iterate is to each of the three answers, in the <see cref="Verifier"/>'s measures. It is cheap, and decides
/// when the verifier is worth asking.
/// </summary>
internal readonly record struct Assessment
{
    public double Objective { get; init; }

    public double DualObjective { get; init; }

    public double PrimalResidual { get; init; }

    public double DualResidual { get; init; }

    public double Gap { get; init; }

    /// <summary>
    /// The gap is sᵀz + xᵀrx - zᵀrz, and can be small because these cancel. This is the largest of the four, which
    /// estimates the error in the objective, in the user's units.
    /// </summary>
    public double Doubt { get; init; }

    /// <summary>The doubt over the objective, or over the lesser of the user's unit and the scaled one.</summary>
    public double Uncertainty { get; init; }

    /// <summary>‖Aᵀz‖/(-bᵀz) on the scaled data; infinite unless a certificate is sought or suggested.</summary>
    public double PrimalCertificate { get; init; }

    /// <summary>max(‖Ax + s‖, ‖Px‖)/(-qᵀx), likewise.</summary>
    public double DualCertificate { get; init; }

    /// <summary>Whether κ exceeds τ, as it comes to when there is no optimum.</summary>
    public bool SuggestsInfeasible { get; init; }

    /// <summary>The largest residual in the data's own units, with no heed to the user's 1; infinite in other units.</summary>
    public double ScaledResidual { get; init; }

    public double Error => Math.Max(Gap, Math.Max(PrimalResidual, DualResidual));

    /// <summary>The error, but for equations that fail only in large units, which cleaning may mend.</summary>
    public double ScaledError => Math.Max(Gap, Math.Min(ScaledResidual, Math.Max(PrimalResidual, DualResidual)));

    public double BestCertificate => Math.Min(PrimalCertificate, DualCertificate);

    public double Certificate(Status claim) => claim == Status.PrimalInfeasible ? PrimalCertificate : DualCertificate;

    /// <summary>Assesses the embedding's iterate, given how much of the objective's constant was the user's own.</summary>
    public static Assessment Of(Embedding embedding, Equilibration scaling, double userConstant, bool isSeeking)
    {
        Problem problem = embedding.Problem;
        Iterate point = embedding.Point;
        double tau = point.Tau, toUser = scaling.CostScale / tau, half = Vectors.Dot(point.X, embedding.Px) / (2 * tau);
        double qx = Vectors.Dot(problem.Q, point.X), bz = Vectors.Dot(problem.B, point.Z);
        double constant = scaling.Original.Constant;
        double cost = (half + qx) * toUser, bound = (-half - bz) * toUser, moved = constant - userConstant;
        double scale = Verifier.GapScale(cost + moved, bound + moved, userConstant);
        double cancelling =
            Math.Max(Math.Abs(Vectors.Dot(point.X, embedding.ResidualX)), Math.Abs(Vectors.Dot(point.Z, embedding.ResidualZ)));
        double doubt = Math.Max(Math.Abs(cost - bound), Math.Max(cancelling, Vectors.Dot(point.S, point.Z)) * toUser / tau);
        bool infeasible = point.Kappa > tau, certifies = infeasible || isSeeking;

        // A point that outgrows even the units taken from an earlier one is running away, as where no optimum exists.
        bool runsAway =
            scaling.Adopted is not null && Math.Max(Vectors.MaxAbs(point.X), Vectors.MaxAbs(point.Z)) > PointUnits.Outgrown * tau;
        double uncertainty = doubt / Verifier.GapScale(cost + moved, bound + moved, userConstant, scaling.LeastUnit);
        return new Assessment
        {
            Objective = cost + constant,
            DualObjective = bound + constant,
            PrimalResidual = RowError(embedding, scaling),
            DualResidual = ColumnError(embedding, scaling),
            ScaledResidual = scaling.Adopted is not null ? double.PositiveInfinity
                : Math.Max(Vectors.MaxAbs(embedding.ResidualX), Vectors.MaxAbs(embedding.ResidualZ)) / tau,
            SuggestsInfeasible = infeasible,
            Gap = Math.Abs(cost - bound) / scale,
            Doubt = doubt,
            Uncertainty = runsAway ? 1 + uncertainty : uncertainty,
            PrimalCertificate = certifies && bz < 0
                ? Leftover(embedding.ResidualX, embedding.Px, -tau, problem.Q) / Contradiction(bz, embedding.SizeX)
                : double.PositiveInfinity,
            DualCertificate = certifies && qx < 0
                ? Math.Max(Leftover(embedding.ResidualZ, [], tau, problem.B), Vectors.MaxAbs(embedding.Px) / scaling.Stiffening)
                    / Contradiction(qx, embedding.SizeZ)
                : double.PositiveInfinity,
        };
    }

    private static double Contradiction(double value, double[] sizes) =>
        Math.Max(-value, Verifier.CertificateAllowance * Vectors.MaxAbs(sizes));

    /// <summary>‖residual - without + factor·data‖.</summary>
    private static double Leftover(
        ReadOnlySpan<double> residual, ReadOnlySpan<double> without, double factor, ReadOnlySpan<double> data)
    {
        double largest = 0;
        for (int i = 0; i < residual.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(residual[i] - (without.IsEmpty ? 0 : without[i]) + (factor * data[i])));
        }

        return largest;
    }

    /// <summary>
    /// The floor of each row is the user's 1 or the scaled 1, whichever is stricter: small units must not excuse a row.
    /// </summary>
    private static double RowError(Embedding embedding, Equilibration scaling)
    {
        double[] errors = embedding.ResidualZ, sizes = embedding.SizeZ, b = embedding.Problem.RightSide;
        double[] units = scaling.Adopted?.RowFloors ?? scaling.RowScale;
        double worst = 0, tau = embedding.Point.Tau;
        int i = 0;
        foreach (Cone cone in embedding.Problem.ConeArray)
        {
            const int WorthSimd = 32;
            int count = cone.Dimension;
            if (cone.IsSeparable)
            {
                worst = Math.Max(worst, WorstRatio(errors, sizes, b, units, 1, tau, i, i + count));
                i += count;
                continue;
            }

            double error = 0, size = 0;
            if (count >= WorthSimd)
            {
                double floor = tau * Math.Max(Vectors.MaxAbs(b.AsSpan(i, count)), Math.Min(1, units[i]));
                double whole = Math.Max(Vectors.MaxAbs(sizes.AsSpan(i, count)), floor);
                worst = Math.Max(worst, Vectors.MaxAbs(errors.AsSpan(i, count)) / whole);
                i += count;
                continue;
            }

            for (int end = i + count; i < end; i++)
            {
                double floor = tau * double.MaxNative(Math.Abs(b[i]), double.MinNative(1, units[i]));
                error = double.MaxNative(error, Math.Abs(errors[i]));
                size = double.MaxNative(size, double.MaxNative(sizes[i], floor));
            }

            worst = error > worst * size ? error / size : worst;
        }

        return worst;
    }

    private static double ColumnError(Embedding embedding, Equilibration scaling) => WorstRatio(
        embedding.ResidualX, embedding.SizeX, embedding.Problem.Cost, scaling.Adopted?.ColumnFloors ?? scaling.ColumnScale,
        1 / scaling.CostScale, embedding.Point.Tau, 0, embedding.ResidualX.Length);

    /// <summary>The largest error in a range, each over the largest of its terms, its datum and its unit.</summary>
    private static double WorstRatio(
        double[] errors, double[] sizes, double[] data, double[] units, double toScaled, double tau, int from, int to)
    {
        Vector<double> lanes = default;
        int i = from;
        for (; i <= to - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> unit = Vector.MinNative(Vector<double>.One, new Vector<double>(units, i) * toScaled);
            Vector<double> floor = tau * Vector.MaxNative(Vector.Abs(new Vector<double>(data, i)), unit);
            Vector<double> ratio = Vector.Abs(new Vector<double>(errors, i)) / Vector.MaxNative(new(sizes, i), floor);
            lanes = Vector.ConditionalSelect(Vector.GreaterThan(ratio, lanes), ratio, lanes);
        }

        double worst = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            worst = double.MaxNative(worst, lanes[lane]);
        }

        for (; i < to; i++)
        {
            double floor = tau * double.MaxNative(Math.Abs(data[i]), double.MinNative(1, units[i] * toScaled));
            double size = double.MaxNative(sizes[i], floor);
            worst = Math.Abs(errors[i]) > worst * size ? Math.Abs(errors[i]) / size : worst;
        }

        return worst;
    }
}
