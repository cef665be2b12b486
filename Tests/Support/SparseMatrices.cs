using Dikin.Cones;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>Semidefinite problems whose data lie on a sparse graph.</summary>
internal static class SparseMatrices
{
    public static readonly string[] Shapes = ["band", "arrow", "tree", "ladder", "pieces"];

    /// <summary>The edges of a graph, with its vertices shuffled.</summary>
    public static (int, int)[] Edges(string shape, int order, Random random)
    {
        int[] name = [.. Enumerable.Range(0, order)];
        random.Shuffle(name);
        IEnumerable<int> Earlier(int i) => shape switch
        {
            "band" => [i - 1, i - 2, i - 3],
            "arrow" => [0, 1, 2],
            "tree" => [random.Next(i)],
            "ladder" => [i % 3 > 0 ? i - 1 : -1, i - 3],
            "expander" => Enumerable.Range(0, i).Where(j => j == i - 1 || random.Next(5) == 0),
            "random" => [random.Next(i), random.Next(i)],
            "grid" => [i % 12 > 0 ? i - 1 : -1, i - 12],
            _ => i % 60 > 3 ? [i - 1, i % 60 > 4 ? i - 2 : -1] : [],
        };
        return [.. from i in Enumerable.Range(1, order - 1) from j in Earlier(i) where j >= 0 && j < i select (name[i], name[j])];
    }

    /// <summary>The cone of a planted problem's matrix, restricted to its pattern.</summary>
    public static ChordalCone ConeOf(Planted planted) =>
        (ChordalCone)PatternRestriction.TryCreate(planted.Problem)!.Reduced.Cones[1];

    /// <summary>A problem with this answer. Bounds that do not bind come before its matrix; b and q take the scales.</summary>
    public static Planted Plant(Status status, string shape, int order, Random random, double bScale = 1, double qScale = 1)
    {
        const int Bounds = 3;
        (int, int)[] edges = Edges(shape, order, random);
        var cone = new SemidefiniteCone(order);
        double[] u = [.. Enumerable.Range(0, order).Select(_ => random.Between(0.5, 2) * (random.Next(2) - 0.5))];
        double[] b = [.. Enumerable.Repeat(100.0, Bounds), .. new double[cone.Dimension]];
        int Row(int i, int j) => Bounds + cone.IndexOf(i, j);

        // Z = uuᵀ, and S sums squares that u makes zero.
        foreach ((int i, int j) in edges)
        {
            b[Row(i, i)] += u[j] * u[j];
            b[Row(j, j)] += u[i] * u[i];
            b[Row(i, j)] -= Math.Sqrt(2) * u[i] * u[j];
        }

        // Without variables on the diagonal, the identity is a certificate as soon as the trace of b is negative.
        List<(int I, int J, double Value)[]> columns = status == Status.PrimalInfeasible ? []
            : [.. Enumerable.Range(0, order).Select(i => new[] { (i, i, -1.0) })];
        int diagonals = columns.Count;
        foreach ((int i, int j) in edges.Where((_, k) => k % 5 == 0))
        {
            columns.Add(diagonals > 0 ? [(i, j, random.Between(1, 2)), (i, i, 1), (j, j, -1)] : [(i, j, 1)]);
        }

        double[] x = random.Normals(columns.Count), q = new double[columns.Count];
        List<(int, int, double)> entries = [.. Enumerable.Range(0, Bounds).Select(k => (k, diagonals + k, 1.0))];
        for (int k = 0; k < columns.Count; k++)
        {
            foreach ((int i, int j, double value) in columns[k])
            {
                entries.Add((Row(i, j), k, value));
                b[Row(i, j)] += value * x[k];
                q[k] -= value * u[i] * u[j] * (i == j ? 1 : Math.Sqrt(2));
            }
        }

        double trace = Enumerable.Range(0, order).Sum(i => b[Row(i, i)]);
        for (int i = 0; i < order && status == Status.PrimalInfeasible; i++)
        {
            b[Row(i, i)] -= 1.1 * trace / order;
        }

        q[0] = status == Status.DualInfeasible ? -1 : q[0];
        var problem = new Problem(
            q.Times(qScale), SparseMatrix.FromTriplets(b.Length, q.Length, entries), b.Times(bScale),
            [new NonnegativeCone(Bounds), cone]);
        return new Planted(problem, status, q.Dot(x) * qScale * bScale);
    }
}
