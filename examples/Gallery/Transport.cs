using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>Plants supply towns at the least cost. The duals are each plant's rent and each town's price.</summary>
internal static class Transport
{
    private static readonly (double X, double Y)[] Plants = [(2, 2.5), (9, 4.5), (15, 1.5)];
    private static readonly (double X, double Y)[] Towns =
        [(0, 5), (0.5, 0.5), (5, 5.3), (6, 0.6), (9.5, 1), (12.5, 5.4), (17, 4.6), (18, 0.8)];

    private static readonly double[] Capacity = [45, 50, 120], Demand = [20, 15, 25, 30, 15, 20, 25, 10];

    public static Picture Run()
    {
        double[,] cost = Tabulate(3, 8, (i, j) => double.Hypot(Plants[i].X - Towns[j].X, Plants[i].Y - Towns[j].Y));

        var model = new Model();
        AffineMatrix shipped = model.Matrix("shipped", Plants.Length, Towns.Length);
        model.Add(shipped >= 0);
        VectorConstraint supply = model.Add(RowSums(shipped) <= Capacity), demand = model.Add(ColumnSums(shipped) >= Demand);
        model.Minimize(Dot(cost, shipped));
        CheckOptimal(model.Solve());

        // No route could undercut a town's price, and what the towns pay is the freight plus the rents.
        double[] rent = supply.Dual, price = demand.Dual;
        Check(Min(Tabulate(3, 8, (i, j) => rent[i] + cost[i, j] - price[j])).Value > -1e-6);
        Check(Math.Abs((Dot(price, Demand) - Dot(rent, Capacity) - Dot(cost, shipped)).Value) < 1e-4);

        var picture = new Picture("A town's price is the freight plus the rent of a plant that has run out");
        Panel map = picture.Map("plants in red, towns in blue; a line's width is the amount shipped", (-1, 19), (-0.4, 6.2));
        for (int k = 0; k < cost.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, Towns.Length);
            if (shipped[i, j].Value > 1e-3)
            {
                map.Line([Plants[i], Towns[j]], Picture.Grey, shipped[i, j].Value / 4);
            }
        }

        foreach (((double x, double y), double value) in Plants.Zip(rent))
        {
            map.Dot((x, y), Picture.Red, 9);
            map.Label(y is > 2 and < 3 ? (x + 1, y + 0.1) : (x, y + Math.CopySign(0.6, y - 3)), $"rent {value:F1}", Picture.Red);
        }

        foreach (((double x, double y), double value) in Towns.Zip(price))
        {
            map.Dot((x, y), Picture.Blue, 6);
            map.Label((x, y + Math.CopySign(0.5, y - 3)), $"price {value:F1}", Picture.Blue);
        }

        return picture;
    }
}
