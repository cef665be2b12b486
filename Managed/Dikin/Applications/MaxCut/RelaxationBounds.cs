using Dikin.Dense;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>The best unit vectors so far, and the best y for which a sparse Cholesky factor has shown Diag(y) ⪰ A.</summary>
internal sealed class RelaxationBounds
{
    private readonly SparseMatrix a;
    private readonly RouteRun run;
    private readonly double largest;
    private (Supernodes Structure, SupernodalLdl Factor)? cholesky;
    private double value = double.NegativeInfinity, bound;

    public RelaxationBounds(SparseMatrix a, RouteRun run)
    {
        this.a = a;
        this.run = run;
        largest = Dense.Vectors.MaxAbs(a.Entries);

        // Diagonal dominance gives a first bound without a factor.
        Diagonal = new double[a.Rows];
        for (int j = 0; j < a.Rows; j++)
        {
            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                Diagonal[j] += a.Indices[p] == j ? a.Entries[p] : Math.Abs(a.Entries[p]);
            }
        }

        bound = Diagonal.Sum();
        OfferVectors(Vectors = new UnitVectors(1, a.Rows));
    }

    public UnitVectors Vectors { get; private set; }

    public double[] Diagonal { get; private set; }

    public Bracket Bracket => Bracket.Relative(value, bound, largest);

    /// <summary>Normalizes the vectors, keeps them if they are the best, and returns their row values.</summary>
    public double[] OfferVectors(UnitVectors vectors)
    {
        vectors.Normalize();
        double[] rows = vectors.RowValues(a);
        if (rows.Sum() is double total && total > value)
        {
            value = total;
            Vectors = Vectors.Rank == vectors.Rank ? Vectors : new UnitVectors(vectors.Rank, a.Rows);
            vectors.Data.CopyTo(Vectors.Data, 0);
        }

        return rows;
    }

    /// <summary>Certifies a y that is feasible but for small errors, raising it as little as a short search allows.</summary>
    public void OfferDiagonal(double[] y)
    {
        double shift = 1e-12 * largest;
        while (y.Sum() + (shift * y.Length) < bound && !TryDiagonal(y, shift))
        {
            shift *= 30;
        }
    }

    /// <summary>Keeps y + shift if it lowers the bound and Diag(y + shift) - A has a Cholesky factor.</summary>
    public bool TryDiagonal(double[] y, double shift)
    {
        // The factor is exact for a matrix that differs by rounding, which this margin covers.
        double margin = 4e-15 * Math.Sqrt(y.Length) * (largest + Dense.Vectors.MaxAbs(y));
        double[] raised = Array.ConvertAll(y, entry => entry + shift + margin);
        if (!(raised.Sum() < bound))
        {
            return false;
        }

        (Supernodes structure, SupernodalLdl factor) = cholesky ??= Analyze();
        Array.Clear(factor.Values);
        for (int j = 0; j < a.Rows; j++)
        {
            factor.Values[structure.Locate(j, j)] = y[j] + shift;
            for (int p = a.Starts[j]; p < a.Starts[j + 1] && a.Indices[p] <= j; p++)
            {
                factor.Values[structure.Locate(a.Indices[p], j)] -= a.Entries[p];
            }
        }

        if (!factor.Factor(() => factor.ReplacedPivots > 0) || factor.ReplacedPivots > 0)
        {
            return false;
        }

        Diagonal = raised;
        bound = raised.Sum();
        return true;
    }

    private (Supernodes, SupernodalLdl) Analyze()
    {
        var graph = Graph.OfSymmetric(a);
        var tree = new EliminationTree(graph, MinimumDegree.Order(graph));
        MemoryGuard.RequireArrays(tree.Entries, 2, "The Cholesky factor that certifies the bound");
        var structure = new Supernodes(graph, tree, [.. Enumerable.Repeat((sbyte)1, a.Rows)]);
        return (structure, new SupernodalLdl(structure, run.Kernels));
    }
}
