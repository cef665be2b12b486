using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>A point that meets the exact cones, and how far it is from each membership cone.</summary>
/// <param name="X">The variables of a <see cref="ModelProblem"/>: the user's, and then the frames'.</param>
/// <param name="S">The slacks of the user's rows.</param>
/// <param name="Objective">The objective, without its constant.</param>
/// <param name="Points">Its part in each membership cone.</param>
internal sealed record Candidate(double[] X, double[] S, double Objective, TestedPoint[] Points)
{
    /// <summary>Tests a model problem's solution. Null if a test's answers make no sense.</summary>
    /// <param name="problem">The user's problem.</param>
    /// <param name="models">Its membership cones.</param>
    /// <param name="solved">The solution.</param>
    /// <param name="halfWayFrom">If given, the point half way from this one to the solution is taken instead.</param>
    /// <param name="isKnownInside">Whether to spare the tests, because the solution is a mean of accepted points.</param>
    public static Candidate? Of(
        Problem problem, ConeModel[] models, Solution solved, Candidate? halfWayFrom = null, bool isKnownInside = false)
    {
        double[] x = [.. solved.X[..(models[^1].Column + models[^1].Dimension)]], s = [.. solved.S[..problem.Rows]];
        if (halfWayFrom is not null)
        {
            x = [.. x.Zip(halfWayFrom.X, (end, start) => (start + end) / 2)];
            s = [.. s.Zip(halfWayFrom.S, (end, start) => (start + end) / 2)];
        }

        var points = new TestedPoint[models.Length];
        for (int k = 0; k < models.Length; k++)
        {
            double[] frame = [.. x.AsSpan(models[k].Column, models[k].Dimension)];
            if ((isKnownInside ? new TestedPoint(frame, 0, null) : models[k].Test(frame)) is not { } point)
            {
                return null;
            }

            points[k] = point;
        }

        ReadOnlySpan<double> own = x.AsSpan(0, problem.Variables);
        double[] gradient = [.. problem.Cost];
        problem.P.MultiplyAdd(0.5, own, gradient);
        return new(x, s, Vectors.Dot(gradient, own), points);
    }

    /// <summary>The objective, with a price on each cone's excess.</summary>
    public double Merit(double[] prices) => Objective + Points.Select((point, k) => prices[k] * point.Excess).Sum();

    /// <summary>Writes x, and an s that the tests accept. The excess is left as a residual.</summary>
    public void CopyTo(Point point, ConeModel[] models)
    {
        X.AsSpan(0, point.X.Length).CopyTo(point.X);
        S.CopyTo(point.S, 0);
        foreach ((ConeModel model, TestedPoint tested) in models.Zip(Points))
        {
            double level = (tested.Frame[0] + tested.Excess) * (1 + (tested.IsClear ? 0 : model.Clearance));
            model.Lift([level, .. tested.Frame[1..]]).CopyTo(point.S, model.Offset);
        }
    }
}
