using Dikin.Cones;

namespace Dikin.PathFollowing;

/// <summary>
/// Long steps for barrier cones, after Coey, Kapelevich and Vielma. One factorization gives a predicting direction p, a
/// centring one c, and their second-order terms p₂ and c₂. The step is η(p + ηp₂) + (1 - η)(c + (1 - η)c₂), with the largest
/// η for which each cone stays near its own central path.
/// </summary>
internal sealed class BarrierStepper(Embedding embedding, NewtonSystem system) : Stepper(embedding, system)
{
    /// <summary>A step goes at most this share of the way to the boundary of a cone that has its own scaling.</summary>
    private const double ShareToBoundary = 0.98;

    private const double ShortestCentring = 1e-3;

    /// <summary>If this many steps in a row only centre, the derivatives' accuracy has run out.</summary>
    private const int MostCentrings = 5;

    private readonly Iterate predicting = embedding.NewIterate(), predictingTerm = embedding.NewIterate();
    private readonly Iterate centring = embedding.NewIterate(), centringTerm = embedding.NewIterate();
    private readonly Iterate direction = embedding.NewIterate(), trial = embedding.NewIterate();
    private readonly double[] target = new double[embedding.Problem.Rows];

    /// <summary>The order in which the blocks judge a trial point. The last to refuse goes first.</summary>
    private readonly ConeBlock[] judges = [.. embedding.Blocks];

    private int centrings;

    public override int Patience => 2;

    private static ReadOnlySpan<double> Etas =>
        [0.999, 0.99, 0.97, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.03];

    /// <summary>Whether the problem has barrier cones, and no sampled ones, which allow only short steps.</summary>
    public static bool Suits(ConeBlock[] blocks) =>
        blocks.Any(block => block is BarrierBlock) && blocks.All(block => block is BarrierBlock || block.HasPrimalDualScaling);

    public override bool Start()
    {
        centrings = 0;
        return base.Start();
    }

    /// <summary>Returns η; for a step that only centres, its length.</summary>
    public override double Step()
    {
        if (!Newton.Factor()
            || !Newton.Solve(1, target, Embedding.Target(0, target), predicting)
            || !Newton.Solve(0, target, Embedding.Target(Embedding.Mu, target), centring))
        {
            return 0;
        }

        double step = FindTerm(predicting, predictingTerm) && FindTerm(centring, centringTerm) ? Search(curved: true) : 0;
        step = step > 0 ? step : Search(curved: false);
        centrings = step > 0 ? 0 : centrings + 1;
        for (double length = 1; step == 0 && centrings <= MostCentrings && length >= ShortestCentring; length *= 0.7)
        {
            step = Admits(0, length, curved: false) ? length : 0;
        }

        if (step > 0)
        {
            Embedding.Point.CopyFrom(trial);
        }

        return step > 0 && Embedding.Update() ? step : 0;
    }

    private bool FindTerm(Iterate first, Iterate second)
    {
        Array.Clear(target);
        return Newton.Solve(0, target, Embedding.AddCorrection(first, 1, target), second);
    }

    private double Search(bool curved)
    {
        foreach (double eta in Etas)
        {
            if (Admits(eta, 1 - eta, curved))
            {
                return eta;
            }
        }

        return 0;
    }

    /// <summary>Leaves in <see cref="trial"/> the point with these shares of the two directions.</summary>
    private bool Admits(double predict, double centre, bool curved)
    {
        direction.SetToStep(centring, centre - 1, centring);
        direction.SetToStep(direction, predict, predicting);
        if (curved)
        {
            direction.SetToStep(direction, predict * predict, predictingTerm);
            direction.SetToStep(direction, centre * centre, centringTerm);
        }

        Iterate point = Embedding.Point;
        trial.SetToStep(point, 1, direction);

        // A step that cuts μ a thousandfold has to come that much nearer to the boundary.
        double mu = Embedding.MuAt(trial), left = Math.Min(1 - ShareToBoundary, 0.2 * (1 - predict)), beyond = 1 / (1 - left);
        if (!(mu > 0 && trial.Tau > left * point.Tau && trial.Kappa > left * point.Kappa))
        {
            return false;
        }

        for (int k = 0; k < judges.Length; k++)
        {
            ConeBlock block = judges[k];
            if (!block.Accepts(block.Of(trial.S), block.Of(trial.Z), mu)
                || (block is not BarrierBlock && !Reaches(block, beyond)))
            {
                (judges[0], judges[k]) = (block, judges[0]);
                return false;
            }
        }

        return true;
    }

    private bool Reaches(ConeBlock block, double step)
    {
        Iterate point = Embedding.Point;
        return block.MaxStep(block.Of(point.S), block.Of(point.Z), block.Of(direction.S), block.Of(direction.Z), step)
            >= step * (1 - 1e-12);
    }
}
