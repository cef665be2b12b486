using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>Tells cheaply which lanes are near enough to an answer for the verifier to be worth asking.</summary>
internal sealed unsafe class LaneAssessment<T>(LanePattern pattern, LaneEmbedding<T> embedding, double tolerance)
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

    /// <summary>The answer that a lane seems to have reached, if any.</summary>
    public Status? Claim(int lane, double costScale, double constant)
    {
        if (Lanes<T>.At(ref residual, lane) <= tolerance)
        {
            double scale =
                Verifier.GapScale(Lanes<T>.At(ref cost, lane) * costScale, Lanes<T>.At(ref bound, lane) * costScale, constant);
            if (Lanes<T>.At(ref uncertainty, lane) * costScale <= tolerance * scale)
            {
                return Status.Optimal;
            }
        }

        return !(Lanes<T>.At(ref embedding.Kappa, lane) > Lanes<T>.At(ref embedding.Tau, lane)) ? null
            : Lanes<T>.At(ref primalCertificate, lane) <= tolerance ? Status.PrimalInfeasible
            : Lanes<T>.At(ref dualCertificate, lane) <= tolerance ? Status.DualInfeasible
            : null;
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
