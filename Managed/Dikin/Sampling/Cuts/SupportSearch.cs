using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Bounds the least value of a linear cost on a slice from both sides, by cutting at analytic centres. The centres' ellipsoids
/// take on the boundary's curvature, and tell the differences where they must be accurate.
/// </summary>
internal sealed class SupportSearch
{
    /// <summary>μ changes by at most this factor between centres, and is left alone within the second.</summary>
    private const double Leap = 8, Close = 1.3;

    /// <summary>The upper bound pushes the centre down like this share of the cuts. More makes the centres jump about.</summary>
    private const double Push = 0.6;

    /// <summary>The digits of each slope, which let a cut serve while the region shrinks a few hundredfold.</summary>
    private const int Bits = 14;

    /// <summary>
    /// The cuts, for each dimension, within which the gap must halve. A corner takes one for each before it moves.
    /// </summary>
    private const int Patience = 4;

    /// <summary>The share of the final gap that the cuts around a smooth optimum leave. Their errors need the rest.</summary>
    private const double SurroundedShare = 0.25;

    private readonly Boundary boundary;
    private readonly Cutter cutter;
    private readonly double[] cost;
    private readonly double crude;
    private (double Lower, double Roughness) proved;
    private double upper;

    /// <summary>Starts from some cuts, and from a lower bound that is already proved.</summary>
    public SupportSearch(Boundary boundary, Cutter cutter, Outline outline, IEnumerable<Cut> cuts, double[] cost, double known)
    {
        this.boundary = boundary;
        this.cutter = cutter;
        this.cost = cost;
        crude = outline.Least(cost);
        proved = (Math.Max(crude, known), boundary.Roughness);
        upper = boundary.Points.Min(point => Vectors.Dot(cost, point));
        Centre = new CutCentre(boundary, outline.Metric, cost) { Mu = Vectors.Norm(outline.Metric.Slopes(cost)) };
        foreach (Cut cut in cuts)
        {
            Centre.Add(cut);
        }
    }

    /// <summary>The best lower bound that is proved. A proof lapses if the test turns out rougher than it assumed.</summary>
    public double Lower => proved.Roughness == boundary.Roughness ? proved.Lower : crude;

    public CutCentre Centre { get; }

    /// <summary>The lower bound that the centre would prove if the cuts were exact.</summary>
    private double Estimate => Vectors.Dot(cost, Centre.Point) - (Centre.Mu * Spread);

    private double Spread => Centre.Count + Math.Sqrt(Centre.Count);

    /// <summary>The cuts that share one stencil, and one review of the errors.</summary>
    public static int ReviewPeriod(int dimension) => 1 + (dimension / 4);

    /// <summary>Each cut adds μ to the proved gap, so only a few times as many are kept as can bind at a corner.</summary>
    public static int MostCuts(int dimension) => 3 * (dimension + 2);

    /// <summary>
    /// Cuts until the lower bound meets its goal. False if it stops gaining, or an accepted point rules the goal out.
    /// </summary>
    /// <param name="enough">The lower bound to prove; null to come within the accuracy of the upper one.</param>
    /// <param name="accuracy">The distance between the bounds beyond which there is no need to go.</param>
    /// <param name="finest">The distance that will be wanted in the end. Newton's steps go there at once.</param>
    /// <param name="mayCut">Asked before each cut.</param>
    public bool Tighten(double? enough, double accuracy, double finest, Func<bool> mayCut)
    {
        double Goal() => enough ?? (upper - accuracy);

        var progress = new Halving(Patience * (cost.Length + 2));
        Metric stencil = Centre.Metric;
        bool isDescent = true;
        for (int made = 0, nextFit = 0; Lower < Goal() && Follow(Goal(), accuracy, isDescent); made++)
        {
            bool isReview = made % ReviewPeriod(cost.Length) == 0 || isDescent;
            if (isReview)
            {
                Prove();
                Centre.Review(MostCuts(cost.Length));
                stencil = Centre.Metric;
            }

            double gap = upper - Estimate, depth = gap / (Vectors.Dot(cost, boundary.Origin) - Estimate);
            if (Lower >= Goal() || upper < Goal() || progress.IsStalled(gap) || !mayCut()
                || CutThrough([.. Centre.Point], stencil, depth) is not { } cut)
            {
                break;
            }

            isDescent = false;
            if (isReview && made >= nextFit && cut.Contact is not null && FitQuadric() is { } quadric)
            {
                var newton = new NewtonDescent(
                    boundary, quadric, cost, (point, cap, below) => mayCut() ? CutThrough(point, cap, below) : null);
                isDescent = newton.Run(cut, gap, finest * SurroundedShare);
                accuracy = isDescent && enough is null ? finest : accuracy;

                // A surface that fits but does not lead to the goal is tried ever more rarely.
                nextFit = 2 * (made + cost.Length);
            }
        }

        // Each cut has been held against the points before it, but not yet against those that came after.
        return Centre.Cuts.All(boundary.Agrees) && Lower >= Goal();
    }

    /// <summary>The surface through the latest cuts, which lie closest together.</summary>
    private Quadric? FitQuadric()
    {
        int n = cost.Length;
        Cut[] latest = [.. Centre.Cuts.Where(cut => cut.Contact is not null).TakeLast(2 * (n + 1))];
        return n > 1 && latest.Length > n + 1 ? Quadric.Fit(latest, Centre.Metric, DenseKernels.Create()) : null;
    }

    private Cut? CutThrough(double[] point, Metric stencil, double depth)
    {
        if (boundary.Cross(point, new RaySearch(0, depth, depth / Centre.Count)) is not { } crossing
            || cutter.At(crossing, stencil, Bits, Centre.Cuts) is not { } cut)
        {
            return null;
        }

        Centre.Add(cut);
        upper = Math.Min(upper, Vectors.Dot(cost, crossing.Point));
        return cut;
    }

    /// <summary>Moves along the path to the μ that the gap calls for. False if there is no need or no way to cut there.</summary>
    private bool Follow(double goal, double accuracy, bool isDescent)
    {
        while (Centre.Recentre())
        {
            // The errors count for more as μ falls, so it goes no lower than the goal needs.
            double wanted = Math.Max(
                Math.Max(upper - Estimate, accuracy / 2) / (Centre.Count * (1 + Push)),
                (Vectors.Dot(cost, Centre.Point) - goal) / (Close * Close * Spread));
            bool hasArrived = wanted > Centre.Mu / Close;
            if (isDescent || (hasArrived && Estimate >= goal))
            {
                Prove();
            }

            if (Lower >= goal)
            {
                return false;
            }

            // Each cut's allowance is for the last centre, and the first descent covers a long way.
            if (isDescent && !hasArrived)
            {
                Centre.Review(int.MaxValue);
            }

            if (hasArrived)
            {
                Centre.Mu = Math.Min(wanted, Leap * Centre.Mu);
                return true;
            }

            Centre.Mu = Math.Max(wanted, Centre.Mu / Leap);
        }

        return false;
    }

    private void Prove()
    {
        if (Centre.Prove(without: []) is ( >= 0, double spread, _))
        {
            proved = (Math.Max(Lower, Vectors.Dot(cost, Centre.Point) - (Centre.Mu * spread)), boundary.Roughness);
        }
    }
}
