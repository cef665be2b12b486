using Dikin.Problems;

namespace Dikin.Cli.Reports;

/// <summary>What a solve's two objectives mean.</summary>
internal enum ConvergenceStyle
{
    /// <summary>An application's value, and a bound on it.</summary>
    Bracket,

    Minimized,

    /// <summary>A conic solve whose objectives are the file's, negated.</summary>
    Maximized,
}

/// <summary>A solve's iterations for the convergence plots: the first, the last, and evenly thinned ones between.</summary>
internal sealed class History
{
    private const int Most = 1000;
    private List<IterationInfo> kept = [];
    private IterationInfo last;
    private long count, stride = 1;

    public IterationInfo[] Points => count == 0 || (count - 1) % stride == 0 ? [.. kept] : [.. kept, last];

    public void Add(IterationInfo info)
    {
        last = info;
        if (count++ % stride == 0)
        {
            kept.Add(info);
        }

        if (kept.Count > Most)
        {
            kept = [.. kept.Where((_, k) => k % 2 == 0)];
            stride = 2 * stride;
        }
    }

    public void Plot(ReportPage page, ConvergenceStyle style)
    {
        IterationInfo[] points = Points;
        if (points.Length < 2)
        {
            return;
        }

        var errors = new Chart("Errors by iteration", "iteration", "relative error", logarithmic: true, wholeX: true);
        errors.Line("gap", points.Select(info => ((double)info.Iteration, info.Gap)));
        errors.Line("primal residual", points.Select(info => ((double)info.Iteration, info.PrimalResidual)));
        errors.Line("dual residual", points.Select(info => ((double)info.Iteration, info.DualResidual)));
        errors.Line("path parameter μ", points.Select(info => ((double)info.Iteration, info.Mu)), dashed: true);

        // The first objectives can be so far out that the rest would be one flat line.
        IterationInfo[] near = [.. points.SkipWhile(info => !(info.Gap < 1))];
        near = near.Length > 2 ? near : points;
        double sign = style == ConvergenceStyle.Maximized ? -1 : 1;
        var values = new Chart("Objective by iteration", "iteration", "value", wholeX: true);
        values.Line("objective", near.Select(info => ((double)info.Iteration, sign * info.Objective)));
        values.Line(
            style == ConvergenceStyle.Bracket ? "bound" : "dual objective",
            near.Select(info => ((double)info.Iteration, sign * info.DualObjective)));
        page.Heading("Convergence").Figures(errors, values);
    }
}
