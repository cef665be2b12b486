using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>A production plan is infeasible. The model names the constraints at fault, and the least remedy.</summary>
internal static class InfeasiblePlan
{
    private const double Capacity = 60, Warehouse = 30;
    private static readonly double[] Orders = [35, 40, 40, 80, 85, 40, 45, 40];

    public static Picture Run()
    {
        var model = new Model();
        AffineVector made = model.Vector("made", Orders.Length);
        AffineVector stock = [.. Tabulate(Orders.Length, month => Sum((made - Orders)[..(month + 1)]))];
        Parameter room = model.Parameter("room", Warehouse);
        model.Add(made >= 0, "no returns");
        model.Add(made <= Capacity, "capacity");
        model.Add(stock >= 0, "deliveries");
        Constraint warehouse = model.Add(stock <= room, "warehouse");
        model.Minimize(Sum(stock));

        // Months 3 and 4 need 45 more than can be made in them, and only 30 can be stored before.
        string[] conflict = [.. model.Explain().Conflict.Select(entry => entry.Name)];
        Check(conflict is ["capacity [3]", "capacity [4]", "deliveries [4]", "warehouse [2]"]);

        double more = model.Relax([warehouse]).Changes.Single().Amount;
        Check(Math.Abs(more - 15) < 1e-4);
        room.Value += more + 0.01;
        CheckOptimal(model.Solve());

        var picture = new Picture($"Four of 32 constraints conflict, and room for {more:F0} more units resolves it", 2);
        Panel orders = picture.Plot("orders", "month", (-0.5, 7.5), (0, 100));
        Panel grid = picture.Map("constraints by month; the conflict is red", (-3.3, 7.5), (-2, 4));
        for (int month = 0; month < Orders.Length; month++)
        {
            orders.Box((month - 0.4, 0), (month + 0.4, Orders[month]), Picture.Blue);
            grid.Label((month, -0.9), $"{month}");
        }

        orders.Line([(-0.5, Capacity), (7.5, Capacity)], Picture.Red, 1);
        orders.Label((7.5, Capacity + 4), "capacity", Picture.Red, "end");
        foreach ((int row, Constraint constraint) in model.Constraints.Index())
        {
            grid.Label((-0.7, 3 - row), constraint.Name, anchor: "end");
            for (int month = 0; month < Orders.Length; month++)
            {
                grid.Dot((month, 3 - row), conflict.Contains($"{constraint.Name} [{month}]") ? Picture.Red : Picture.Faint, 12);
            }
        }

        return picture;
    }
}
