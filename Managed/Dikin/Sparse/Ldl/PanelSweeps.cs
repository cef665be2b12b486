using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Solves with all the panels of a factor. A large factor is taken as two independent halves and the panels above them, however
/// many threads there are, so that the bits do not depend on their number.
/// </summary>
internal sealed unsafe class PanelSweeps
{
    private readonly Supernodes structure;
    private readonly double[] values, inverseDiagonal;

    /// <summary>The second half's own copy of the unknowns, where it gathers what it subtracts from those above.</summary>
    private readonly double[] spare;

    private readonly double[] unknowns, copy, spareCopy;
    private readonly (int From, int To)[] first, second, top;

    public PanelSweeps(Supernodes structure, double[] values, double[] inverseDiagonal)
    {
        (this.structure, this.values, this.inverseDiagonal) = (structure, values, inverseDiagonal);
        int tallest = 0;
        foreach (Supernode node in structure.Panels)
        {
            tallest = Math.Max(tallest, node.Height);
        }

        (first, second, top) = Subtrees.Halve(structure);
        (unknowns, copy) = (new double[inverseDiagonal.Length], new double[tallest]);
        (spare, spareCopy) = second.Length > 0 ? (new double[unknowns.Length], new double[tallest]) : ([], []);
    }

    /// <summary>Overwrites the panels' entries of a vector, which is in the matrix's own order.</summary>
    public void Solve(double* vector)
    {
        ReadOnlySpan<int> order = structure.Order.AsSpan(structure.ShortCount);
        Span<double> x = unknowns;
        for (int k = 0; k < order.Length; k++)
        {
            x[k] = vector[order[k]];
        }

        if (second.Length > 0)
        {
            Passes.Run(2, structure.StorageLength, new Halves(this, isForward: true));
            foreach ((int from, int to) in top)
            {
                Range own = Columns(from, to);
                Vectors.AddScaled(1, spare.AsSpan(own), x[own]);
                spare.AsSpan(own).Clear();
            }
        }

        Sweep(top, isForward: true, unknowns, copy);
        Sweep(top, isForward: false, unknowns, copy);
        if (second.Length > 0)
        {
            Passes.Run(2, structure.StorageLength, new Halves(this, isForward: false));
        }

        for (int k = 0; k < order.Length; k++)
        {
            vector[order[k]] = x[k];
        }
    }

    private Range Columns(int from, int to)
    {
        Supernode last = structure.Nodes[to - 1];
        return (structure.Nodes[from].First - structure.ShortCount)..(last.First + last.Width - structure.ShortCount);
    }

    private void Sweep((int From, int To)[] ranges, bool isForward, double[] vector, double[] scratch)
    {
        int skip = structure.ShortCount;
        fixed (double* entries = values, inverses = inverseDiagonal, x = vector, rest = scratch)
        fixed (int* rows = structure.Rows)
        {
            for (int k = 0; k < ranges.Length; k++)
            {
                (int from, int to) = ranges[isForward ? k : ranges.Length - 1 - k];
                ReadOnlySpan<Supernode> nodes = structure.Nodes.AsSpan(from, to - from);
                if (isForward)
                {
                    PanelSolver.Forward(nodes, entries, rows, inverses - skip, x - skip, rest);
                }
                else
                {
                    PanelSolver.Backward(nodes, entries, rows, inverses - skip, x - skip, rest);
                }
            }
        }
    }

    private void SweepSecond(bool isForward)
    {
        if (isForward)
        {
            CopySecond(unknowns, spare);
            Sweep(second, isForward, spare, spareCopy);
            CopySecond(spare, unknowns);
        }
        else
        {
            Sweep(second, isForward, unknowns, spareCopy);
        }
    }

    private void CopySecond(double[] source, double[] destination)
    {
        foreach ((int from, int to) in second)
        {
            Range own = Columns(from, to);
            source.AsSpan(own).CopyTo(destination.AsSpan(own));
        }
    }

    private readonly struct Halves(PanelSweeps sweeps, bool isForward) : IPass
    {
        public void Run(int from, int to)
        {
            if (from == 0)
            {
                sweeps.Sweep(sweeps.first, isForward, sweeps.unknowns, sweeps.copy);
            }

            if (to == 2)
            {
                sweeps.SweepSecond(isForward);
            }
        }
    }
}
