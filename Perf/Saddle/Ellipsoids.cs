using BenchmarkDotNet.Attributes;
using Dikin.Applications;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Perf.Saddle;

/// <summary>The largest ellipsoid in a random polytope of 10n facets, as a saddle point and as a conic program.</summary>
public class Ellipsoids
{
    private double[,] a = new double[0, 0];
    private double[] b = [];
    private Problem? conic;

    [Params(10, 25, 50)]
    public int N { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        (a, b) = new Random(1).Polytope(N, 10 * N);
        conic = SaddleCases.EllipsoidAsConicProgram(a, b);
    }

    [Benchmark(Baseline = true)]
    public void SaddlePoint() => InscribedEllipsoid.Solve(a, b).Status.RequireOptimal();

    [Benchmark]
    public void Conic() => Solver.Solve(conic!).Status.RequireOptimal();
}
