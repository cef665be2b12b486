using BenchmarkDotNet.Attributes;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Perf.Cones;

/// <summary>Each cone with a scaling of its own, on the problem of projecting a point onto it.</summary>
public class ExactThroughput
{
    private static readonly Dictionary<string, Cone> Cones = new()
    {
        ["orthant 10"] = new NonnegativeCone(10),
        ["second-order 3"] = new SecondOrderCone(3),
        ["second-order 10"] = new SecondOrderCone(10),
        ["PSD 3x3"] = new SemidefiniteCone(3),
        ["PSD 10x10"] = new SemidefiniteCone(10),
        ["exponential"] = new ExponentialCone(),
        ["power"] = new PowerCone([0.3, 0.7]),
    };

    private Problem problem = null!;
    private Embedding embedding = null!;
    private MehrotraStepper stepper = null!;
    private Iterate second = null!;

    public static IEnumerable<string> Names => Cones.Keys;

    [ParamsSource(nameof(Names))]
    public string Cone { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        problem = Projection.Onto(Cones[Cone]);
        embedding = new Embedding(problem, new ConeContext(DenseKernels.Create()));
        var system = new NewtonSystem(embedding);
        system.Kkt.Load();
        stepper = new MehrotraStepper(embedding, system);
        if (!stepper.Start() || stepper.Step() == 0 || Solve().Status != Status.Optimal)
        {
            throw new InvalidOperationException($"The {Cone} problem was not solved.");
        }

        second = embedding.NewIterate();
        second.CopyFrom(embedding.Point);
    }

    /// <summary>The barrier's gradient and scaling at one iterate.</summary>
    [Benchmark]
    public bool Barrier() => embedding.Blocks[0].Update(second.S, second.Z, 1);

    /// <summary>The second iteration, with the update that returns to its start.</summary>
    [Benchmark]
    public double Iteration()
    {
        embedding.Point.CopyFrom(second);
        return embedding.Update() ? stepper.Step() : 0;
    }

    [Benchmark]
    public Solution Solve() => Solver.Solve(problem);
}
