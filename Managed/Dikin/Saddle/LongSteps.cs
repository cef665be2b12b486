using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// Multiplies t by as much as the last step suggests, predicts the new point along the path's tangent, and corrects it by damped
/// Newton steps. Those need not converge to a saddle point, so a step whose correction drags on is taken back and shortened.
/// </summary>
internal sealed class LongSteps(SaddlePath path)
{
    private const double ToBoundary = 0.7, Centred = 1, FirstGrowth = 10, MostGrowth = 1000, LeastGrowth = 1.01, Overshoot = 1e4;
    private const int MostCorrections = 25, MostFirstCorrections = 100, MostPolishes = 3;

    private readonly SaddleSystem system = path.System;
    private readonly double[] direction = new double[path.Z.Length], tangent = new double[path.Z.Length];
    private readonly double[] step = new double[path.Z.Length], anchor = new double[path.Z.Length];

    public void Run(bool knownT)
    {
        if (!Start(knownT))
        {
            return;
        }

        double growth = FirstGrowth;
        while (growth > LeastGrowth && path.T < Overshoot * path.FinalT && Polish())
        {
            double t = path.T;
            path.Z.CopyTo(anchor, 0);
            growth = Math.Min(growth, Math.Max(4, path.FinalT / t));
            if (Predict(ref growth) && Correct(MostCorrections, limitPull: false) is int corrections)
            {
                growth = corrections <= 1 ? Math.Min(4 * growth, MostGrowth) : corrections <= 3 ? 2 * growth : growth;
                continue;
            }

            growth = Math.Pow(growth, 0.25);
            if (!Return(t))
            {
                return;
            }
        }
    }

    private bool Start(bool knownT)
    {
        double t = path.T;
        path.Z.CopyTo(anchor, 0);
        return Correct(MostFirstCorrections, limitPull: !knownT) is not null
            || (Return(t) && new ProvenSteps(path).SaddleNewton(0.1) && Correct(MostCorrections, limitPull: false) is not null);
    }

    private bool Return(double t)
    {
        anchor.CopyTo(path.Z, 0);
        if (!path.Retarget(t))
        {
            return false;
        }

        path.Newton(system.Gradient, direction);
        return true;
    }

    /// <summary>Near its end the path is a straight line in 1/t.</summary>
    private bool Predict(ref double growth)
    {
        system.Solve(system.Drift, tangent);
        for (; growth > LeastGrowth; growth = Math.Pow(growth, 0.75))
        {
            // Slacks shrink by the growth, and must keep a share of that.
            Vectors.AddScaled(1 - ((1 - ToBoundary) / growth), tangent, direction, step);
            if (path.Allows(1, step))
            {
                Vectors.AddScaled(1 - (1 / growth), tangent, direction, step);
                double t = growth * path.T;
                if (!(path.MeritAt(1, step, t) > path.MeritAt(0, step, t) + Centred))
                {
                    return path.Move(1, step, t);
                }
            }

            if (growth < 2)
            {
                break;
            }
        }

        // The tangent is no guide here, so the correction does all the work.
        return path.Retarget(growth * path.T);
    }

    /// <summary>The steps it took to come near the path, leaving the next Newton direction; null if it did not.</summary>
    private int? Correct(int most, bool limitPull)
    {
        double last = double.PositiveInfinity;
        for (int steps = 0; steps <= most; steps++)
        {
            // On the path t·f' balances the barriers' gradient, whose norm is at most √ϑ.
            if (limitPull && steps > 0 && !path.LimitPull(2 * Math.Sqrt(path.Degree)))
            {
                return null;
            }

            double decrement = path.Newton(system.Gradient, direction);
            if (decrement <= Centred)
            {
                return steps;
            }

            double length = Damp(decrement, rising: decrement > 2 * last);
            last = decrement;
            if (!path.Move(length, direction, path.T))
            {
                return null;
            }
        }

        return null;
    }

    /// <summary>
    /// Centres further until there are bounds, so that a solve that ends early has some. Once t is large enough, only the
    /// distance from the path keeps them apart.
    /// </summary>
    private bool Polish()
    {
        for (int steps = 0; steps < MostPolishes && (!path.HasBounds || path.T >= 0.99 * path.FinalT); steps++)
        {
            if (!path.Move(Damp(0, rising: false), direction, path.T))
            {
                return false;
            }

            path.Newton(system.Gradient, direction);
        }

        return true;
    }

    private double Damp(double decrement, bool rising)
    {
        const double Shortest = 1e-14, Sufficient = 0.1;
        double length = 1, merit = decrement > 0 ? path.MeritAt(0, direction, path.T) : double.NaN;
        while (length > Shortest && !path.Allows(length / ToBoundary, direction))
        {
            length *= 0.8;
        }

        if (double.IsNaN(merit))
        {
            return rising ? length / 2 : length;
        }

        // Self-concordance vouches for 1/(1 + ω).
        while (length > 1 / (1 + decrement)
            && !(path.MeritAt(length, direction, path.T) <= merit - (Sufficient * length * decrement * decrement)))
        {
            length *= 0.5;
        }

        return length;
    }
}
