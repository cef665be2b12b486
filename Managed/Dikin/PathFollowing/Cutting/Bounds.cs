using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// Where a solve by cuts stands: the outer model's solution below the optimum, and the best tested point above it.
/// </summary>
internal sealed class Bounds(Problem problem, ConeModel[] models, double tolerance)
{
    /// <summary>The share of the tolerance that the gap to the model's bound may take. The proof needs the rest.</summary>
    public const double ModelShare = 0.5;

    private readonly double[] prices = new double[models.Length];

    /// <summary>
    /// The price of a relative residual, in relative gap. It starts low, so that the multipliers set the prices.
    /// </summary>
    private double residualPrice = 0.01;

    public double Tolerance { get; set; } = tolerance;

    /// <summary>The last solution of the outer model.</summary>
    public Solution? Outer { get; private set; }

    public Candidate? Best { get; set; }

    /// <summary>What a unit of excess in each cone adds to a point's merit.</summary>
    public IReadOnlyList<double> Prices => prices;

    /// <summary>The size of the objective's terms in the first model, up to 1, so that small units hide no gap.</summary>
    public double Unit { get; private set; } = 1;

    /// <summary>What gaps are relative to.</summary>
    public double Scale => Verifier.GapScale(Best?.Objective ?? Lower, Lower, problem.Constant, floor: Unit);

    public double Gap => GapOf(Best);

    /// <summary>The gap at which the proof begins.</summary>
    public double Goal => ModelShare * Tolerance * Scale;

    /// <summary>The largest relative residual that the best point's excess leaves.</summary>
    public double Residual => models.Select((model, k) => Best!.Points[k].Excess * ResidualPerExcess(model)).Max();

    private double Lower => Outer!.DualObjective - problem.Constant;

    /// <summary>
    /// Takes in the outer model's solution. Twice the multiplier of a cone's t is an exact penalty for its excess.
    /// </summary>
    public void Update(Solution outer)
    {
        if (Outer is null)
        {
            double terms = Math.Abs(outer.Objective - problem.Constant)
                + problem.Cost.Select((cost, j) => Math.Abs(cost * outer.X[j])).Sum();
            Unit = terms > 0 ? Math.Min(1, terms) : 1;
        }

        Outer = outer;
        for (int k = 0; k < models.Length; k++)
        {
            double multiplier = Math.Max(0, Vectors.Dot(models[k].Frame[0], models[k].Multipliers(outer)));
            prices[k] = (2 * multiplier) + (residualPrice * Scale * ResidualPerExcess(models[k]));
        }
    }

    /// <summary>Makes residuals dearer, unless they already count as much as the gap.</summary>
    public bool TryRaisePrices()
    {
        bool mayRise = residualPrice < 1;
        residualPrice = Math.Min(1, 10 * residualPrice);
        return mayRise;
    }

    public double GapOf(Candidate? candidate) => candidate is null ? double.PositiveInfinity : candidate.Merit(prices) - Lower;

    /// <summary>Keeps a point if it is the best so far.</summary>
    public bool Offer(Candidate candidate)
    {
        bool improves = GapOf(candidate) < Gap;
        Best = improves ? candidate : Best;
        return improves;
    }

    private double ResidualPerExcess(ConeModel model) => Vectors.MaxAbs(model.Frame[0])
        / Math.Max(1, Vectors.MaxAbs(model.Lift(Outer!.X.Slice(model.Column, model.Dimension))));
}
