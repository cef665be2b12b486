using Point = (double X, double Y);

namespace Gallery;

/// <summary>A part of a picture, drawn on in the units of the data.</summary>
internal sealed class Panel(Picture picture, Frame frame, (double From, double To) x, (double From, double To) y)
{
    public void Line(IEnumerable<Point> points, string colour, double width = 2) => picture.Add(
        "polyline", ("points", List(points)), ("fill", "none"), ("stroke", colour), ("stroke-width", width));

    public void Area(IEnumerable<Point> outline, string colour) =>
        picture.Add("polygon", ("points", List(outline)), ("fill", colour));

    public void Box(Point from, Point to, string colour) => Area([from, (to.X, from.Y), to, (from.X, to.Y)], colour);

    public void Dot(Point at, string colour, double radius = 3) =>
        picture.Add("circle", ("cx", Across(at.X)), ("cy", Down(at.Y)), ("r", radius), ("fill", colour));

    public void Label(Point at, string text, string colour = Picture.Ink, string anchor = "middle") =>
        picture.Write(Across(at.X), Down(at.Y), text, colour, anchor);

    public void DrawAxes(string across)
    {
        double bottom = frame.Top + frame.Height;
        foreach (double tick in Ticks(y))
        {
            Line([(x.From, tick), (x.To, tick)], Picture.Faint, 1);
            picture.Write(frame.Left - 6, Down(tick), $"{tick:G4}", anchor: "end");
        }

        foreach (double tick in Ticks(x))
        {
            picture.Write(Across(tick), bottom + 12, $"{tick:G4}");
        }

        picture.Write(frame.Left + (frame.Width / 2), bottom + 30, across);
    }

    /// <summary>The multiples of 1, 2 or 5 times a power of ten that cut the range into at most six parts.</summary>
    private static IEnumerable<double> Ticks((double From, double To) range)
    {
        const double Rounding = 1e-9;
        double least = (range.To - range.From) / 6, power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        for (int k = (int)Math.Ceiling((range.From / step) - Rounding); k <= (range.To / step) + Rounding; k++)
        {
            yield return k * step;
        }
    }

    private double Across(double value) => frame.Left + (frame.Width * (value - x.From) / (x.To - x.From));

    private double Down(double value) => frame.Top + (frame.Height * (y.To - value) / (y.To - y.From));

    private string List(IEnumerable<Point> points) =>
        string.Join(' ', points.Select(point => $"{Across(point.X):0.#},{Down(point.Y):0.#}"));
}
