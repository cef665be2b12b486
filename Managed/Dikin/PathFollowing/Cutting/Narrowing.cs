using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Chooses where to ask the tests and where to cut, so that the bounds draw together.</summary>
internal sealed class Narrowing(Problem problem, ConeModel[] models, Bounds bounds, CuttingRun run)
{
    /// <summary>A cone whose z turns less than this in a round is as good as alone with a linear cost.</summary>
    private const double Steady = 1e-6;

    /// <summary>Such a cone shrinks the gap by this factor by itself, before the other constraints are heard again.</summary>
    private const double SteadyGain = 1e-3;

    /// <summary>A cone with less than this share in the gap is not what holds the bounds apart.</summary>
    private const double Negligible = 0.1;

    /// <summary>The first stall may be the fault of old, rough cuts. The second is the limit of the differences.</summary>
    private const int MostStalls = 2;

    private readonly double[]?[] directions = new double[models.Length][];
    private int stalls;

    /// <summary>Makes one round of cuts. False if the cuts can do no more.</summary>
    public bool TryNarrow()
    {
        ConeModel[] steady = [.. models.Where((model, k) => IsSteady(model, ref directions[k]))];
        if (steady.Length == 0)
        {
            return TryCutTowardsModel();
        }

        double before = bounds.Gap, accuracy = Math.Max(SteadyGain * before, bounds.Goal) / models.Length;
        foreach (ConeModel model in steady)
        {
            ReadOnlySpan<double> z = model.Multipliers(bounds.Outer!);
            double level = model.Level(bounds.Outer!), finest = bounds.Goal / models.Length;
            stalls += model.Bound(z, enough: null, accuracy / level, finest / level, run.MayCut).HasMetGoal ? 0 : 1;
        }

        // The accepted points that this found make a feasible point, if the other constraints admit one.
        if (run.SolveModel(ModelProblem.Inner(problem, models)) is { Status: Status.Optimal or Status.NearOptimal } inner
            && Candidate.Of(problem, models, inner) is { } inside)
        {
            bounds.Offer(inside);
        }

        return stalls < MostStalls && (bounds.Gap < before / 2 || TryCutTowardsModel());
    }

    /// <summary>
    /// Halves the way from the best point to the outer model's solution until a test refuses, and cuts there. The model's own
    /// solution would be the wildest point to ask about, and its cuts would teach less.
    /// </summary>
    public bool TryCutTowardsModel()
    {
        while (Candidate.Of(problem, models, bounds.Outer!, halfWayFrom: bounds.Best) is { } trial)
        {
            bool improves = bounds.Offer(trial), hasCut = false;
            double gap = bounds.Gap;
            for (int k = 0; k < models.Length && gap > bounds.Goal; k++)
            {
                (TestedPoint point, double price) = (trial.Points[k], bounds.Prices[k]);
                if (point.Crossing is { Excess: > 0 } crossing && price * point.Excess > Negligible * gap / models.Length)
                {
                    hasCut = true;
                    if (!models[k].TryCut(crossing, depth: gap / (price * (point.Frame[0] + point.Excess))))
                    {
                        return false;
                    }
                }
            }

            if (hasCut || !improves || gap <= bounds.Goal)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether the cone's z matters and has kept its direction. The cone can then minimize z·s by itself, which takes far fewer
    /// cuts and no model problems.
    /// </summary>
    private bool IsSteady(ConeModel model, ref double[]? direction)
    {
        double[] slopes = [.. model.Frame.Skip(1).Select(axis => Vectors.Dot(axis, model.Multipliers(bounds.Outer!)))];
        double size = Vectors.Norm(slopes);
        Vectors.Scale(1 / size, slopes, slopes);
        bool isSame = direction?.Zip(slopes).All(pair => Math.Abs(pair.First - pair.Second) < Steady) ?? false;
        direction = slopes;
        return isSame && size * model.Level(bounds.Outer!) > Negligible * Negligible * bounds.Gap / models.Length;
    }
}
