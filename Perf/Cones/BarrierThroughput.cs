using BenchmarkDotNet.Attributes;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Perf.Cones;

/// <summary>The problem of projecting a point onto a cone that is known by one barrier, solved again and again.</summary>
[MemoryDiagnoser]
public class BarrierThroughput
{
    private static readonly Dictionary<string, Cone> Cones = new()
    {
        ["l-infinity 10"] = new InfinityNormCone(10),
        ["l1 10"] = new OneNormCone(10),
        ["l1 32"] = new OneNormCone(32),
        ["second-order 10"] = new SecondOrderCone(10),
        ["PSD 6x6"] = new SemidefiniteCone(6),
        ["exponential"] = new ExponentialCone(),
    };

    private ReusableSolver builtIn = null!, full = null!, bare = null!;

    public static IEnumerable<string> Names => Cones.Keys;

    [ParamsSource(nameof(Names))]
    public string Cone { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        Cone cone = Cones[Cone];
        ConeBarrier barrier =
            (cone.ByBarrier() as BarrierCone)?.Barrier ?? new InfinityNormBarrier(cone.Dimension);
        (builtIn, full, bare) = (SolverFor(cone), SolverFor(Through(barrier)), SolverFor(Through(new Bare(barrier))));

        Cone Through(ConeBarrier own) => cone is InfinityNormCone ? BarrierCone.Of(own) : BarrierCone.DualOf(own);
    }

    /// <summary>The built-in cone, with its own scaling if it has one.</summary>
    [Benchmark(Baseline = true)]
    public Solution BuiltIn() => builtIn.Solve();

    /// <summary>As a user's barrier with the optional members that the built-in one has.</summary>
    [Benchmark]
    public Solution FullBarrier() => full.Solve();

    /// <summary>As a user's barrier with only a gradient, a Hessian and an interior test.</summary>
    [Benchmark]
    public Solution BareBarrier() => bare.Solve();

    private ReusableSolver SolverFor(Cone cone)
    {
        var solver = new ReusableSolver(Projection.Onto(cone));
        return solver.Solve().Status == Status.Optimal
            ? solver
            : throw new InvalidOperationException($"The {Cone} problem was not solved.");
    }

    private sealed class Bare(ConeBarrier inner) : ConeBarrier(inner.Dimension, inner.Degree)
    {
        public override void InteriorPoint(Span<double> x) => inner.InteriorPoint(x);

        public override bool IsInterior(ReadOnlySpan<double> x) => inner.IsInterior(x);

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => inner.Gradient(x, gradient);

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian) => inner.Hessian(x, hessian);
    }
}
