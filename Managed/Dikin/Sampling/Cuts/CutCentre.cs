using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// The central path of a linear cost over some cuts, by primal-dual Newton steps that go on from the last centre when a cut is
/// added. Each cut is moved outwards by its error near the centre, so a rough cut fades as the region shrinks.
/// </summary>
internal sealed class CutCentre(Boundary boundary, Metric metric, double[] cost)
{
    private const int MostSteps = 60;
    private const double Centred = 0.5, ShareToBoundary = 0.9;

    private readonly DenseKernels kernels = DenseKernels.Create();
    private readonly List<Row> rows = [];

    public double[] Point { get; } = [.. boundary.Origin];

    /// <summary>The Dikin ellipsoid at the centre.</summary>
    public Metric Metric { get; private set; } = metric;

    public double Mu { get; set; } = 1;

    public int Count => rows.Count;

    public IReadOnlyList<Cut> Cuts => [.. rows.Select(row => row.Cut)];

    /// <summary>Each cut, and how far it is moved outwards.</summary>
    public IEnumerable<KeyValuePair<Cut, double>> Allowances => rows.Select(row => KeyValuePair.Create(row.Cut, row.Allowance));

    public void Add(Cut cut) => rows.Add(new Row(cut) { Allowance = cut.ErrorAt(Point, boundary.Roughness) });

    public void Remove(IReadOnlyCollection<Cut> cuts) => rows.RemoveAll(row => cuts.Contains(row.Cut));

    /// <summary>Keeps the cuts that shape the ellipsoid most, and renews their allowances for it.</summary>
    public void Review(int most)
    {
        if (rows.Count > most)
        {
            HashSet<Row> weakest = [.. rows.OrderBy(Leverage).Take(rows.Count - most)];
            rows.RemoveAll(weakest.Contains);
        }

        double[] allowances = new CutErrors(Cuts, Metric, boundary.Roughness, kernels).Allowances(Point);
        for (int j = 0; j < rows.Count; j++)
        {
            rows[j].Allowance = allowances[j];
        }
    }

    /// <summary>Moves to the centre for <see cref="Mu"/>. False if rounding prevents it.</summary>
    public bool Recentre()
    {
        for (int step = 0; step < MostSteps; step++)
        {
            if (Step() is not { } isCentred)
            {
                return false;
            }

            if (isCentred)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// What the cuts prove, errors and all. With the weights y = multipliers/μ, let ‖Δ‖ be the norm of (yⱼ aⱼ·Δ), and ρⱼ the
    /// growth of yⱼ times cut j's error per unit of it. For centre + Δ in the slice, the weighted slacks
    /// qⱼ = yⱼ(slackⱼ - aⱼ·Δ) + ρⱼ‖Δ‖ are not negative, so ‖Δ‖ ≤ ‖y∘slack‖ + ‖ρ‖‖Δ‖ + Σq. Writing out Σq gives
    /// cost·Δ/μ ≥ Margin·‖Δ‖ - Spread, where Margin = 1 - Σρ - ‖ρ‖ - ‖cost/μ + Σ yⱼaⱼ‖ and Spread = Σ y∘slack + ‖y∘slack‖.
    /// </summary>
    /// <param name="without">Cuts that the proof must not use.</param>
    public (double Margin, double Spread, Metric Norm)? Prove(IReadOnlyCollection<Cut> without)
    {
        Row[] used = [.. rows.Where(row => !without.Contains(row.Cut))];
        Cut[] cuts = [.. used.Select(row => row.Cut)];
        double[] weights = [.. used.Select(row => row.Multiplier / Mu)];
        if (Metric.Fit(cuts, weights, kernels) is not { } norm)
        {
            return null;
        }

        double[] slacks = [.. cuts.Select(cut => cut.Slack(Point) + cut.ErrorAt(Point, boundary.Roughness))];
        Vectors.Multiply(weights, slacks, slacks);
        double residual = Vectors.Norm(norm.Slopes(Gradient(cuts, weights)));
        double doubt = new CutErrors(cuts, norm, boundary.Roughness, kernels).Doubt(weights);
        return (1 - doubt - residual, slacks.Sum() + Vectors.Norm(slacks), norm);
    }

    private double Leverage(Row row) =>
        row.Multiplier > 0 ? row.Multiplier * Vectors.Norm(Metric.Slopes(row.Cut.Normal)) : double.PositiveInfinity;

    private double[] Gradient(IReadOnlyList<Cut> cuts, double[] weights)
    {
        double[] gradient = new double[Point.Length];
        Vectors.Scale(1 / Mu, cost, gradient);
        for (int j = 0; j < weights.Length; j++)
        {
            Vectors.AddScaled(weights[j], cuts[j].Normal, gradient);
        }

        return gradient;
    }

    /// <summary>The row's slack, after lending it enough to be positive, and about 1 in the metric if the cut is new.</summary>
    private double Admit(Row row)
    {
        double slack = row.Cut.Slack(Point) + row.Allowance;
        if (row.Multiplier == 0 || !(slack + row.Loan > 0))
        {
            row.Loan = Math.Max(0, Math.Max(Vectors.Norm(Metric.Slopes(row.Cut.Normal)), -slack) - slack);
            row.Multiplier = Mu / (slack + row.Loan);
        }

        return slack + row.Loan;
    }

    /// <summary>One Newton step. Whether it was short and whole, so that it ends near the centre; null if it failed.</summary>
    private bool? Step()
    {
        IReadOnlyList<Cut> cuts = Cuts;
        double[] slacks = [.. rows.Select(Admit)];
        double[] weights = [.. rows.Select((row, j) => Math.Sqrt(row.Multiplier / (Mu * slacks[j])))];
        if (Metric.Fit(cuts, weights, kernels) is not { } next)
        {
            return null;
        }

        Metric = next;
        double[] pushes = [.. rows.Select((row, j) => (1 + (row.Multiplier * row.Loan / Mu)) / slacks[j])];
        double[] slopes = next.Slopes(Gradient(cuts, pushes));
        double[] back = next.Displacement(slopes), changes = new double[rows.Count];
        double primal = 1, dual = 1, imbalance = 0;
        for (int j = 0; j < rows.Count; j++)
        {
            // The relative changes of the slack and of the multiplier.
            double widening = (Vectors.Dot(cuts[j].Normal, back) - rows[j].Loan) / slacks[j];
            changes[j] = (Mu / (slacks[j] * rows[j].Multiplier)) - 1 - widening;
            primal = Math.Min(primal, widening < 0 ? -ShareToBoundary / widening : 1);
            dual = Math.Min(dual, changes[j] < 0 ? -ShareToBoundary / changes[j] : 1);
            imbalance = Math.Max(imbalance, Math.Abs(widening * changes[j]));
        }

        Vectors.AddScaled(-primal, back, Point);
        for (int j = 0; j < rows.Count; j++)
        {
            rows[j].Multiplier *= 1 + (dual * changes[j]);
            rows[j].Loan *= 1 - primal;
        }

        return primal == 1 && dual == 1 && imbalance < Centred * Centred;
    }

    private sealed class Row(Cut cut)
    {
        public Cut Cut => cut;

        public double Allowance { get; set; }

        /// <summary>0 until the cut has been through a step.</summary>
        public double Multiplier { get; set; }

        /// <summary>What the slack is short of, while the point is still outside the cut. A whole step repays it.</summary>
        public double Loan { get; set; }
    }
}
