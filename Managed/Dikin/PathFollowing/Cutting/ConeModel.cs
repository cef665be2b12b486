using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>A point of one cone in its frame, and what the test said of it.</summary>
/// <param name="Frame">The coordinates (t, y).</param>
/// <param name="Excess">How much t must grow for the test to accept it.</param>
/// <param name="Crossing">The accepted point of the slice that it then stands for; null for the apex.</param>
internal sealed record TestedPoint(double[] Frame, double Excess, Crossing? Crossing)
{
    /// <summary>Whether it is known to lie deeper inside than the test's noise reaches.</summary>
    public bool IsClear { get; init; }
}

/// <summary>
/// All that one solve has learnt about a membership cone: cuts outside it, and accepted points inside. The model problems see it
/// in a frame (t, y) in which it is roughly round: s is t times the outline's origin, plus y along the outline's axes.
/// </summary>
internal sealed class ConeModel
{
    /// <summary>
    /// Beyond this <see cref="Boundary.Roughness"/>, a test's error is its own and not that of double precision.
    /// </summary>
    private const double Noisy = 1e4;

    /// <summary>This many random rays for each dimension almost surely have their start in their hull.</summary>
    private const int SurroundingRays = 3;

    /// <summary>
    /// The digits of each slope. The model problems take longer strides than a centre does, so their cuts must last longer.
    /// </summary>
    private const int Bits = 16;

    private readonly Outline outline;
    private readonly Boundary boundary;
    private readonly Cutter cutter;
    private readonly DenseKernels kernels = DenseKernels.Create();
    private readonly List<Cut> cuts;

    /// <summary>How far a proof has had to move each cut, so that the model problems do not lean on it either.</summary>
    private Dictionary<Cut, double> allowances = [];
    private (double[] Cost, double Lower, double Roughness)? proved;
    private Metric stencil;
    private RandomStream random;
    private double lastExcess = 1;
    private int made;

    public ConeModel(Slice slice, Outline outline, int offset, int column, int seed)
    {
        this.outline = outline;
        Offset = offset;
        Column = column;
        boundary = new Boundary(slice, outline.Origin, outline.Points) { Roughness = outline.Roughness };
        random = new RandomStream((ulong)seed).Fork(offset);
        cutter = new Cutter(boundary, random.Fork(0));
        cuts = [.. outline.Cuts];
        stencil = outline.Metric;
        Frame = [.. DenseMatrix.Identity(Dimension).Data.Chunk(Dimension).Select(unit => Lift(unit))];
    }

    /// <summary>The cone's first row in the problem.</summary>
    public int Offset { get; }

    /// <summary>The variable that is its t in the model problems. Its y follows.</summary>
    public int Column { get; }

    public int CutCount => cuts.Count;

    public int Dimension => Slice.Dimension + 1;

    public Slice Slice => boundary.Slice;

    /// <summary>The s of each unit vector of the frame.</summary>
    public double[][] Frame { get; }

    /// <summary>The error of the test's answers, as a share of the distance from the origin to the boundary.</summary>
    public double Noise => boundary.Roughness * cuts[^1].Noise;

    /// <summary>A slack steps this share of the way into the cone, so that the test accepts it once it is rounded.</summary>
    public double Clearance => 2 * Noise;

    /// <summary>
    /// The <see cref="Noise"/> of a middling cut, since the last ones of a noisy test can be wild; 0 if it is only rounding.
    /// </summary>
    public double OwnNoise =>
        boundary.Roughness > Noisy ? boundary.Roughness * cuts.Select(cut => cut.Noise).Order().ElementAt(cuts.Count / 2) : 0;

    /// <summary>The cone's z in a model problem's solution.</summary>
    public ReadOnlySpan<double> Multipliers(Solution solved) => solved.Z.Slice(Offset, Dimension);

    /// <summary>The cone's t in a model problem's solution.</summary>
    public double Level(Solution solved) => Math.Abs(solved.X[Column]);

    public double[] Lift(ReadOnlySpan<double> frame)
    {
        double[] point = outline.Metric.Displacement(frame[1..]), s = new double[Dimension];
        Vectors.AddScaled(frame[0], outline.Origin, point);
        Slice.Lift(point, frame[0], s);
        return s;
    }

    /// <summary>The outer model: rows r with r·(t, y) ≤ 0, each loosened by its cut's error at the given point.</summary>
    public IEnumerable<double[]> OuterRows(TestedPoint? near) => cuts.Select(cut =>
    {
        double error = cut.ErrorAt(near?.Crossing?.Point ?? outline.Origin, boundary.Roughness);
        double allowance = Math.Max(error, allowances.GetValueOrDefault(cut));
        return (double[])[-cut.Slack(outline.Origin) - allowance, .. outline.Metric.Slopes(cut.Normal)];
    });

    /// <summary>The inner model: the survey's accepted points and the latest, in the frame.</summary>
    public IEnumerable<double[]> InnerColumns()
    {
        int count = SupportSearch.MostCuts(Slice.Dimension);
        return outline.Points.TakeLast(count).Concat(boundary.Points.Skip(outline.Points.Count).TakeLast(count))
            .Select(point => (double[])[1, .. outline.Metric.Coordinates(outline.Origin, point)]);
    }

    /// <summary>Asks the test about a point; null if its answers make no sense.</summary>
    public TestedPoint? Test(double[] frame)
    {
        // A point beyond the outline's radius is outside, so t may as well be raised that far.
        double level = Math.Max(frame[0], Vectors.Norm(frame.AsSpan(1)) / outline.Radius);
        if (!(level > 0))
        {
            return new(frame, -frame[0], null);
        }

        double[] target = outline.Metric.Displacement(frame.AsSpan(1));
        Vectors.AddScaled(1 / level, target, outline.Origin, target);

        // A plane is worth having before the excess is known well, but differences go on to find it to the last digit anyway.
        var search = new RaySearch(0, lastExcess, Noise, share: Slice.GivesPlanes ? 0.25 : 0.01) { StopsInside = true };
        if (boundary.Cross(target, search) is not { } crossing)
        {
            return null;
        }

        lastExcess = crossing.Excess > 0 ? crossing.Excess : lastExcess;
        return new(frame, (level - frame[0]) + (level * crossing.Excess), crossing)
        {
            IsClear = crossing.Excess <= 0 && boundary.Roughness > Noisy
                && Slice.Contains(Chords.Along(target, Chords.Along(target, outline.Origin, -1), 2 * Clearance)),
        };
    }

    /// <summary>Adds a cut where a refused point's ray leaves the slice. False if none can be made.</summary>
    /// <param name="crossing">The place.</param>
    /// <param name="depth">How far below the boundary the points of interest lie, as a share of the way to the origin.</param>
    /// <param name="centre">The boundary point that they lie near, if not the crossing.</param>
    public bool TryCut(Crossing crossing, double depth, double[]? centre = null)
    {
        if (!Slice.GivesPlanes && made++ % SupportSearch.ReviewPeriod(Slice.Dimension) == 0)
        {
            FitStencil(centre ?? crossing.Point, depth);
        }

        if (cutter.At(crossing, stencil, Bits, cuts) is not { } cut)
        {
            return false;
        }

        cuts.Add(cut);
        return true;
    }

    /// <summary>
    /// Cuts all round a boundary point, where rays from just below it leave the slice. The model problems only explore the
    /// directions in which the problem can move, but a proof about z needs the boundary's shape in all of them.
    /// </summary>
    public bool TrySurround(double[] point, double depth)
    {
        depth = Math.Min(depth, 0.5);
        double[] below = [.. point.Zip(outline.Origin, (end, origin) => end + (depth * (origin - end)))];
        for (int ray = 0; ray < SurroundingRays * Dimension; ray++)
        {
            double[] direction = stencil.Draw(1, ref random);
            double[] target = Chords.Along(below, direction, Chords.Reach(Slice, below, direction, guess: 1, least: Noise));
            if (boundary.Cross(target, new RaySearch(0, depth, depth / 2)) is not { } crossing || !TryCut(crossing, depth, point))
            {
                return false;
            }
        }

        FitStencil(point, depth);
        Loosen(cuts.Zip(new CutErrors(cuts, stencil, boundary.Roughness, kernels).Allowances(point), KeyValuePair.Create));
        return true;
    }

    /// <summary>
    /// Forgets the cuts that are farthest from binding, by their slacks in the last outer model. The outline's stay.
    /// </summary>
    public void Prune(ReadOnlySpan<double> slacks)
    {
        HashSet<Cut> loosest = [.. cuts.Zip([.. slacks]).Skip(outline.Cuts.Count).OrderBy(pair => pair.Second)
            .Skip(2 * SupportSearch.MostCuts(Slice.Dimension)).Select(pair => pair.First)];
        cuts.RemoveAll(loosest.Contains);
        allowances = allowances.Where(pair => !loosest.Contains(pair.Key)).ToDictionary();
    }

    /// <summary>
    /// Proves a lower bound on z·s over the slice, with new cuts where it takes them. See <see cref="SupportSearch.Tighten"/>.
    /// </summary>
    public (double Lower, bool HasMetGoal) Bound(
        ReadOnlySpan<double> z, double? enough, double accuracy, double finest, Func<bool> mayCut)
    {
        (double constant, double[] slope) = Slice.Restrict(z);

        // The last bound carries over, less what the change of z can cost, unless the test has since proved rougher.
        double known = proved is var (cost, lower, roughness) && roughness == boundary.Roughness
            ? lower + outline.Least([.. slope.Zip(cost, (now, then) => now - then)])
            : double.NegativeInfinity;
        var support = new SupportSearch(boundary, cutter, outline, cuts, slope, known);
        try
        {
            bool hasMetGoal = support.Tighten(enough - constant, accuracy, finest, mayCut);
            return (constant + support.Lower, hasMetGoal);
        }
        finally
        {
            // The cuts are worth keeping even if the calls ran out.
            proved = (slope, support.Lower, boundary.Roughness);
            Loosen(support.Centre.Allowances);
            cuts.AddRange([.. support.Centre.Cuts.Except(cuts)]);
        }
    }

    private void Loosen(IEnumerable<KeyValuePair<Cut, double>> wanted)
    {
        foreach ((Cut cut, double allowance) in wanted)
        {
            allowances[cut] = allowance;
        }
    }

    /// <summary>Fits the stencil to the part of the outer model that lies within a depth below a boundary point.</summary>
    private void FitStencil(double[] point, double depth)
    {
        double Slack(Cut cut) => Math.Abs(cut.Slack(point) + cut.ErrorAt(point, boundary.Roughness)) + Math.Min(1, depth);

        stencil = stencil.Fit(cuts, [.. cuts.Select(cut => 1 / Slack(cut))], kernels) ?? stencil;
    }
}
