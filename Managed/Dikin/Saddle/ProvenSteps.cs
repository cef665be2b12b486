using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>The step rules whose number of steps is proven. Their proximities are those of the self-concordant γg.</summary>
internal sealed class ProvenSteps(SaddlePath path)
{
    private const double Near = 0.1, Reach = 0.2, Overshoot = 100;

    /// <summary>Ends the search for a saddle point that does not exist.</summary>
    private const int MostSteps = 1_000_000;

    private readonly SaddleSystem system = path.System;
    private readonly double root = Math.Sqrt(path.System.Gamma);
    private readonly double[] direction = new double[path.Z.Length], residual = new double[path.Z.Length];
    private readonly double[] origin = new double[path.Z.Length], pull = new double[path.Z.Length];

    /// <summary>Nemirovski's (29) with χ = 1.</summary>
    private double Growth => 1 + (1 / (root * Math.Sqrt(Math.Max(1, Math.Max(system.Degrees.X, system.Degrees.Y)))));

    public void Run(StepRule rule, bool knownT)
    {
        // Halldórsson and Tütüncü's radius is 0.1 where γ is 1.69.
        double radius = rule == StepRule.ShortStep ? Math.Min(0.1 * root, 0.13) : Near;
        bool going = knownT || rule == StepRule.SaddleNewton ? SaddleNewton(radius) : Start(radius);
        while (going && path.T < Overshoot * path.FinalT)
        {
            going = rule switch
            {
                StepRule.Basic => path.Retarget(Growth * path.T) && SaddleNewton(Near) && Polish(),
                StepRule.SaddleNewton => path.Retarget(10 * path.T) && SaddleNewton(Near) && Polish(),
                StepRule.Reduced => ReducedStep() && Polish(),
                _ => path.Retarget((1 + (radius / root / Math.Sqrt(path.Degree))) * path.T) && FullStep(),
            };
        }
    }

    /// <summary>
    /// Traces g'(z) = s·g'(ẑ) from the present point ẑ, lowering s from 1 to 0 as fast as a Newton decrement of 0.2 allows, until
    /// the strong proximity is within the radius.
    /// </summary>
    public bool SaddleNewton(double radius)
    {
        const int MostIdleSteps = 10;
        system.Gradient.CopyTo(origin, 0);
        double s = 1;
        for (int steps = 0, idle = 0; !(root * path.Proximity(system.Gradient) <= radius); steps++)
        {
            Vectors.AddScaled(-s, origin, system.Gradient, residual);
            system.Solve(residual, direction);
            system.Solve(origin, pull);

            // The decrement at s - δ is the root of aδ² + 2bδ + c.
            double a = system.SignedDot(pull, origin), c = system.SignedDot(direction, residual) - (Reach * Reach / system.Gamma);
            double b = (system.SignedDot(direction, origin) + system.SignedDot(pull, residual)) / 2;
            double drop = c < 0 && a > 0 ? Math.Min(s, -c / (b + Math.Sqrt((b * b) - (a * c)))) : 0;
            s = s - drop;
            idle = drop > 0 ? 0 : idle + 1;
            Vectors.AddScaled(drop, pull, direction);
            if (idle > MostIdleSteps || steps > MostSteps || !path.Move(1, direction, path.T))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Goes to the analytic centre and takes the largest t that keeps it near the path. An unbounded domain has none.
    /// </summary>
    private bool Start(double radius)
    {
        // A t this small leaves only the barriers, yet keeps a saddle point where they have none.
        const double Faint = 1e-3;
        if (!path.LimitPull(Faint * radius / root) || !SaddleNewton(radius / 2))
        {
            return false;
        }

        for (double factor = 16; factor > 1.1;)
        {
            double t = path.T;
            if (!path.Retarget(factor * t) || root * path.Proximity(system.Gradient) > radius || path.T > path.FinalT)
            {
                factor = Math.Sqrt(factor);
                if (!path.Retarget(t))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private bool FullStep()
    {
        system.Solve(system.Gradient, direction);
        return path.Move(1, direction, path.T);
    }

    /// <summary>The bounds of some problems need a point closer to the path than the rules keep it.</summary>
    private bool Polish() => path.T < path.FinalT || (FullStep() && FullStep());

    /// <summary>
    /// Where y is the maximizer, the x part of the Newton direction is that of Φ(x) = max g(x, ·), with decrement ω.
    /// </summary>
    private bool ReducedStep()
    {
        const double Kappa = 0.09;
        if (!Respond() || !FullStep() || !path.Retarget(Growth * path.T))
        {
            return false;
        }

        for (int steps = 0; steps < MostSteps && Respond(); steps++)
        {
            double decrement = root * path.Newton(system.Gradient, direction);
            if (decrement <= Kappa)
            {
                return true;
            }

            if (!path.Move(1 / (1 + decrement), direction, path.T))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>Maximizes over y by damped Newton steps, which are no iterations of the scheme.</summary>
    private bool Respond()
    {
        const double Exact = 1e-4;
        double last = double.PositiveInfinity;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Vectors.Scale(-1, system.Gradient, residual);
            residual.AsSpan(0, system.XCount).Clear();
            system.SolveBlocks(residual, direction);
            double decrement = root * Math.Sqrt(Math.Abs(Vectors.Dot(direction, residual)));
            if (decrement <= Exact || (decrement < Near && decrement >= last))
            {
                return true;
            }

            last = decrement;
            if (!path.Allows(1 / (1 + decrement), direction))
            {
                return false;
            }

            Vectors.AddScaled(-1 / (1 + decrement), direction, path.Z);
            if (!path.Retarget(path.T))
            {
                return false;
            }
        }

        return false;
    }
}
