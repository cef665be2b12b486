using BenchmarkDotNet.Attributes;
using Dikin.Applications;
using Dikin.Tests.Support;

namespace Dikin.Perf.Saddle;

/// <summary>
/// Robust portfolios: long only with a covariance of full rank, and short positions with one of rank n/5, where the cone binds.
/// </summary>
public class RobustPortfolios
{
    private RobustQuadraticProgram? longOnly, withShorts;

    [Params(20, 50, 100)]
    public int Assets { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        longOnly = RobustCase.Portfolio(new Random(7), Assets, 2 * Assets, 0.1, 0).Program;
        withShorts = RobustCase.Portfolio(new Random(7), Assets, Assets / 5, 0.1, 0.5).Program;
    }

    [Benchmark]
    public void LongOnly() => longOnly!.Solve().Status.RequireOptimal();

    [Benchmark]
    public void WithShorts() => withShorts!.Solve().Status.RequireOptimal();
}
