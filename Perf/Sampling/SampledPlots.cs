using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Tests.Support;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Dikin.Perf.Sampling;

/// <summary>The manual's plots. They are seeded and count calls, not time, so the machine's load does not show in them.</summary>
internal static class SampledPlots
{
    private const int Seeds = 8;

    private static readonly OxyColor[] Colours = [.. "#0072B2 #D55E00 #009E73 #CC79A7".Split(' ').Select(OxyColor.Parse)];
    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    /// <summary>False if a solve did not end optimal.</summary>
    public static bool Write(string folder)
    {
        Directory.CreateDirectory(folder);
        PlotModel errors = NewPlot("Error against sample size", "samples", "error in the local norm", LegendPosition.TopRight);
        foreach (int n in (int[])[4, 12])
        {
            var measured = Enumerable.Range(0, 7).Select(doublings => Errors(n, walkers: 1 << doublings)).ToList();
            Add(errors, $"Hessian, n = {n}", measured.Select(point => new DataPoint(point.Samples, point.Hessian)));
            Add(errors, $"gradient, n = {n}", measured.Select(point => new DataPoint(point.Samples, point.Gradient)));
        }

        bool solved = true;
        DataPoint Cost(Cone cone)
        {
            Solution solution = Solver.Solve(Projection.Onto(cone), new Settings { Tolerance = 1e-6, SampledBarrier = true });
            solved &= solution.Status == Status.Optimal;
            return new DataPoint(cone.Dimension, solution.MembershipCalls);
        }

        PlotModel costs =
            NewPlot("Cost against dimension", "dimension of the cone", "membership calls to reach 1e-6", LegendPosition.TopLeft);
        costs.Axes[0] = new LogarithmicAxis
        {
            Position = AxisPosition.Bottom,
            Title = costs.Axes[0].Title,
            Base = 2,
            Minimum = 2.6,
            Maximum = 64,
            AxisTitleDistance = 12,
        };
        Add(costs, "orthant", ((int[])[3, 5, 8, 13, 20, 30]).Select(n => Cost(Shape.Orthant(n, new Random(0)).Cone)));
        Add(costs, "copositive", Enumerable.Range(2, 6).Select(order => Cost(new CopositiveCone(order))));
        Add(costs, "semidefinite", Enumerable.Range(2, 7).Select(order => Cost(new SemidefiniteCone(order))));
        Add(costs, "second-order", ((int[])[3, 5, 8, 13, 20, 32, 50]).Select(n => Cost(new SecondOrderCone(n))));
        Save(errors, Path.Combine(folder, "sampling-error.svg"));
        Save(costs, Path.Combine(folder, "sampling-cost.svg"));
        return solved;
    }

    /// <summary>Means over several clouds on the orthant at z = (1, …, 1), where F' = -z and F'' = I.</summary>
    private static (double Samples, double Gradient, double Hessian) Errors(int n, int walkers)
    {
        MembershipCone cone = Shape.Orthant(n, new Random(0)).Cone;
        var dense = DenseKernels.Create(Backend.Managed);
        var cloud = new Cloud(new Oracle(cone.Test, n), () => false);
        double samples = 0, gradientError = 0, hessianError = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            cloud.Reset(new RandomStream((ulong)seed), SamplingEffort.Standard with { Walkers = walkers });
            double[] gradient = cone.DualInterior.ToArray(), values = new double[n];
            var hessian = new MatrixView(new double[n * n], n, n);
            if (!cloud.Start(cone.DualInterior, cone.Interior))
            {
                throw new InvalidOperationException("A cloud on the orthant did not settle.");
            }

            MatrixVector.MultiplyAdd(1, cloud.Whitening, Op.None, cloud.WhitenedGradient, gradient);
            dense.Gemm(1, cloud.Whitening, Op.None, cloud.Whitening, Op.Transpose, 0, hessian);
            dense.SymmetricEigen(hessian, values, wantVectors: false);
            samples += cloud.Samples.Count;
            gradientError += Math.Sqrt(gradient.Dot(gradient));
            hessianError += Math.Max(values[^1] - 1, 1 - values[0]);
        }

        return (samples / Seeds, gradientError / Seeds, hessianError / Seeds);
    }

    private static PlotModel NewPlot(string title, string across, string up, LegendPosition legend)
    {
        LogarithmicAxis NewAxis(AxisPosition position, string name) => new()
        {
            Position = position,
            Title = name,
            StringFormat = "0e0",
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColors.Gainsboro,
            MinimumPadding = 0.05,
            MaximumPadding = 0.05,
            AxisTitleDistance = position == AxisPosition.Left ? 26 : 12,
        };

        return new PlotModel
        {
            Title = title,
            TitleFontSize = 15,
            DefaultFont = "sans-serif",
            Background = OxyColors.White,
            Axes = { NewAxis(AxisPosition.Bottom, across), NewAxis(AxisPosition.Left, up) },
            Legends = { new Legend { LegendPosition = legend, LegendPadding = 14, LegendLineSpacing = 8 } },
        };
    }

    private static void Add(PlotModel plot, string name, IEnumerable<DataPoint> points)
    {
        // A label is clipped to its width in Helvetica, so the spaces leave room for a wider font.
        name = name.PadRight(name.Length + 12);
        int k = plot.Series.Count;
        var series = new LineSeries { Title = name, Color = Colours[k], MarkerFill = Colours[k], MarkerType = Markers[k] };
        series.MarkerSize = 4;
        series.Points.AddRange(points);
        plot.Series.Add(series);
    }

    private static void Save(PlotModel plot, string path) =>
        File.WriteAllText(
            path, new SvgExporter { Width = 640, Height = 400, UseVerticalTextAlignmentWorkaround = true }.ExportToString(plot));
}
