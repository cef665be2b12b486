using BenchmarkDotNet.Attributes;
using Dikin.PathFollowing;
using Dikin.Saddle;
using Dikin.Tests.Support;

namespace Dikin.Perf.Saddle;

/// <summary>A random n by n matrix game, by the general saddle-point solver and as a linear program.</summary>
public class MatrixGames
{
    private double[,] payoff = new double[0, 0];

    [Params(10, 50, 200)]
    public int N { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        payoff = SaddleCases.Fill(N, N, (_, _) => random.Normal());
    }

    [Benchmark(Baseline = true)]
    public void SaddlePoint() =>
        SaddleSolver.Solve(QuadraticSaddleFunction.Bilinear(payoff), SaddleDomain.Simplex(N), SaddleDomain.Simplex(N))
            .Status.RequireOptimal();

    [Benchmark]
    public void LinearProgram() => Solver.Solve(SaddleCases.GameAsLinearProgram(payoff)).Status.RequireOptimal();
}
