using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>The cheap <see cref="Assessment"/> of every lane at once.</summary>
internal sealed unsafe class LaneAssessment<T>(LanePattern pattern, LaneEmbedding<T> embedding)
    where T : unmanaged, ISimd<T>
{
    private readonly int n = pattern.Variables, m = pattern.Rows;
    private T cost, bound, uncertainty, residual, primalCertificate, dualCertificate;

    public void Update()
    {
        LaneEmbedding<T> e = embedding;
        T toUnit = Lanes<T>.One / e.Tau, half = e.OfX.WithPartner * toUnit * T.Broadcast(0.5);
        T qx = e.OfX.WithData, bz = e.OfZ.WithData;
        cost = (half + qx) * toUnit;
        bound = (default(T) - half - bz) * toUnit;

        // The gap is sᵀz + xᵀrx - zᵀrz, and can be small because these cancel.
        T cancelling = T.Max(T.Abs(e.OfX.WithResidual), T.Abs(e.OfZ.WithResidual));
        uncertainty = T.Max(T.Abs(cost - bound), T.Max(cancelling, e.OfZ.WithPartner) * toUnit * toUnit);
        residual = T.Max(e.OfX.LargestResidual, e.OfZ.LargestResidual) * toUnit;
        if (T.GreaterBits(e.Kappa, e.Tau) != 0)
        {
            AssessCertificates(qx, bz);
        }
    }

    public Assessment Of(int lane, Equilibration scaling)
    {
        double toUser = scaling.CostScale, error = Lanes<T>.At(ref residual, lane);
        double constant = scaling.Original.Constant, doubt = Lanes<T>.At(ref uncertainty, lane) * toUser;
        double primal = Lanes<T>.At(ref cost, lane) * toUser, dual = Lanes<T>.At(ref bound, lane) * toUser;
        bool infeasible = Lanes<T>.At(ref embedding.Kappa, lane) > Lanes<T>.At(ref embedding.Tau, lane);
        return new Assessment
        {
            PrimalResidual = error,
            DualResidual = error,
            ScaledResidual = error,
            Objective = primal + constant,
            Doubt = doubt,
            Uncertainty = doubt / Verifier.GapScale(primal, dual, constant, scaling.LeastUnit),
            SuggestsInfeasible = infeasible,
            PrimalCertificate = infeasible ? Lanes<T>.At(ref primalCertificate, lane) : double.PositiveInfinity,
            DualCertificate = infeasible ? Lanes<T>.At(ref dualCertificate, lane) : double.PositiveInfinity,
        };
    }

    /// <summary>‖Aᵀz‖/(-bᵀz) and max(‖Ax + s‖, ‖Px‖)/(-qᵀx).</summary>
    private void AssessCertificates(T qx, T bz)
    {
        LaneEmbedding<T> e = embedding;
        T columns = default, rows = Lanes<T>.MaxAbs(e.Px, n), never = T.Broadcast(double.PositiveInfinity);
        for (int j = 0; j < n; j++)
        {
            columns = T.Max(columns, T.Abs(e.ResidualX[j] - e.Px[j] - (e.Tau * e.Q[j])));
        }

        for (int i = 0; i < m; i++)
        {
            rows = T.Max(rows, T.Abs(T.MultiplyAdd(e.Tau, e.B[i], e.ResidualZ[i])));
        }

        primalCertificate = T.IfGreater(default, bz, columns / T.Abs(bz), never);
        dualCertificate = T.IfGreater(default, qx, rows / T.Abs(qx), never);
    }
}
