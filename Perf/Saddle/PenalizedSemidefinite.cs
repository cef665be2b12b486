using BenchmarkDotNet.Attributes;
using Dikin.Applications;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Perf.Saddle;

/// <summary>A dense semidefinite program with a quadratic cost, of order n in 2n variables, from an infeasible start.</summary>
public class PenalizedSemidefinite
{
    private Problem? problem;

    [Params(10, 25, 50)]
    public int N { get; set; }

    [GlobalSetup]
    public void Draw() => problem = new Random(1).QuadraticSemidefinite(2 * N, N, 4 * N);

    [Benchmark(Baseline = true)]
    public void Penalty() => ExteriorPenalty.Solve(problem!).Solution.Status.RequireOptimal();

    [Benchmark]
    public void Conic() => Solver.Solve(problem!).Status.RequireOptimal();
}
