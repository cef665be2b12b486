using Dikin.Dense;
using Dikin.Sampling;
using Dikin.Tests.Support;

namespace Dikin.Tests.Sampling;

/// <summary>On the cross-polytope ‖x‖₁ ≤ 1, whose kinks are the coordinate planes and whose vertices are ±eᵢ.</summary>
public class CutTests
{
    private const int N = 4;

    private static readonly double[][] Vertices =
        [.. from i in Enumerable.Range(0, N) from sign in (int[])[-1, 1] select Unit(i).Times(sign)];

    [Test]
    public void ACutAtAKinkIsWrongButStaysWithinItsOwnError()
    {
        int wrong = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            Cut cut = AtKink(NewBoundary(), seed);
            Assert.That(Vertices.Select(vertex => cut.Slack(vertex) + cut.ErrorAt(vertex, 1)), Is.All.GreaterThanOrEqualTo(0));
            wrong += Vertices.Min(vertex => cut.Slack(vertex)) < -0.01 ? 1 : 0;
        }

        Assert.That(wrong, Is.GreaterThan(10));
    }

    [Test]
    public void WrongCutsProveNoFalseBound([Range(0, 9)] int seed, [Values] bool mayCut)
    {
        Boundary boundary = NewBoundary();
        Outline outline = Outline.Survey(boundary.Slice, Chords.Through(boundary.Slice, new double[N]))!;
        Cut[] wrong = [.. Enumerable.Range(0, 40).Select(k => AtKink(boundary, (40 * seed) + k))];

        // The cost is least at the vertex that a wrong cut hides best.
        double[] hidden = Vertices.MinBy(vertex => wrong.Min(cut => cut.Slack(vertex)))!;
        double[] cost = hidden.Times(-1).Plus(0.1, new Random(seed).Normals(N));
        double least = Vertices.Min(vertex => vertex.Dot(cost));
        Assume.That(wrong.Min(cut => cut.Slack(hidden)), Is.LessThan(-0.01));

        var cutter = new Cutter(boundary, new RandomStream(1));
        var support = new SupportSearch(boundary, cutter, outline, [.. outline.Cuts, .. wrong], cost, double.NegativeInfinity);
        bool hasMetGoal = support.Tighten(enough: null, accuracy: 1e-9, finest: 1e-9, () => mayCut);
        Assert.That(support.Lower, Is.LessThanOrEqualTo(least));
        Assert.That(!mayCut || (hasMetGoal && support.Lower > least - 2e-9));
    }

    [Test]
    public void TheCutterStepsOffAKink()
    {
        Boundary boundary = NewBoundary();
        Crossing crossing = boundary.Cross([0.5, 0.5, 0, 0], new RaySearch(0, 0.1, 0.01))!;
        Cut cut = new Cutter(boundary, new RandomStream(0)).At(crossing, Metric.WithRadii([1, 1, 1, 1]), bits: 20, known: [])!;
        Assert.That(cut.Normal.Select(Math.Abs), Is.All.EqualTo(1).Within(1e-4));
    }

    [Test]
    public void AKnownFacetSavesCallsAndAWrongGuessDoesNoHarm([Values(1.0, -1.0)] double side)
    {
        const int Large = 20;
        int calls = 0;
        var test = new PointwiseTest<DelegateTest>(new(x => x.ToArray().Sum(Math.Abs) <= 1));
        var slice = Slice.OfSet(test, Large, count => calls += count);
        var boundary = new Boundary(slice, new double[Large], [new double[Large]]);
        double[] target = new Random(0).Normals(Large), normal = [.. target.Select(entry => (double)Math.Sign(entry))];
        int Calls(double[] guess)
        {
            calls = 0;
            Crossing crossing = boundary.Cross(target, new RaySearch(0, 1, 0.01))!;
            Cut cut = new Cutter(boundary, new RandomStream(0))
                .At(crossing, Metric.WithRadii([.. normal.Select(_ => 1.0)]), bits: 20, [new Cut(guess, 1, 0)])!;
            Assert.That(cut.Normal, Is.EqualTo(normal).Within(1e-5));
            return calls;
        }

        Assert.That(Calls(normal.Times(3 * side)), Is.LessThan(Calls(new Random(1).Normals(Large)) / 2));
    }

    private static double[] Unit(int i) => [.. Enumerable.Range(0, N).Select(k => k == i ? 1.0 : 0)];

    private static Boundary NewBoundary() => new(
        Slice.OfSet(new PointwiseTest<DelegateTest>(new(x => x.ToArray().Sum(Math.Abs) <= 1)), N, _ => { }),
        new double[N],
        [new double[N]]);

    /// <summary>Differences along tilted axes, with steps that reach across two kinks.</summary>
    private static Cut AtKink(Boundary boundary, int seed)
    {
        var random = new Random(seed);
        Cut[] tilted = [.. Enumerable.Range(0, 2 * N).Select(_ => new Cut(random.Normals(N), 1, 0))];
        Metric metric = Metric.WithRadii([1, 1, 1, 1]).Fit(tilted, [.. tilted.Select(_ => 1.0)], DenseKernels.Create())!;
        double[] target = [.. random.Normals(N).Select((entry, i) => (i + seed) % N < 2 ? entry : 1e-8 * entry)];
        Crossing crossing = boundary.Cross(target, new RaySearch(0, 1, 0.01))!;
        var differences = new Differences(boundary, metric, crossing, known: [], new RandomStream((ulong)seed));
        Assert.That(differences.Measure([0, 1, 2, 3], [1e-6, 1e-6, 1e-6, 1e-6], slope: 1, noise: 2e-16, precision: 0));
        Assert.That(differences.IsStraight, Is.False);
        return differences.ToCut();
    }
}
