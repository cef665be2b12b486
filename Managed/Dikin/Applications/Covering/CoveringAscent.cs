using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// Covering by the barrier subgradient method: the best cover of cost 1 maximizes the least row over a weighted simplex.
/// </summary>
internal sealed class CoveringAscent(CoveringModel model, CoveringBounds bounds, RouteRun run)
{
    private readonly double sharpness = 1 / run.SubgradientGap;
    private readonly double[] x = new double[model.Costs.Length], spread = new double[model.Costs.Length];
    private readonly double[] prices = new double[model.Matrix.Rows];

    public Outcome Solve()
    {
        int[] all = [.. Enumerable.Range(0, model.Costs.Length)];
        Ascent ascent = run.CreateAscent(new LeastRow(model.ByRow, sharpness), new Simplex(model.Costs));
        long coreDue = 1000;
        (Status status, _) = ascent.Run(Assess, run.Budget);
        return run.Conclude(status, bounds.Bracket, ascent.Steps);

        Bracket Assess()
        {
            if (Offer(ascent, all).Gap > run.SubgradientGap && ascent.Steps >= coreDue)
            {
                coreDue = 2L * ascent.Steps;
                SolveCore(ascent.Steps);
            }

            return bounds.Bracket;
        }
    }

    private Bracket Offer(Ascent ascent, int[] columns)
    {
        // The bound on the least row is the reciprocal of a cost, which gives both sides their scale.
        double cost = 1 / ascent.UpperBound();
        ascent.MeanPoint(x);
        Array.Clear(spread);
        for (int k = 0; k < columns.Length; k++)
        {
            spread[columns[k]] = x[k];
        }

        bounds.OfferCover(spread, cost);
        ascent.MeanDual(prices);
        bounds.OfferPrices(prices, cost);
        return bounds.Bracket;
    }

    /// <summary>
    /// The steps needed grow with the number of columns, and the prices soon show that most are too dear to use. So spend a like
    /// amount of work on the others alone. The bounds are still checked against all columns.
    /// </summary>
    private void SolveCore(int stepsSoFar)
    {
        const double Promising = 0.7, Effort = 4;
        SparseMatrix a = model.Matrix;
        double[] worth = [.. Enumerable.Range(0, a.Columns).Select(j => a.ColumnDot(j, prices) / model.Costs[j])];
        double threshold = Promising * worth.Max();
        int[] core = [.. Enumerable.Range(0, a.Columns).Where(j => worth[j] >= threshold || bounds.Cover[j] > 0)];
        if (2 * core.Length > a.Columns)
        {
            return;
        }

        var byRow = new TripletList();
        for (int k = 0; k < core.Length; k++)
        {
            for (int p = a.Starts[core[k]]; p < a.Starts[core[k] + 1]; p++)
            {
                byRow.Add(k, a.Indices[p], a.Entries[p]);
            }
        }

        var settings = new SubgradientSettings
        {
            Gap = run.SubgradientGap,
            MaxIterations =
                (int)Math.Min(int.MaxValue, Effort * stepsSoFar * (a.Entries.Length + a.Rows) / (byRow.Count + a.Rows)),
        };
        var function = new LeastRow(byRow.ToMatrix(core.Length, a.Rows), sharpness);
        var ascent = new Ascent(
            function, new Simplex(Array.ConvertAll(core, j => model.Costs[j])), settings, relative: true, run.Kernels);
        ascent.Run(() => Offer(ascent, core), run.Budget);
    }

    /// <summary>
    /// A mean of the rows of Ax that leans on the least. Any mean gives a tangent above the least row; one over all the rows near
    /// it has a far smaller local norm than the least row alone, which allows longer steps.
    /// </summary>
    private sealed class LeastRow(SparseMatrix byRow, double sharpness) : IConcaveFunction
    {
        private readonly double[] shares = new double[byRow.Columns];

        public int DualDimension => shares.Length;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
        {
            const double Negligible = -10;
            double least = double.PositiveInfinity, total = 0, value = 0;
            for (int i = 0; i < shares.Length; i++)
            {
                least = Math.Min(least, shares[i] = byRow.ColumnDot(i, x));
            }

            subgradient.Clear();
            for (int i = 0; i < shares.Length; i++)
            {
                double row = shares[i], exponent = sharpness * (1 - (row / least));
                double share = shares[i] = exponent < Negligible ? 0 : Math.Exp(exponent);
                total += share;
                value += share * row;
                for (int p = byRow.Starts[i], end = share == 0 ? p : byRow.Starts[i + 1]; p < end; p++)
                {
                    subgradient[byRow.Indices[p]] += share * byRow.Entries[p];
                }
            }

            Vectors.Scale(1 / total, shares, shares);
            Vectors.Scale(1 / total, subgradient, subgradient);
            return value / total;
        }

        public void AddDual(double weight, Span<double> sum) => Vectors.AddScaled(weight, shares, sum);
    }
}
