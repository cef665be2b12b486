using System.Globalization;
using System.Net;
using System.Text;
using Dikin.Problems;

namespace Dikin.Cli.Reports;

/// <summary>A page of HTML that needs no other file and runs no script. Every text that enters it is escaped here.</summary>
internal sealed class ReportPage
{
    private const int MostRows = 200;

    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; }
        body { max-width: 1064px; margin: 2em auto; padding: 0 1em; }
        h1 { font-size: 1.5em; margin-bottom: .2em; overflow-wrap: anywhere; }
        h2 { font-size: 1.15em; margin: 1.6em 0 .6em; padding-bottom: .2em; border-bottom: 1px solid #ddd; }
        p, dt, footer { color: #666; white-space: pre-line; }
        dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(10em, 1fr)); gap: .8em 1.2em; }
        dl { grid-auto-flow: dense; background: #f5f6f8; border-radius: 6px; padding: 1em 1.2em; }
        dt, footer { font-size: .85em; }
        dd { margin: 0; font-weight: 600; overflow-wrap: anywhere; }
        .wide { grid-column: 1 / -1; }
        header { margin: 1em 0; padding: .8em 1.2em; border-left: 6px solid; border-radius: 6px; font-size: 1.15em; }
        header b { display: block; font-size: 1.3em; color: #222; }
        .solved { color: #00704f; background: #e9f6f0; }
        .unsolvable { color: #b3261e; background: #fcedec; }
        .unsure { color: #8a5200; background: #fff4e0; }
        .row { display: flex; flex-wrap: wrap; gap: 1.5em; align-items: flex-start; }
        figure { margin: 0; flex: 1 1 420px; min-width: 0; max-width: 520px; }
        figcaption { font-weight: 600; margin-bottom: .3em; }
        ul { display: flex; flex-wrap: wrap; gap: 0 1.2em; list-style: none; margin: 0; padding: 0; font-size: .85em; }
        img { max-width: 100%; }
        .scroll { max-height: 28em; overflow: auto; }
        table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
        th, td { text-align: right; padding: .2em .7em; border-bottom: 1px solid #eee; }
        th { position: sticky; top: 0; background: #f5f6f8; font-weight: 500; }
        tr > :first-child { text-align: left; overflow-wrap: anywhere; }
        footer { margin-top: 3em; }
        @media print { .scroll { max-height: none; } figure { break-inside: avoid; } }
        """;

    private readonly StringBuilder body = new();
    private readonly string title;
    private bool inRow;

    /// <summary>Starts the page with the verdict and the objective.</summary>
    public ReportPage(string title, Result result)
    {
        this.title = Escape(title);
        Add($"<h1>{this.title}</h1>\n");
        if (result.Outcome is Status status)
        {
            string kind = status == Status.Optimal ? "solved" : result.ExitStatus == Tool.Success ? "unsolvable" : "unsure";
            string label = status == Status.Optimal ? "Objective" : "Objective so far";
            string objective = double.IsFinite(result.Objective) ? $"<b>{label}: {Number(result.Objective)}</b>" : "";
            Add($"<header class=\"{kind}\">{Escape(Result.Meaning(status))}{objective}</header>\n");
        }
    }

    /// <summary>Tiny values are mostly zeros to the tolerance, whose further digits are noise.</summary>
    public static string Number(double value) => Number(value, Math.Abs(value) < 1e-7 ? "g2" : "g7");

    public static string Number(double value, string format) =>
        double.IsFinite(value) ? (value == 0 ? 0 : value).ToString(format, CultureInfo.InvariantCulture) : "-";

    public ReportPage Heading(string text)
    {
        SetRow(false);
        Add($"<h2>{Escape(text)}</h2>\n");
        return this;
    }

    /// <summary>Adds a remark, unless it is empty.</summary>
    public ReportPage Note(string text)
    {
        SetRow(false);
        Add(text.Length == 0 ? "" : $"<p>{string.Join('\n', text.Split(Environment.NewLine).Select(Escape))}</p>\n");
        return this;
    }

    /// <summary>Adds every figure of a result.</summary>
    public ReportPage Details(Result result)
    {
        const int Narrow = 20;
        SetRow(false);
        Add("<dl>\n");
        foreach ((string label, string text) in result.Lines())
        {
            string kind = text.Length > Narrow ? "wide" : "";
            Add($"<div class=\"{kind}\"><dt>{Escape(label)}</dt><dd>{Escape(text)}</dd></div>\n");
        }

        Add("</dl>\n");
        return this;
    }

    /// <summary>
    /// Adds the charts that show anything. Each is an image of its own, so that their identifiers cannot clash.
    /// </summary>
    public ReportPage Figures(params Chart[] charts)
    {
        foreach (Chart chart in charts.Where(chart => !chart.IsEmpty))
        {
            string name = Escape(chart.Title), data = Convert.ToBase64String(Encoding.UTF8.GetBytes(chart.ToSvg()));
            SetRow(true);
            Add($"<figure><figcaption>{name}</figcaption>\n<ul>");
            foreach ((string series, string colour, char sign) in chart.Legend)
            {
                Add($"<li><span style=\"color: {colour}\">{sign}</span> {Escape(series)}</li>");
            }

            Add($"</ul>\n<img alt=\"{name}\" src=\"data:image/svg+xml;base64,{data}\"></figure>\n");
        }

        return this;
    }

    /// <summary>Adds the first rows of a table, if it has any.</summary>
    public ReportPage Table(string caption, string[] header, IEnumerable<string[]> rows)
    {
        string[][] first = [.. rows.Take(MostRows + 1)];
        if (first.Length > 0)
        {
            SetRow(true);
            string note = first.Length > MostRows ? $" (the first {MostRows})" : "";
            Add($"<figure><figcaption>{Escape(caption)}{note}</figcaption><div class=\"scroll\"><table>\n");
            Add(Row("th", header) + string.Concat(first.Take(MostRows).Select(cells => Row("td", cells))));
            Add("</table></div></figure>\n");
        }

        return this;

        static string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>\n";
    }

    public void Write(Stream stream)
    {
        SetRow(false);
        stream.Write(Encoding.UTF8.GetBytes($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            {body}<footer>Dikin {InfoCommand.Version}</footer>
            </body>
            </html>

            """));
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(Terminal.Printable(text));

    private void Add(string html) => body.Append(html);

    private void SetRow(bool open)
    {
        Add(open == inRow ? "" : open ? "<div class=\"row\">\n" : "</div>\n");
        inRow = open;
    }
}
