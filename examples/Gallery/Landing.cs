using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>Optimal control: a lander reaches its pad with the least fuel, and stays above a cone on the way.</summary>
internal static class Landing
{
    private const int Steps = 40;
    private const double Dt = 0.5, MostThrust = 8, Slope = 0.4;
    private static readonly double[] Gravity = [0, -3.7], StartPosition = [-200, 260], StartVelocity = [45, -18];

    public static Picture Run()
    {
        var model = new Model();
        AffineMatrix p = model.Matrix("position", Steps + 1, 2), v = model.Matrix("velocity", Steps + 1, 2);
        AffineMatrix u = model.Matrix("thrust", Steps, 2);
        model.Add(p[0, ..] == StartPosition);
        model.Add(v[0, ..] == StartVelocity);
        model.Add(p[1.., ..] == p[..^1, ..] + (Dt / 2 * (v[..^1, ..] + v[1.., ..])));
        model.Add(v[1.., ..] == v[..^1, ..] + (Dt * (u + VStack(Enumerable.Repeat<AffineVector>(Gravity, Steps)))));
        model.Add(VStack(p[^1, ..], v[^1, ..]) == 0);
        model.Add(Slope * Abs(p[.., 0]) <= p[.., 1]);
        ConvexVector burn = [.. Tabulate(Steps, t => Norm(u[t, ..]))];
        model.Add(burn <= MostThrust);
        model.Minimize(Dt * Sum(burn));
        CheckOptimal(model.Solve());

        // Flown by Newton's laws, the thrusts end at rest on the pad. As theory says, the engine is nearly always off or full.
        for (int axis = 0; axis < 2; axis++)
        {
            double position = StartPosition[axis], velocity = StartVelocity[axis];
            foreach (double thrust in u[.., axis].Value)
            {
                position += Dt * (velocity + (Dt / 2 * (thrust + Gravity[axis])));
                velocity += Dt * (thrust + Gravity[axis]);
            }

            Check(double.Hypot(position, velocity) < 1e-3);
        }

        Check(burn.Value.Count(size => size is > 0.01 and < MostThrust - 0.01) <= 3);
        return Draw(p.Value, u.Value, burn.Value);
    }

    private static Picture Draw(double[,] p, double[,] u, double[] burn)
    {
        var picture = new Picture("The cheapest landing burns fully or not at all", 2);
        Panel sky = picture.Map("path and exhaust", (-220, 220), (-35, 270));
        sky.Area([(-220, 220 * Slope), (0, 0), (220, 220 * Slope), (220, -35), (-220, -35)], Picture.Faint);
        Panel engine = picture.Plot("thrust, m/s²", "seconds", (0, Steps * Dt), (0, 10));
        for (int t = 0; t < Steps; t++)
        {
            sky.Line([(p[t, 0], p[t, 1]), (p[t, 0] - (4 * u[t, 0]), p[t, 1] - (4 * u[t, 1]))], Picture.Colours[1], 1.5);
            engine.Box((t * Dt, 0), ((t + 0.9) * Dt, burn[t]), Picture.Colours[1]);
        }

        sky.Line(Tabulate(Steps + 1, t => (p[t, 0], p[t, 1])), Picture.Blue);
        sky.Dot((p[0, 0], p[0, 1]), Picture.Blue, 4);
        return picture;
    }
}
