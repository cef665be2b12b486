using Dikin.Dense;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Sparse;

public class FactorizationTests
{
    [Test]
    public void QuasiDefiniteSystemsAreSolved([Values(1, 7, 60, 400)] int n, [Values(1, 3, 25)] int perColumn, [Values] bool denseTail)
    {
        var random = new Random(n + perColumn);
        SparseMatrix lower = RandomLower(n, perColumn, random);
        sbyte[] signs = [.. Enumerable.Range(0, n).Select(_ => (sbyte)(random.Next(3) == 0 ? -1 : 1))];
        Graph graph = Graph.OfTriangle(lower);
        var structure = new Supernodes(graph, new EliminationTree(graph, MinimumDegree.Order(graph), denseTail ? n / 3 : 0), signs);
        var factor = new SupernodalLdl(structure, DenseKernels.Create());
        double[] x = random.Normals(n), b = new double[n];
        lower.MultiplyAdd(1, x, b);
        lower.TransposeMultiplyAdd(1, x, b);
        for (int j = 0; j < n; j++)
        {
            b[j] += x[j] * (factor.Values[structure.Locate(j, j)] = signs[j] * (1.0 + graph[j].Length));
            for (int at = lower.Starts[j]; at < lower.Starts[j + 1]; at++)
            {
                factor.Values[structure.Locate(lower.Indices[at], j)] = lower.Entries[at];
            }
        }

        Assert.That(factor.Factor());
        factor.Solve(b);

        Assert.That(b, Is.EqualTo(x).Within(1e-11));
    }

    [Test]
    public void ColumnCountsMatchEliminationByHand([Range(0, 9)] int seed)
    {
        var random = new Random(seed);
        Graph graph = Graph.OfTriangle(RandomLower(80, 1 + (seed % 3), random));
        var tree = new EliminationTree(graph, [.. Enumerable.Range(0, graph.Size).OrderBy(_ => random.Next())]);
        HashSet<int>[] neighbours = [.. Enumerable.Range(0, graph.Size).Select(v => graph[v].ToArray().ToHashSet())];

        foreach ((int v, int count) in tree.Order.Zip(tree.Counts))
        {
            Assert.That(count, Is.EqualTo(neighbours[v].Count + 1));
            foreach (int w in neighbours[v])
            {
                neighbours[w].UnionWith(neighbours[v]);
                neighbours[w].ExceptWith([v, w]);
            }
        }
    }

    [Test]
    public void ATreeIsOrderedWithoutFill()
    {
        const int N = 2000;
        var random = new Random(1);
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(N, N, Enumerable.Range(1, N - 1).Select(i => (i, random.Next(i), 1.0))));

        Assert.That(new EliminationTree(graph, MinimumDegree.Order(graph)).Entries, Is.EqualTo((2 * N) - 1));
    }

    [Test]
    public void AGridFillsFarLessThanItsBand()
    {
        const int Side = 60, N = Side * Side;
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(N, N,
            from v in Enumerable.Range(0, N) from w in new[] { v % Side > 0 ? v - 1 : -1, v - Side } where w >= 0 select (v, w, 1.0)));
        int[] order = MinimumDegree.Order(graph);

        Assert.That(order.Order(), Is.EqualTo(Enumerable.Range(0, N)));
        Assert.That(new EliminationTree(graph, order).Entries, Is.LessThan(N * Side / 3));
    }

    private static SparseMatrix RandomLower(int n, int perColumn, Random random) => SparseMatrix.FromTriplets(n, n,
        (from j in Enumerable.Range(0, n - 1) from _ in Enumerable.Range(0, perColumn) select (random.Next(j + 1, n), j))
        .Distinct().Select(at => (at.Item1, at.j, random.Between(-1, 1))));
}
