using Dikin.Cones;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Sparse;

/// <summary>The pattern of a presolved problem's Newton system, with seeded values and a dominant diagonal.</summary>
internal sealed class NewtonMatrix
{
    public NewtonMatrix(Problem problem)
    {
        problem = Reductions.For(problem) is [.., Reduction last] ? last.Reduced : problem;
        problem = Lowering.TryCreate(problem)?.Reduced ?? problem;
        Layout = new KktLayout(problem, new Embedding(problem, new ConeContext(DenseKernels.Create())).Blocks);
        Graph = Layout.ToGraph(withCliques: true);
    }

    public KktLayout Layout { get; }

    public Graph Graph { get; }

    /// <summary>The lower triangle, with unknown v at position[v] and the given sign on the diagonal.</summary>
    public SparseMatrix Lower(int[] position, Func<int, int> sign)
    {
        var random = new Random(1);
        var entries = new TripletList();
        for (int v = 0; v < Graph.Size; v++)
        {
            entries.Add(position[v], position[v], sign(v) * (1.0 + Graph[v].Length));
            foreach (int w in Graph[v])
            {
                if (position[w] > position[v])
                {
                    entries.Add(position[w], position[v], random.NextDouble() - 0.5);
                }
            }
        }

        return entries.ToMatrix(Graph.Size, Graph.Size);
    }
}
