using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>Points are projected on a set that the solver knows only by a test of whether a point is inside.</summary>
internal static class OwnSet
{
    private const double Reach = 9.2;
    private static readonly double[][] Foci = [[-2.5, -0.3], [2.5, -0.6], [1, 1.5]];

    public static Picture Run()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        ParameterVector target = model.Parameter("target", [0, 0]);
        model.Add(x.In(Contains, interior: [0.5, 0]));
        model.Minimize(Norm(x - target));

        // This set can also be stated with norms, which gives the check.
        var exact = new Model();
        AffineVector y = exact.Vector("y", 2);
        exact.Add(Sum(Foci.Select(focus => Norm(y - focus))) <= Reach);

        var picture = new Picture("The nearest points of a set that is known only by a membership test");
        Panel map = picture.Map($"the points whose distances to the three dots add up to at most {Reach}", (-8, 9), (-3.6, 3.6));
        map.Area(Tabulate(120, k => Edge(k * Math.Tau / 120)), Picture.Faint);
        Array.ForEach(Foci, focus => map.Dot((focus[0], focus[1]), Picture.Ink));
        foreach (double angle in Tabulate(9, k => 0.2 + (k * Math.Tau / 9)))
        {
            double[] point = [0.5 + (7 * Math.Cos(angle)), 3.4 * Math.Sin(angle)];
            target.Value = point;
            exact.Minimize(Norm(y - point));
            CheckOptimal(model.Solve());
            CheckOptimal(exact.Solve());
            Check(Math.Abs(model.Objective - exact.Objective) < 1e-5);

            map.Line([(point[0], point[1]), (x[0].Value, x[1].Value)], Picture.Grey, 1);
            map.Dot((point[0], point[1]), Picture.Red, 4);
            map.Dot((x[0].Value, x[1].Value), Picture.Blue, 4);
        }

        return picture;
    }

    private static bool Contains(ReadOnlySpan<double> p)
    {
        double sum = 0;
        foreach (double[] focus in Foci)
        {
            sum += double.Hypot(p[0] - focus[0], p[1] - focus[1]);
        }

        return sum <= Reach;
    }

    private static (double, double) Edge(double angle)
    {
        double radius = 0;
        for (double step = Reach; step > 1e-3; step /= 2)
        {
            radius += Contains([0.5 + ((radius + step) * Math.Cos(angle)), (radius + step) * Math.Sin(angle)]) ? step : 0;
        }

        return (0.5 + (radius * Math.Cos(angle)), radius * Math.Sin(angle));
    }
}
