using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// Puts a model problem's z into the dual of each membership cone. If z·s ≥ -δ is proved on the slice d·s = 1, then z + δd is in
/// the dual cone, and the verifier sees what δ costs in the gap and the residual. So no answer rests on an unproved cut.
/// </summary>
internal sealed class DualProof(Problem problem, ConeModel[] models)
{
    /// <summary>
    /// Moves each cone's z, after cutting until it need not move far. Returns the cones where it had to move far.
    /// </summary>
    /// <param name="outer">The outer model's solution.</param>
    /// <param name="z">Its multipliers of the user's rows.</param>
    /// <param name="room">How much the dual objective may fall.</param>
    /// <param name="residual">How much each relative dual residual may grow.</param>
    /// <param name="mayCut">Asked before each cut.</param>
    public List<int> Apply(Solution outer, double[] z, double room, double residual, Func<bool> mayCut)
    {
        var failed = new List<int>();
        double[] allowed = [.. models.Select(model => Allowed(model, z, room, residual, model.Level(outer)) / models.Length)];
        for (int k = 0; k < models.Length; k++)
        {
            Span<double> own = z.AsSpan(models[k].Offset, models[k].Dimension);
            double accuracy = allowed[k] / 2;
            (double lower, bool hasMetGoal) = models[k].Bound(own, enough: -allowed[k], accuracy, finest: accuracy, mayCut);
            Vectors.AddScaled(Math.Max(0, -lower), models[k].Slice.Dual, own);
            if (!hasMetGoal)
            {
                failed.Add(k);
            }
        }

        return failed;
    }

    /// <summary>The largest δ that keeps within the room and the residual.</summary>
    private double Allowed(ConeModel model, double[] z, double room, double residual, double level)
    {
        ReadOnlySpan<double> d = model.Slice.Dual;
        double weight = Math.Max(level, Math.Abs(Vectors.Dot(d, problem.B.Slice(model.Offset, d.Length))));
        double allowed = room / Math.Max(weight, Termination.LoosestCertificate);
        for (int j = 0, p = 0; j < problem.Variables; j++)
        {
            double change = 0, size = Math.Abs(problem.Cost[j]);
            for (; p < problem.A.Starts[j + 1]; p++)
            {
                int i = problem.A.Indices[p] - model.Offset;
                change += i >= 0 && i < d.Length ? problem.A.Entries[p] * d[i] : 0;
                size += Math.Abs(problem.A.Entries[p] * z[problem.A.Indices[p]]);
            }

            allowed = Math.Min(allowed, residual * Math.Max(1, size) / Math.Abs(change));
        }

        return allowed;
    }
}
