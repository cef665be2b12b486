using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>
/// A point that moves down the central path and stops exactly on it, with the Newton system factored there. The solver's own
/// iterates are only near the path, where the scaling of a curved cone has the wrong curvature by a constant factor.
/// </summary>
internal sealed class CentralPoint
{
    private const int MostSteps = 200, MostCentrings = 15;

    /// <summary>A Newton step this many times shorter than the way to the boundary leaves the square of that share.</summary>
    private const double Centred = 1e3;

    private const double ShareToBoundary = 0.9, Backtrack = 0.7, ShortestStep = 1e-3;

    private readonly Problem problem;
    private readonly Lowering? lowering;
    private readonly Equilibration scaling;
    private readonly Embedding embedding;
    private readonly Stepper stepper;
    private readonly Linearization linearization;
    private readonly Iterate previous, lastCentred;

    /// <summary>What μ is measured against: the size of the objective's terms for each unit of the cones' degree.</summary>
    private double unit = 1;

    public CentralPoint(Problem problem, Settings settings)
    {
        this.problem = problem;
        lowering = Lowering.TryCreate(problem);
        var restoration =
            new Restoration(problem, lowering is null ? [] : [lowering], new Solution(problem.Variables, problem.Rows));
        scaling = restoration.Scaling;
        scaling.Load();

        // As for a solver that is reused, b may change in any row.
        ConeContext context = Solver.CreateContext(settings, new Budget(), isReused: true);
        var plan = new MethodPlan(problem, scaling.Scaled, new Settings(), context);
        embedding = plan.Embedding;
        var system = new NewtonSystem(embedding);
        system.Load();
        stepper = plan.CreateStepper(system, new StartingData(null, restoration));
        linearization = new Linearization(embedding, system.Kkt);
        (previous, lastCentred) = (embedding.NewIterate(), embedding.NewIterate());
    }

    /// <summary>The point in the problem's own units.</summary>
    public Point Point => Restore(embedding.Point, Status.Optimal);

    private double Mu => embedding.Mu / (embedding.Point.Tau * embedding.Point.Tau);

    /// <summary>Starts near the optimum if that leads to the path at the given relative μ, and otherwise from cold.</summary>
    public bool Start(Point optimum, double level)
    {
        Iterate guess = embedding.NewIterate();
        scaling.Project(Lower(optimum), guess);
        Problem scaled = embedding.Problem;
        double terms = Math.Abs(Vectors.Dot(scaled.Q, guess.X)) + Math.Abs(Vectors.Dot(scaled.B, guess.Z));
        unit = Math.Max(1, terms / embedding.Degree);
        return (stepper.StartNear(guess) && MoveTo(level)) || (stepper.Start() && MoveTo(level));
    }

    /// <summary>Moves on to a smaller relative μ. If it cannot, the point stays where it was.</summary>
    public bool Advance(double level)
    {
        lastCentred.CopyFrom(embedding.Point);
        if (MoveTo(level))
        {
            return true;
        }

        embedding.Point.CopyFrom(lastCentred);
        _ = embedding.Update() && linearization.Factor();
        return false;
    }

    /// <summary>The change that answers P dx + Aᵀdz = f and A dx + ds = g, given f in X and g in S.</summary>
    public Point Respond(Point right) => Restore(linearization.Solve(Balance(right)), Status.DualInfeasible);

    /// <summary>That change's first two Taylor terms, without the data's own products, and the first one's error.</summary>
    public (Point First, Point Second, double Error) Expand(Point right)
    {
        Iterate first = linearization.Solve(Balance(right));
        double error = linearization.Error;
        var r = new double[embedding.Problem.Rows];
        embedding.AddCorrection(first, 1, r);
        return (Restore(first, Status.DualInfeasible), Restore(linearization.Solve(null, r), Status.DualInfeasible), error);
    }

    private bool MoveTo(double level) => Descend(level * unit) && Centre(level * unit) && linearization.Factor();

    private bool Descend(double mu)
    {
        Iterate point = embedding.Point;
        for (int steps = 0; steps < MostSteps && Mu > mu; steps++)
        {
            double before = Mu;
            previous.SetToStep(point, (1 / point.Tau) - 1, point);
            if (stepper.Step() == 0)
            {
                return false;
            }

            if (Mu < mu)
            {
                // A long step overshoots, and μ is about linear along it.
                double back = (mu - Mu) / (before - Mu);
                point.SetToStep(point, ((1 - back) / point.Tau) - 1, point);
                point.SetToStep(point, back, previous);
                return true;
            }
        }

        return Mu <= mu;
    }

    /// <summary>Newton's method for the central point of the data as the present residuals perturb them.</summary>
    private bool Centre(double mu)
    {
        Iterate point = embedding.Point;
        point.SetToStep(point, (1 / point.Tau) - 1, point);
        point.Kappa = mu;
        var r = new double[embedding.Problem.Rows];
        for (int round = 0; round < MostCentrings && embedding.Update() && linearization.Factor(); round++)
        {
            embedding.Target(mu, r);
            Iterate direction = linearization.Solve(null, r);
            double step = StepAlong(direction);
            previous.SetToStep(direction, -2, direction);
            bool isCentred = step == 1 && embedding.MaxStep(previous, embedding.MaxStep(direction, Centred)) == Centred;
            point.SetToStep(point, step, direction);
            if (isCentred || step == 0)
            {
                return isCentred && embedding.Update();
            }
        }

        return false;
    }

    private double StepAlong(Iterate direction)
    {
        double longest = Math.Min(1, ShareToBoundary * embedding.MaxStep(direction, 2));
        for (double step = longest; step >= ShortestStep; step *= Backtrack)
        {
            previous.SetToStep(embedding.Point, step, direction);
            if (embedding.Accepts(previous))
            {
                return step;
            }
        }

        return 0;
    }

    private Point Lower(Point point)
    {
        if (lowering is null)
        {
            return point;
        }

        var lowered = new Point(lowering.Reduced.Variables, lowering.Reduced.Rows);
        lowering.Project(point, lowered);
        return lowered;
    }

    /// <summary>The right side in balanced units. A row that is switched off takes no change.</summary>
    private Iterate Balance(Point right)
    {
        Point lowered = Lower(right);
        Iterate balanced = embedding.NewIterate();
        Vectors.Multiply(lowered.X, scaling.ColumnScale, balanced.X);
        Vectors.Scale(1 / scaling.CostScale, balanced.X, balanced.X);
        for (int i = 0; i < balanced.S.Length; i++)
        {
            balanced.S[i] = double.IsFinite(scaling.Original.RightSide[i]) ? lowered.S[i] * scaling.RowScale[i] : 0;
        }

        scaling.Mix(balanced);
        return balanced;
    }

    /// <summary>A change maps back as a ray does, without b.</summary>
    private Point Restore(Iterate balanced, Status kind)
    {
        Point lowered = new(balanced.X.Length, balanced.S.Length), result = new(problem.Variables, problem.Rows);
        scaling.Restore(balanced, 1, lowered);
        lowering?.Restore(kind, lowered, result);
        return lowering is null ? lowered : result;
    }
}
