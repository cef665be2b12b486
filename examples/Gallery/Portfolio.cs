using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>A portfolio is rebalanced each month, with a cost and a limit on trading, while the covariance changes.</summary>
internal static class Portfolio
{
    private const int Months = 36;
    private const double Aversion = 2, Cost = 0.002, Limit = 0.2;
    private static readonly string[] Assets = ["bonds", "gold", "property", "shares"];
    private static readonly double[] Mean = [0.02, 0.03, 0.055, 0.08];

    public static Picture Run()
    {
        var model = new Model();
        AffineVector w = model.Vector("w", 4);
        ParameterVector held = model.Parameter("held", [0.25, 0.25, 0.25, 0.25]);
        ParameterMatrix covariance = model.Parameter("covariance", CovarianceIn(0));
        Convex turnover = Sum(Abs(w - held));
        VectorConstraint noShorts = model.Add(w >= 0);
        ScalarConstraint budget = model.Add(Sum(w) == 1), limit = model.Add(turnover <= Limit);
        model.Maximize(Dot(Mean, w) - (Aversion * QuadForm(w, covariance)) - (Cost * turnover));

        List<double[]> weights = [];
        List<double> traded = [];
        for (int month = 0; month < Months; month++)
        {
            covariance.Value = CovarianceIn(month);
            CheckOptimal(model.SolveWarm());

            // An asset is traded just as far as its marginal gain pays for the trade.
            AffineVector gain = Mean - (2 * Aversion * (covariance * w)) + noShorts.Dual - budget.Dual;
            double price = Cost + limit.Dual;
            Check(Max(Abs(gain)).Value < price + 1e-6);
            Check(Math.Abs(Dot(gain.Value, w - held).Value - (price * turnover.Value)) < 1e-6);
            weights.Add(w.Value);
            traded.Add(turnover.Value);
            held.Value = w.Value;
        }

        Check(traded.Max() < Limit + 1e-6);
        return Draw(weights, traded);
    }

    /// <summary>In the second year, property and shares swing twice as widely, and together.</summary>
    private static double[,] CovarianceIn(int month)
    {
        bool isCrisis = month is >= 12 and < 24;
        double[] swing = isCrisis ? [0.04, 0.14, 0.26, 0.34] : [0.04, 0.12, 0.13, 0.17];
        return Tabulate(4, 4, (i, j) => swing[i] * swing[j] * (i == j ? 1 : Math.Min(i, j) < 2 ? 0 : isCrisis ? 0.8 : 0.4));
    }

    private static Picture Draw(List<double[]> weights, List<double> traded)
    {
        var picture = new Picture("A portfolio moves into bonds during a crisis, as fast as its turnover limit allows", 2);
        Panel shares = picture.Plot("holdings", "month", (0, Months - 1), (0, 1));
        for (int k = Assets.Length - 1; k >= 0; k--)
        {
            shares.Area([(0, 0), .. weights.Select((w, t) => (t, w[..(k + 1)].Sum())), (Months - 1, 0)], Picture.Colours[k]);
            int month = k == 0 ? 20 : 7;
            shares.Label((month, weights[month][..k].Sum() + (weights[month][k] / 2)), Assets[k], "white");
        }

        Panel trades = picture.Plot("turnover", "month", (-1, Months), (0, 0.25));
        for (int month = 0; month < Months; month++)
        {
            trades.Box((month - 0.4, 0), (month + 0.4, traded[month]), Picture.Blue);
        }

        trades.Line([(-1, Limit), (Months, Limit)], Picture.Red, 1);
        trades.Label((Months, Limit + 0.01), "limit", Picture.Red, "end");
        return picture;
    }
}
