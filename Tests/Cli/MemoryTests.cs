using Dikin.Applications;

namespace Dikin.Tests.Cli;

/// <summary>
/// Problems past the memory at hand: in the tool under a small limit, and in the library at sizes that fit nowhere.
/// </summary>
public class MemoryTests
{
    private const int Limit = 128;

    [Test]
    public void ALargeSemidefiniteBlockIsRefusedByName()
    {
        // With so many scattered entries, any chordal pattern is nearly full.
        var random = new Random(1);
        string file = Tridiagonal(1500, coupled: true) + string.Concat(
            from i in Enumerable.Range(1, 1498)
            from j in Enumerable.Range(i + 2, 1499 - i)
            where random.Next(40) == 0
            select $"0 1 {i} {j} 1\n");
        ToolRun.WithMemory(Limit, file, "solve", "-", "-q").AssertRefused("a semidefinite cone of order 1500, needs at least");
    }

    [Test]
    public void ABlockThatPresolveSplitsIsNotRefused([Values] bool coupled) =>
        Assert.That(ToolRun.WithMemory(Limit, Tridiagonal(1500, coupled), "solve", "-", "-q").Output, Does.Contain("optimal"));

    [Test]
    public void ASchurComplementPastTheLimitIsRefused()
    {
        // One variable for each of 7140 entries off the diagonal, and a dense matrix of that order.
        const int Order = 120;
        string[] places =
            [.. Enumerable.Range(1, Order).SelectMany(i => Enumerable.Range(i + 1, Order - i).Select(j => $"{i} {j}"))];
        string file = $"{places.Length}\n1\n{Order}\n{string.Join(' ', places.Select(_ => 1))}\n"
            + string.Concat(Enumerable.Range(1, Order).Select(i => $"0 1 {i} {i} -1\n"))
            + string.Concat(
                places.Select((place, k) => $"{k + 1} 1 {place} 1\n{k + 1} 1 {(k % Order) + 1} {(k % Order) + 1} 0.5\n"
                + (k + 1 < places.Length ? $"{k + 1} 1 {places[k + 1]} 0.25\n" : "")));
        ToolRun.WithMemory(Limit, file, "solve", "-", "-q").AssertRefused("The factor of the Newton system needs at least");
    }

    [Test]
    public void SampledConesAreRefusedForTheirClouds()
    {
        const string TwoCones = "VER\n3\nOBJSENSE\nMIN\nVAR\n600 2\nQ 300\nQ 300\nOBJACOORD\n2\n0 1\n300 1\n";
        ToolRun.WithMemory(Limit, TwoCones, "solve", "-", "-q", "--barrier", "sampled")
            .AssertRefused("with a sampled cone of dimension 300, needs at least");
    }

    [Test]
    public void ABarriersHessianIsRefused() =>
        ToolRun.WithMemory(Limit, Tridiagonal(95, coupled: true), "solve", "-", "-q", "--method", "short-step")
            .AssertRefused("A barrier's Hessian needs at least 159 MiB");

    [Test]
    public void TheApplicationsAreRefusedBeforeTheirDenseSystemsAreAllocated()
    {
        var returns = new double[2, 1_000_000];
        AssertRefusedEarly(() => ReturnIntervals.FromBootstrap(returns), "1000000 assets");
        AssertRefusedEarly(
            () => MaxCut.Solve(
                200_000, [.. Enumerable.Range(1, 199_999).Select(v => (v - 1, v, 1.0))], new() { Route = Route.InteriorPoint }),
            "interior-point route");
    }

    private static void AssertRefusedEarly(Action work, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(
            work, Throws.TypeOf<InsufficientMemoryException>().With.Message.Contains(cause).And.Message.Contains("may use only"));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(200 << 20));
    }

    /// <summary>The least t for which tI minus a tridiagonal, or else a diagonal, matrix is semidefinite.</summary>
    private static string Tridiagonal(int order, bool coupled) => $"1\n1\n{order}\n1\n" + string.Concat(
        Enumerable.Range(1, order).Select(i => $"1 1 {i} {i} 1\n0 1 {i} {(coupled && i < order ? i + 1 : i)} 1\n"));
}
