using Dikin.Dense;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Sparse;

public class FactorizationTests
{
    [Test]
    public void QuasiDefiniteSystemsAreSolved(
        [Values(1, 7, 60, 400, 1500)] int n, [Values(1, 3, 25)] int perColumn, [Values] bool denseTail)
    {
        var random = new Random(n + perColumn);
        SparseMatrix lower = RandomLower(n, perColumn, random);
        sbyte[] signs = [.. Enumerable.Range(0, n).Select(_ => (sbyte)(random.Next(3) == 0 ? -1 : 1))];
        Graph graph = Graph.OfTriangle(lower);
        var structure =
            new Supernodes(graph, new EliminationTree(graph, MinimumDegree.Order(graph), denseTail ? n / 3 : 0), signs);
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
        Graph graph =
            Graph.OfTriangle(SparseMatrix.FromTriplets(N, N, Enumerable.Range(1, N - 1).Select(i => (i, random.Next(i), 1.0))));

        Assert.That(new EliminationTree(graph, MinimumDegree.Order(graph)).Entries, Is.EqualTo((2 * N) - 1));
    }

    [Test]
    public void AGridFillsFarLessThanItsBand()
    {
        const int Side = 60, N = Side * Side;
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(N, N,
            from v in Enumerable.Range(0, N)
            from w in new[] { v % Side > 0 ? v - 1 : -1, v - Side }
            where w >= 0
            select (v, w, 1.0)));
        int[] order = MinimumDegree.Order(graph);

        Assert.That(order.Order(), Is.EqualTo(Enumerable.Range(0, N)));
        Assert.That(new EliminationTree(graph, order).Entries, Is.LessThan(N * Side / 3));
    }

    [Test]
    public void EveryOrderIsAPermutation([Range(0, 19)] int seed)
    {
        // Dense vertices, lone ones, twins and separate parts, with enough edges to make the pool of lists fill up.
        var random = new Random(seed);
        int n = random.Next(1, 700), part = random.Next(1, n + 1);
        var edges = new EdgeList(n, 0);
        for (int k = random.Next(8 * n); k > 0; k--)
        {
            int v = k % 5 == 0 && seed % 2 == 0 ? 0 : random.Next(n), w = Math.Min(n - 1, (v / part * part) + random.Next(part));
            foreach (int twin in new[] { w, w ^ (seed % 3 == 0 ? 1 : 0) }.Where(twin => twin != v && twin < n))
            {
                edges.Add(v, twin);
            }
        }

        Graph graph = edges.ToGraph(mayRepeat: true);

        Assert.That(Enumerable.Range(0, n).All(v => graph[v].ToArray().Distinct().Count() == graph[v].Length));
        Assert.That(MinimumDegree.Order(graph).Order(), Is.EqualTo(Enumerable.Range(0, n)));
        Assert.That(MinimumDegree.Order(graph, n, n / 2).Order(), Is.EqualTo(Enumerable.Range(0, n / 2)));
        Assert.That(NestedDissection.Order(graph).Order(), Is.EqualTo(Enumerable.Range(0, n)));
    }

    [Test]
    public void CliquesKeptAsElementsStillGiveAnOrderWithoutFill()
    {
        // Each of the first vertices joins a window of a line, which leaves an interval graph.
        const int Windows = 40, Length = 12, Line = (5 * Windows) + Length - 5;
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(Windows + Line, Windows + Line,
            from k in Enumerable.Range(0, Windows) from i in Enumerable.Range(5 * k, Length) select (Windows + i, k, 1.0)));
        bool[] first = [.. Enumerable.Range(0, graph.Size).Select(v => v < Windows)];
        Graph expanded = graph.Eliminate(first, out _), withElements = graph.Eliminate(first, out _, longest: Length - 1);

        Assert.That(withElements.Links, Is.EqualTo(graph.Links));
        Assert.That(
            new EliminationTree(expanded, MinimumDegree.Order(withElements, Line, Line)).Entries,
            Is.EqualTo(Line + (expanded.Links / 2)));
    }

    [Test]
    public void ASeparatorCutsACubeAboutAsWellAsAPlane()
    {
        Graph cube = Cube(14);
        byte[] sides = Separator.Find(cube, new Random(1));

        Assert.That(Enumerable.Range(0, cube.Size).All(v => sides[v] != 0 || cube[v].ToArray().All(w => sides[w] != 1)));
        Assert.That(sides.Count(side => side == Separator.Between), Is.LessThanOrEqualTo(1.1 * 14 * 14));
        Assert.That(Math.Min(sides.Count(side => side == 0), sides.Count(side => side == 1)), Is.GreaterThan(0.3 * cube.Size));
    }

    [Test]
    public void DissectionBeatsMinimumDegreeOnACube()
    {
        Graph cube = Cube(30);

        Assert.That(
            new EliminationTree(cube, NestedDissection.Order(cube)).Flops,
            Is.LessThan(0.9 * new EliminationTree(cube, MinimumDegree.Order(cube)).Flops));
    }

    [Test]
    public void ALostPivotIsReplacedAndANaNIsRefused([Values(3, 18, 60)] int n, [Values(1, -1)] int sign)
    {
        // The last pivot is in a short column, in a narrow panel or in a wide one.
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(n, n,
            from j in Enumerable.Range(0, n) from i in Enumerable.Range(0, j) select (j, i, 1.0)));
        var tree = new EliminationTree(graph, [.. Enumerable.Range(0, n)]);
        sbyte[] signs = [.. Enumerable.Range(0, n).Select(j => (sbyte)(n == 18 && j < n - 2 ? -sign : sign))];
        var structure = new Supernodes(graph, tree, signs);
        var factor = new SupernodalLdl(structure, DenseKernels.Create());

        Assert.That((Factor(last: 2 * n), factor.ReplacedPivots), Is.EqualTo((true, 0)));
        Assert.That((Factor(last: -2 * n), factor.ReplacedPivots), Is.EqualTo((true, 1)));
        Assert.That(Factor(last: double.NaN), Is.False);

        bool Factor(double last)
        {
            Array.Clear(factor.Values);
            for (int j = 0; j < n; j++)
            {
                for (int i = j; i < n; i++)
                {
                    factor.Values[structure.Locate(i, j)] = i != j ? 1 : signs[j] * (j < n - 1 ? 2 * n : last);
                }
            }

            return factor.Factor();
        }
    }

    [Test]
    public void LostPivotsDoNotMagnifyTheErrorsThatLostThem([Values(12, 60)] int n)
    {
        // A matrix of rank one, with errors far above the rounding that the floors allow for.
        var random = new Random(n);
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(n, n,
            from j in Enumerable.Range(0, n) from i in Enumerable.Range(0, j) select (j, i, 1.0)));
        var structure = new Supernodes(
            graph, new EliminationTree(graph, [.. Enumerable.Range(0, n)]), [.. Enumerable.Repeat((sbyte)1, n)]);
        var factor = new SupernodalLdl(structure, DenseKernels.Create());
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                factor.Values[structure.Locate(i, j)] = 1 + (1e-12 * (i == j && j > 0 ? -4 : random.Between(-1, 1)));
            }
        }

        double[] x = [.. Enumerable.Repeat(1.0, n)];
        Assert.That(factor.Factor());
        factor.Solve(x);

        Assert.That(factor.ReplacedPivots, Is.Positive);
        Assert.That(x.Sum(), Is.EqualTo(1).Within(1e-9));
    }

    [Test]
    public void ThreadsChangeNoBit([Values(0, 300)] int denseTail, [Values] bool isDissected)
    {
        Graph cube = Cube(18);
        int[] order = isDissected ? NestedDissection.Order(cube) : MinimumDegree.Order(cube);
        (Supernodes structure, double[] matrix, double[] sums) = Dominant(cube, new EliminationTree(cube, order, denseTail));

        double[] alone = Solve(threads: 1);

        Assert.That(Subtrees.Share(structure, 2).Shares, Has.Length.EqualTo(2).And.None.Empty);
        Assert.That(Subtrees.Halve(structure).Second, Is.Not.Empty);
        Assert.That(structure.Nodes.Any(node => PanelSolver.SharedEntries(node) > 0));
        Assert.That(alone, Has.All.EqualTo(1).Within(1e-12));
        Assert.That(Solve(threads: 2).SequenceEqual(alone));
        Assert.That(Solve(threads: 3).SequenceEqual(alone));

        double[] Solve(int threads)
        {
            var kernels = DenseKernels.Create(Backend.Managed, threads);
            using Passes.Loan loan = Passes.On(kernels.Team);
            var factor = new SupernodalLdl(structure, kernels);
            matrix.CopyTo(factor.Values, 0);
            Assert.That(factor.Factor());
            factor.Solve([.. sums]);
            double[] x = [.. sums];
            factor.Solve(x);
            return x;
        }
    }

    [Test]
    public void HalvesOfTheShortColumnsAddUpInThePanelsThatBothReach([Values(1, 2)] int threads)
    {
        // Chains of three short columns, each of which also reaches three of a few common rows.
        const int Short = 9000, Common = 40, N = Short + Common;
        var random = new Random(1);
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(N, N,
            from v in Enumerable.Range(0, Short)
            from w in Enumerable.Range(0, 3).Select(_ => Short + random.Next(Common)).Append(v % 3 < 2 ? v + 1 : Short).Distinct()
            select (w, v, 1.0)));
        (Supernodes structure, double[] matrix, double[] sums) =
            Dominant(graph, new EliminationTree(graph, [.. Enumerable.Range(0, N)]));
        var kernels = DenseKernels.Create(Backend.Managed, threads);
        using Passes.Loan loan = Passes.On(kernels.Team);
        var factor = new SupernodalLdl(structure, kernels);

        Assert.That(structure.SecondHalf, Is.InRange(Short / 3, 2 * Short / 3));
        for (int round = 0; round < 2; round++)
        {
            double[] x = [.. sums];
            matrix.CopyTo(factor.Values, 0);
            Assert.That(factor.Factor());
            factor.Solve(x);
            Assert.That(x, Has.All.EqualTo(1).Within(1e-11));
        }
    }

    [Test]
    public void ClearingALargeFactorCanBeAbandoned()
    {
        const int N = 2500;
        Graph graph = Graph.OfTriangle(SparseMatrix.Zero(N, N));
        var tree = new EliminationTree(graph, [.. Enumerable.Range(0, N)], denseTail: N);
        var factor = new SupernodalLdl(new Supernodes(graph, tree, [.. Enumerable.Repeat<sbyte>(1, N)]), DenseKernels.Create());
        Array.Fill(factor.Values, 1);
        bool Clear()
        {
            factor.Clear();
            return true;
        }

        Assert.That((Interruption.Run(Clear, () => true), factor.Values[^1]), Is.EqualTo((false, 1.0)));
        Assert.That((Clear(), factor.Values.AsSpan().ContainsAnyExcept(0.0)), Is.EqualTo((true, false)));
    }

    [Test]
    public void AnAbandonedFactorizationLeavesNothingToTheNext()
    {
        // Many leaves that each reach half of a dense block, so that they update it in batches.
        const int Leaves = 1500, Block = 400, N = Leaves + Block;
        var random = new Random(1);
        Graph graph = Graph.OfTriangle(SparseMatrix.FromTriplets(N, N,
            from v in Enumerable.Range(0, Leaves)
            from w in Enumerable.Range(Leaves, Block)
            where random.Next(2) == 0
            select (w, v, 1.0)));
        (Supernodes structure, double[] matrix, double[] x) =
            Dominant(graph, new EliminationTree(graph, [.. Enumerable.Range(0, N)], Block));
        var factor = new SupernodalLdl(structure, DenseKernels.Create());
        matrix.CopyTo(factor.Values, 0);
        Assert.That(Interruption.Run(() => factor.Factor(), () => true), Is.False);

        matrix.CopyTo(factor.Values, 0);
        Assert.That(factor.Factor());
        factor.Solve(x);

        Assert.That(x, Has.All.EqualTo(1).Within(1e-11));
    }

    /// <summary>A quasi-definite matrix with ones off its dominant diagonal, in the factor's storage, and its row sums.</summary>
    private static (Supernodes Structure, double[] Matrix, double[] Sums) Dominant(Graph graph, EliminationTree tree)
    {
        sbyte[] signs = [.. Enumerable.Range(0, graph.Size).Select(v => (sbyte)(v % 5 == 0 && graph[v].Length < 7 ? -1 : 1))];
        var structure = new Supernodes(graph, tree, signs);
        var matrix = new double[structure.StorageLength];
        for (int v = 0; v < graph.Size; v++)
        {
            int[] column = [v, .. graph[v].ToArray().Where(w => w > v)];
            structure.AddColumn(column, [.. column.Select(w => w == v ? Diagonal(v) : 1)], matrix);
        }

        return (structure, matrix, [.. Enumerable.Range(0, graph.Size).Select(v => Diagonal(v) + graph[v].Length)]);

        double Diagonal(int v) => (graph[v].Length + 1.0) * signs[v];
    }

    private static Graph Cube(int side) => Graph.OfTriangle(SparseMatrix.FromTriplets(side * side * side, side * side * side,
        from v in Enumerable.Range(0, side * side * side)
        from step in new[] { 1, side, side * side }
        where v / step % side > 0
        select (v, v - step, 1.0)));

    private static SparseMatrix RandomLower(int n, int perColumn, Random random) => SparseMatrix.FromTriplets(n, n,
        (from j in Enumerable.Range(0, n - 1) from _ in Enumerable.Range(0, perColumn) select (random.Next(j + 1, n), j))
        .Distinct().Select(at => (at.Item1, at.j, random.Between(-1, 1))));
}
