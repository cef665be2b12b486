using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Shares the updates of a panel that lies above the threads' subtrees. Each thread takes a slice of the panel's rows, and does
/// for each entry what one thread would.
/// </summary>
internal sealed unsafe class PanelSlices
{
    /// <summary>In scattered additions: the least work that repays sharing.</summary>
    private const double WorthSharing = 2e4;

    /// <summary>
    /// The first slice holds the whole triangle. Beyond this multiple of a fair share, sharing each dense product does better.
    /// </summary>
    private const double MostImbalance = 1.3;

    private readonly Dictionary<int, int[]> cuts = [];
    private readonly ThreadTeam team;
    private readonly PanelUpdater[] updaters;

    public PanelSlices(Supernodes structure, (int From, int To)[] ranges, DenseKernels kernels, PanelUpdater[] updaters)
    {
        (team, this.updaters) = (kernels.Team!, updaters);
        var work = new double[structure.Order.Length];
        foreach (int k in ranges.SelectMany(range => Enumerable.Range(range.From, range.To - range.From)))
        {
            Interruption.Check(k, every: 64);
            if (Cut(updaters[0].WorkAbove(k, work), structure.Nodes[k].Width) is { } found)
            {
                cuts.Add(k, found);
            }
        }
    }

    /// <summary>As <see cref="PanelUpdater.Update"/>. False, with nothing done, if the panel is not one to slice.</summary>
    public bool TryUpdate(int k, double* values, double* sizes)
    {
        if (cuts.TryGetValue(k, out int[]? rows))
        {
            team.Share(updaters.Length, new Slices(updaters, rows, k, values, sizes));
        }

        return rows is not null;
    }

    /// <summary>The rows at which the slices begin and end, given the work down to each row.</summary>
    private int[]? Cut(ReadOnlySpan<double> work, int width)
    {
        double share = work[^1] / updaters.Length;
        if (work[^1] < WorthSharing || work[width - 1] > MostImbalance * share)
        {
            return null;
        }

        var rows = new int[updaters.Length + 1];
        for (int slice = 1, row = width; slice < updaters.Length; rows[slice++] = row)
        {
            while (work[row - 1] < slice * share)
            {
                row++;
            }
        }

        rows[^1] = work.Length;
        return rows;
    }

    private readonly struct Slices(PanelUpdater[] updaters, int[] rows, int node, double* values, double* sizes) : IPass
    {
        public void Run(int from, int to)
        {
            if (rows[from] < rows[to])
            {
                updaters[from].Update(node, rows[from], rows[to], values, sizes);
            }
        }
    }
}
