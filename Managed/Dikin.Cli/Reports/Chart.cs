using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dikin.Cli.Reports;

/// <summary>One plot in the reports' style. Points that its axes cannot show are left out.</summary>
internal sealed class Chart
{
    private const int Width = 520, Height = 350, Left = 88, Right = 22, Top = 8, Bottom = 48;

    /// <summary>Beyond this, an axis's range or its ticks overflow.</summary>
    private const double Largest = 1e150;

    /// <summary>Okabe and Ito's colours, which stay apart for the colour-blind.</summary>
    private static readonly OxyColor[] Colours = [.. "#0072B2 #D55E00 #009E73 #CC79A7".Split(' ').Select(OxyColor.Parse)];

    private readonly PlotModel model = new()
    {
        DefaultFont = "Arial, Helvetica, sans-serif",
        Background = OxyColors.White,
        TextColor = OxyColor.Parse("#333333"),
        PlotAreaBorderColor = OxyColor.Parse("#BBBBBB"),
        PlotMargins = new OxyThickness(Left, Top, Right, Bottom),
        Padding = new OxyThickness(0),
    };

    private readonly List<DataPoint> all = [];
    private readonly Axis x, y;
    private readonly bool wholeX;

    public Chart(string title, string xTitle, string yTitle, bool logarithmic = false, bool wholeX = false)
    {
        (Title, this.wholeX) = (title, wholeX);
        x = AddAxis(new LinearAxis { IntervalLength = 70 }, AxisPosition.Bottom, xTitle);
        y = AddAxis(logarithmic ? new LogarithmicAxis() : new LinearAxis(), AxisPosition.Left, yTitle);
        (y.IntervalLength, y.AxisTitleDistance) = (36, 22);
    }

    public string Title { get; }

    /// <summary>For the page to set, since the plot cannot know how wide a browser's letters are.</summary>
    public IEnumerable<(string Name, string Colour, char Sign)> Legend => model.Series.Cast<LineSeries>().Select(series => (
        series.Title,
        $"#{series.Color.R:x2}{series.Color.G:x2}{series.Color.B:x2}",
        series.LineStyle switch { LineStyle.None => '◆', LineStyle.Dash => '┅', _ => '━' }));

    public bool IsEmpty => all.Count == 0;

    /// <summary>Whether a unit is as long on one axis as on the other.</summary>
    public bool IsToScale { get; init; }

    /// <summary>Names the ticks of the x axis, in place of their numbers.</summary>
    public void LabelX(Func<double, string> label) => (x.LabelFormatter, x.IntervalLength) = (label, 110);

    public void Line(string name, IEnumerable<(double X, double Y)> points, bool dashed = false)
    {
        const int MostMarked = 40;
        DataPoint[] shown = Shown(points);
        OxyColor colour = NextColour();
        var series = new LineSeries
        {
            Color = colour,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            MarkerType = shown.Length <= MostMarked && !dashed ? MarkerType.Circle : MarkerType.None,
            MarkerSize = 2.5,
        };
        Add(series, name, shown);
    }

    public void Mark(string name, double atX, double atY) => Add(
        new LineSeries { Color = NextColour(), LineStyle = LineStyle.None, MarkerType = MarkerType.Diamond, MarkerSize = 5.5 },
        name, Shown([(atX, atY)]));

    /// <summary>A shaded convex shape.</summary>
    public void Shape(string name, IEnumerable<(double X, double Y)> corners)
    {
        DataPoint[] shown = Shown(corners);
        if (shown.Length > 0)
        {
            OxyColor colour = NextColour();
            var shade = new PolygonAnnotation
            {
                Fill = OxyColor.Interpolate(OxyColors.White, colour, 0.16),
                StrokeThickness = 0,
                Layer = AnnotationLayer.BelowSeries,
            };
            shade.Points.AddRange(shown);
            model.Annotations.Add(shade);
            Add(new LineSeries { Color = colour, MinimumSegmentLength = 0 }, name, [.. shown, shown[0]]);
        }
    }

    public string ToSvg()
    {
        (double width, double height) = (all.Max(p => p.X) - all.Min(p => p.X), all.Max(p => p.Y) - all.Min(p => p.Y));
        if (IsToScale)
        {
            const double Across = Width - Left - Right, Up = Height - Top - Bottom;
            double perPixel = 1.1 * Math.Max(width / Across, height / Up);
            Centre(x, all.Min(p => p.X) + (width / 2), perPixel * Across);
            Centre(y, all.Min(p => p.Y) + (height / 2), perPixel * Up);
        }

        if (y is LogarithmicAxis)
        {
            ChooseLogarithmicTicks(all.Min(p => p.Y), all.Max(p => p.Y));
        }

        x.MinimumMajorStep = wholeX ? 1 : 0;
        return SvgExporter.ExportToString(model, Width, Height, isDocument: true);

        static void Centre(Axis axis, double middle, double range) =>
            (axis.Minimum, axis.Maximum) = (middle - (range / 2), middle + (range / 2));
    }

    private void ChooseLogarithmicTicks(double least, double most)
    {
        bool plain = least > 1e-3 && most < 1e6;
        y.LabelFormatter = value => value.ToString(plain ? "0.####" : "0.#e+0", CultureInfo.InvariantCulture);

        // Under a decade or two, there are too few powers of 10 to read the axis by.
        ((LogarithmicAxis)y).Base = plain && most / least < 100 ? 2 : 10;
    }

    private Axis AddAxis(Axis axis, AxisPosition position, string title)
    {
        (axis.Position, axis.Title, axis.AxisTitleDistance) = (position, title, 10);
        (axis.MinimumPadding, axis.MaximumPadding, axis.TickStyle) = (0.04, 0.04, TickStyle.None);
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#E8E8E8");
        model.Axes.Add(axis);
        return axis;
    }

    private OxyColor NextColour() => Colours[model.Series.Count % Colours.Length];

    private DataPoint[] Shown(IEnumerable<(double X, double Y)> points) =>
    [
        .. points.Where(p => Math.Abs(p.X) < Largest && Math.Abs(p.Y) < Largest && (y is LinearAxis || p.Y > 1 / Largest))
            .Select(p => new DataPoint(p.X, p.Y)),
    ];

    private void Add(LineSeries series, string name, DataPoint[] points)
    {
        if (points.Length > 0)
        {
            (series.Title, series.MarkerFill, series.StrokeThickness) = (name, series.Color, 1.75);
            series.Points.AddRange(points);
            all.AddRange(points);
            model.Series.Add(series);
        }
    }
}
