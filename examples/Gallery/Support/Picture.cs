using System.Xml.Linq;

namespace Gallery;

/// <summary>A title over panels that stand side by side, as SVG.</summary>
internal sealed class Picture(string title, int panels = 1)
{
    public const string Ink = "#222", Grey = "#999", Faint = "#e4e4e4", Blue = "#2166ac", Red = "#c8402f";
    public static readonly string[] Colours = [Blue, "#e08214", "#1b9e77", Red, "#8073ac", "#8c6d31"];

    private const int Width = 780, Height = 330, Top = 62, Bottom = 46;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private readonly List<XElement> shapes = [];
    private int used;

    public string Title => title;

    /// <summary>The next panel, with axes over these ranges.</summary>
    public Panel Plot(string heading, string across, (double From, double To) x, (double From, double To) y)
    {
        const int Margin = 42;
        Frame frame = NextFrame(heading);
        var panel = new Panel(this, frame with { Left = frame.Left + Margin, Width = frame.Width - Margin }, x, y);
        panel.DrawAxes(across);
        return panel;
    }

    /// <summary>The next panel, without axes, and with one scale across and up.</summary>
    public Panel Map(string heading, (double From, double To) x, (double From, double To) y)
    {
        Frame frame = NextFrame(heading);
        double scale = Math.Min(frame.Width / (x.To - x.From), (frame.Height + (Bottom / 2)) / (y.To - y.From));
        double width = scale * (x.To - x.From);
        return new Panel(this, new(frame.Left + ((frame.Width - width) / 2), frame.Top, width, scale * (y.To - y.From)), x, y);
    }

    /// <summary>The next panel: a matrix, from red at -range through white to blue at +range, and grey for NaN.</summary>
    public void Heat(string heading, double[,] matrix, double range)
    {
        const int MostWithNumbers = 6;
        int rows = matrix.GetLength(0), columns = matrix.GetLength(1);
        Panel panel = Map(heading, (0, columns), (-rows, 0));
        for (int k = 0; k < matrix.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, columns);
            double share = Math.Clamp(matrix[i, j] / range, -1, 1);
            panel.Box((j, -i - 1), (j + 1, -i), double.IsNaN(share) ? Grey : Tint(share < 0 ? Red : Blue, Math.Abs(share)));
            if (columns <= MostWithNumbers)
            {
                string number = $"{Math.Round(matrix[i, j], 2) + 0.0:0.00}";
                panel.Label((j + 0.5, -i - 0.5), number, Math.Abs(share) > 0.6 ? "white" : Ink);
            }
        }
    }

    public string ToSvg() => new XElement(
        Svg + "svg",
        Attributes([("viewBox", $"0 0 {Width} {Height}"), ("width", Width), ("font-family", "sans-serif"), ("font-size", 12)]),
        new XElement(Svg + "title", title),
        new XElement(Svg + "rect", Attributes([("width", Width), ("height", Height), ("fill", "white")])),
        new XElement(Svg + "text", Attributes([("x", 14), ("y", 24), ("font-size", 15), ("fill", Ink)]), title),
        shapes).ToString().ReplaceLineEndings("\n") + "\n";

    public void Add(string shape, params (string Name, object Value)[] attributes) =>
        shapes.Add(new XElement(Svg + shape, Attributes(attributes)));

    public void Write(double x, double y, string text, string colour = Ink, string anchor = "middle") => shapes.Add(
        new XElement(Svg + "text", Attributes([("x", x), ("y", y + 4), ("fill", colour), ("text-anchor", anchor)]), text));

    private static IEnumerable<XAttribute> Attributes((string Name, object Value)[] pairs) =>
        pairs.Select(pair => new XAttribute(pair.Name, pair.Value is double number ? Math.Round(number, 1) : pair.Value));

    private static string Tint(string colour, double strength) =>
        "#" + string.Concat(Convert.FromHexString(colour[1..]).Select(part => $"{(int)(255.5 - ((255 - part) * strength)):x2}"));

    private Frame NextFrame(string heading)
    {
        const int Gap = 16;
        double width = ((Width - Gap) / panels) - Gap, left = Gap + (used++ * (width + Gap));
        Write(left + (width / 2), Top - 14, heading);
        return new Frame(left, Top, width, Height - Top - Bottom);
    }
}

/// <summary>A rectangle of the picture, in pixels.</summary>
internal readonly record struct Frame(double Left, double Top, double Width, double Height);
