using BenchmarkDotNet.Attributes;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.Perf.Sampling;

/// <summary>Each built-in cone through its membership test alone, on the problem of projecting a point onto it.</summary>
public class SampledThroughput
{
    private static readonly Dictionary<string, Cone> Cones = new()
    {
        ["second-order 3"] = new SecondOrderCone(3),
        ["second-order 10"] = new SecondOrderCone(10),
        ["rotated 4"] = new RotatedSecondOrderCone(4),
        ["PSD 3x3"] = new SemidefiniteCone(3),
        ["PSD 4x4"] = new SemidefiniteCone(4),
        ["exponential"] = new ExponentialCone(),
        ["dual exponential"] = new DualExponentialCone(),
        ["power"] = new PowerCone([0.3, 0.7]),
        ["dual power"] = new DualPowerCone([0.3, 0.7]),
    };

    private readonly Settings settings = new() { Tolerance = 1e-7, SampledBarrier = true };
    private Problem problem = null!;
    private Cloud cloud = null!;
    private Embedding embedding = null!;
    private CurveStepper stepper = null!;
    private double[] z = [];

    public static IEnumerable<string> Names => Cones.Keys;

    [ParamsSource(nameof(Names))]
    public string Cone { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var cone = (MembershipCone)SampledCones.ByMembership(Cones[Cone]);
        int n = cone.Dimension;
        problem = Projection.Onto(cone);
        z = cone.DualInterior.ToArray();
        cloud = new Cloud(new Oracle(cone.Test, n), () => false);
        embedding = new Embedding(problem, new ConeContext(DenseKernels.Create()));
        var system = new NewtonSystem(embedding);
        system.Kkt.Load();
        stepper = new CurveStepper(embedding, system);
        if (!cloud.Start(z, cone.Interior) || !stepper.Start() || Solve().Status != Status.Optimal)
        {
            throw new InvalidOperationException($"The {Cone} problem was not solved.");
        }
    }

    /// <summary>The gradient and Hessian from a fresh walk: reweighting, resampling, the walk and the sums.</summary>
    [Benchmark]
    public bool Barrier() => cloud.Follow(z);

    /// <summary>One step along the path; the new start at the end of each path is shared among its steps.</summary>
    [Benchmark]
    public bool Iteration() => embedding.Mu > 1e-8 ? stepper.Step() > 0 : stepper.Start();

    [Benchmark]
    public Solution Solve() => Solver.Solve(problem, settings);
}
