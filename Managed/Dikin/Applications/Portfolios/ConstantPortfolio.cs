using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// The best constant rebalanced portfolio in hindsight. The objective and the bound are logarithms of the final wealth, and the
/// gap is their difference divided by the number of periods.
/// </summary>
public sealed class ConstantPortfolio : BoundedSolution
{
    private readonly double[] weights;

    private ConstantPortfolio(Outcome outcome, double[] weights)
        : base(outcome) => this.weights = weights;

    /// <summary>The share of the capital to which each asset is reset in every period.</summary>
    public ReadOnlySpan<double> Weights => weights;

    /// <summary>Maximizes Σ ln ⟨ratios of a period, x⟩ over the simplex, with one exponential cone for each period.</summary>
    /// <param name="priceRatios">Closing price over opening price, indexed [period, asset].</param>
    /// <param name="settings">The solver's settings. Progress gives logarithms of the wealth.</param>
    /// <param name="cancellation">Stops the solve with the best portfolio so far.</param>
    /// <exception cref="ArgumentException">
    /// The table is empty, a ratio is negative or not finite, or a period's are all 0.
    /// </exception>
    public static ConstantPortfolio FindBest(
        double[,] priceRatios, Settings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(priceRatios);
        var run = new RouteRun(new RouteSettings { Solver = settings ?? new Settings() }, allowLowRank: false, cancellation);
        (int periods, int assets) = (priceRatios.GetLength(0), priceRatios.GetLength(1));
        if (periods == 0 || assets == 0)
        {
            throw new ArgumentException("At least one period and one asset are needed.");
        }

        double[][] rows =
            [.. Enumerable.Range(0, periods).Select(t => Enumerable.Range(0, assets).Select(j => priceRatios[t, j]).ToArray())];
        Array.ForEach(rows, row => OnlinePortfolio.CheckRatios(row, assets));
        double offset = rows.Sum(row => Math.Log(row.Average()));
        Solution solution = run.SolveConic(
            Formulate(rows, assets),
            info => info with { Objective = offset - info.Objective, DualObjective = offset - info.DualObjective });

        double[] x = Array.ConvertAll(
            solution.X[..assets].ToArray(), share => share > 1e-100 && double.IsFinite(share) ? share : 1e-100);
        Vectors.Scale(1 / x.Sum(), x, x);
        return new ConstantPortfolio(
            run.Conclude(solution.Status, Certify(rows, x, solution.Z[(1 + assets)..]), solution.Iterations), x);
    }

    /// <summary>exp(gₜ) ≤ ⟨cₜ, x⟩, with each period's ratios cₜ divided by their mean so that every gₜ is near 0.</summary>
    private static Problem Formulate(double[][] rows, int assets)
    {
        var entries = new TripletList();
        double[] q = new double[assets + rows.Length], b = new double[1 + assets + (3 * rows.Length)];
        b[0] = 1;
        for (int j = 0; j < assets; j++)
        {
            entries.Add(0, j, 1);
            entries.Add(1 + j, j, -1);
        }

        for (int t = 0, row = 1 + assets; t < rows.Length; t++, row += 3)
        {
            (q[assets + t], b[row + 1]) = (-1, 1);
            entries.Add(row, assets + t, -1);
            double mean = rows[t].Average();
            for (int j = 0; j < assets; j++)
            {
                entries.Add(row + 2, j, -rows[t][j] / mean);
            }
        }

        return new Problem(
            q, entries.ToMatrix(b.Length, q.Length), b,
            [new ZeroCone(1), new NonnegativeCone(assets), .. rows.Select(_ => new ExponentialCone())]);
    }

    /// <summary>
    /// For any wₜ > 0, Jensen's inequality bounds Σ ln wₜ⟨cₜ, x⟩ by the number of periods times the logarithm of the largest
    /// entry in the mean of wₜcₜ. The solver's multipliers give such weights.
    /// </summary>
    private static Bracket Certify(double[][] rows, double[] x, ReadOnlySpan<double> multipliers)
    {
        var mean = new double[x.Length];
        double logWealth = 0, gap = 0;
        for (int t = 0; t < rows.Length; t++)
        {
            double growth = Vectors.Dot(rows[t], x), weight = multipliers[(3 * t) + 2] / rows[t].Average();
            weight = weight > 0 && double.IsFinite(weight) ? weight : 1 / growth;
            logWealth += Math.Log(growth);
            gap -= Math.Log(weight * growth) / rows.Length;
            Vectors.AddScaled(weight / rows.Length, rows[t], mean);
        }

        gap = Math.Max(0, gap + Math.Log(TensorPrimitives.Max<double>(mean)));
        return new Bracket(logWealth, logWealth + (rows.Length * gap), gap);
    }
}
