using Dikin.Cones;

namespace Dikin.PathFollowing;

/// <summary>
/// Steps for cones scaled by μF''(z), which is only good near the central path. One factorization gives a centring and a
/// predicting direction; the step is the mixture (1 - η)·centring + η·predicting with the largest η that every cone accepts.
/// </summary>
internal sealed class CurveStepper(Embedding embedding, NewtonSystem system) : Stepper(embedding, system)
{
    /// <summary>A step goes at most this share of the way to a cone's boundary.</summary>
    private const double ShareToBoundary = 0.9;

    private const double MostPrediction = 0.9, LeastPrediction = 0.005, ShortestCentring = 1e-3;
    private const double Backtrack = 0.7;
    private const int Bisections = 3;

    private readonly Iterate centring = embedding.NewIterate(), towardsPrediction = embedding.NewIterate();
    private readonly Iterate direction = embedding.NewIterate(), trial = embedding.NewIterate();
    private readonly double[] target = new double[embedding.Problem.Rows];
    private readonly Checkpoints checkpoints = new(embedding);

    public override int Rollbacks => checkpoints.Rollbacks;

    public override int Patience => 4;

    public override bool Start()
    {
        foreach (SampledBlock block in Embedding.Blocks.OfType<SampledBlock>())
        {
            block.MayStride = true;
        }

        checkpoints.Clear();
        return base.Start();
    }

    /// <summary>Returns η; for a step that only centres, its length; after a rollback, 1.</summary>
    public override double Step()
    {
        if (!checkpoints.IsLost && FindDirections() && Search() is > 0 and double step)
        {
            checkpoints.Mark();
            Embedding.Point.CopyFrom(trial);
            if (checkpoints.Update())
            {
                return step;
            }
        }

        return checkpoints.RollBack() ? 1 : 0;
    }

    public override bool Confirm(Iterate point) => checkpoints.Confirm(point);

    private bool FindDirections()
    {
        if (!Newton.Factor()
            || !Newton.Solve(0, target, Embedding.Target(Embedding.Mu, target), centring)
            || !Newton.Solve(1, target, Embedding.Target(0, target), towardsPrediction))
        {
            return false;
        }

        towardsPrediction.SetToStep(towardsPrediction, -1, centring);
        return true;
    }

    /// <summary>Leaves the next iterate in <see cref="trial"/>.</summary>
    private double Search()
    {
        for (double eta = MostPrediction, refused = eta; eta >= LeastPrediction; refused = eta, eta *= Backtrack)
        {
            if (Admits(eta, 1))
            {
                for (int round = 0; round < Bisections && eta < refused; round++)
                {
                    double middle = (eta + refused) / 2;
                    (eta, refused) = Admits(middle, 1) ? (middle, refused) : (eta, middle);
                }

                Aim(eta, 1);
                return eta;
            }
        }

        for (double length = 1; length >= ShortestCentring; length *= Backtrack)
        {
            if (Admits(0, length))
            {
                return length;
            }
        }

        return 0;
    }

    private void Aim(double eta, double length)
    {
        direction.SetToStep(centring, eta, towardsPrediction);
        trial.SetToStep(Embedding.Point, length, direction);
    }

    private bool Admits(double eta, double length)
    {
        Aim(eta, length);
        double beyond = length / ShareToBoundary;
        return Embedding.Accepts(trial) && Embedding.MaxStep(direction, beyond) >= beyond;
    }
}
