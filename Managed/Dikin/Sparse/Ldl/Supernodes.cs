using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Neighbouring columns of a factor that share their rows and the sign of their pivots, stored as one dense panel.
/// </summary>
/// <param name="First">The first column.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Height">The number of rows, its own columns first.</param>
/// <param name="RowsAt">Where its rows begin in <see cref="Supernodes.Rows"/>.</param>
/// <param name="ValuesAt">Where its panel begins in the factor's storage.</param>
/// <param name="Sign">The sign of its pivots.</param>
internal readonly record struct Supernode(int First, int Width, int Height, int RowsAt, int ValuesAt, int Sign);

/// <summary>Rows Skip to Skip + Count of the source supernode are columns of the supernode that it updates.</summary>
internal readonly record struct SupernodeUpdate(int Source, int Skip, int Count);

/// <summary>
/// The symbolic factorization of a quasi-definite matrix: its short columns, its panels, and which panels update which.
/// </summary>
internal sealed class Supernodes
{
    public Supernodes(Graph graph, EliminationTree tree, ReadOnlySpan<sbyte> signs)
    {
        MemoryGuard.RequireArrays(tree.Entries, 1, "The factor of the Newton system");
        var columns = new ColumnGroups(tree, signs);
        (Order, ShortCount, SecondHalf) = (columns.Order, columns.ShortCount, columns.SecondHalf);
        Position = EliminationTree.Invert(Order);
        Owner = new int[Order.Length];
        (Nodes, Rows) = FindRows(graph, columns, signs);
        (UpdateStarts, Updates) = ListUpdates();
    }

    /// <summary>How many of the first nodes are single short columns, which <see cref="ShortColumns"/> takes.</summary>
    public int ShortCount { get; }

    /// <inheritdoc cref="ColumnGroups.SecondHalf"/>
    public int SecondHalf { get; }

    /// <summary>The matrix's index for each column of the factor.</summary>
    public int[] Order { get; }

    /// <summary>The factor's column for each index of the matrix.</summary>
    public int[] Position { get; }

    /// <summary>The supernode of each column.</summary>
    public int[] Owner { get; }

    public Supernode[] Nodes { get; }

    public ReadOnlySpan<Supernode> Panels => Nodes.AsSpan(ShortCount);

    /// <summary>Each node's rows, ascending.</summary>
    public int[] Rows { get; }

    /// <summary>By panel, counting from the first that is not a short column.</summary>
    public int[] UpdateStarts { get; }

    /// <summary>For each panel, the sources with negative pivots and then those with positive ones.</summary>
    public SupernodeUpdate[] Updates { get; }

    public int StorageLength { get; private set; }

    /// <summary>Where the factor's storage holds the entry (i, j) of the matrix.</summary>
    public int Locate(int i, int j)
    {
        (int row, int column) = (Math.Max(Position[i], Position[j]), Math.Min(Position[i], Position[j]));
        ref Supernode node = ref Nodes[Owner[column]];
        int own = column - node.First;
        return node.ValuesAt + (own * node.Height) + Search(Rows.AsSpan(node.RowsAt, node.Height), own, row);
    }

    /// <summary>Adds column[k] to the entry (indices[k], indices[0]) of the matrix in the factor's storage.</summary>
    public void AddColumn(ReadOnlySpan<int> indices, ReadOnlySpan<double> column, Span<double> values)
    {
        int[] position = Position;
        int own = position[indices[0]];
        Supernode node = Nodes[Owner[own]];
        bool isDense = Rows[node.RowsAt + node.Height - 1] == node.First + node.Height - 1;
        Span<double> run = values.Slice(Locate(indices[0], indices[0]), node.First + (isDense ? node.Height : node.Width) - own);
        for (int k = 0; k < column.Length; k++)
        {
            int below = position[indices[k]] - own;
            ((uint)below < (uint)run.Length ? ref run[below] : ref values[Locate(indices[k], indices[0])]) += column[k];
        }
    }

    /// <summary>
    /// Where the storage holds some entries of one column of the factor, given by their rows in ascending order.
    /// </summary>
    public void Place(ReadOnlySpan<int> entries, int column, Span<int> places)
    {
        ref Supernode node = ref Nodes[Owner[column]];
        ReadOnlySpan<int> rows = Rows.AsSpan(node.RowsAt, node.Height);
        int at = column - node.First, origin = node.ValuesAt + (at * node.Height);
        for (int k = 0; k < entries.Length; k++)
        {
            // Most often it is the very next row.
            at = rows[at + 1] == entries[k] ? at + 1 : Search(rows, at, entries[k]);
            places[k] = origin + at;
        }
    }

    /// <summary>Finds a row from a place at or above it. The rows are distinct, which bounds the search from both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Search(ReadOnlySpan<int> rows, int from, int row)
    {
        int last = rows.Length - 1, low = Math.Max(from, last - (rows[last] - row)), high =
            Math.Min(last, from + row - rows[from]);
        for (int length = high - low + 1; length > 1; length -= length / 2)
        {
            low += (length / 2) & ~((row - rows[low + (length / 2)]) >> 31);
        }

        return low;
    }

    /// <summary>Row i of the factor has entries in the groups on the paths up to i from its entries in the matrix.</summary>
    private (Supernode[] Nodes, int[] Rows) FindRows(Graph graph, ColumnGroups columns, ReadOnlySpan<sbyte> signs)
    {
        int[] order = Order;
        int[] position = Position;
        List<int> starts = columns.Starts;
        int groups = ShortCount + starts.Count - 1;
        List<(int Group, int First, int Width)> panels = CutPanels(starts, signs);
        var nodes = new Supernode[ShortCount + panels.Count];
        int[] groupOf = new int[order.Length], next = new int[groups], parent = columns.Parent, counts = columns.Counts;
        long total = 0, storage = 0;
        for (int k = 0, rowsAt = 0; k < nodes.Length; k++)
        {
            (int g, int from, int width) = k < ShortCount ? (k, k, 1) : panels[k - ShortCount];
            (int first, int end) = Bounds(g);
            int height = end - from + counts[end - 1] - 1;
            if (from == first)
            {
                next[g] = (int)total;
                rowsAt = (int)total;
                total = CheckSize(total + height);
            }

            nodes[k] = new Supernode(from, width, height, rowsAt + from - first, (int)storage, signs[order[from]]);
            storage = CheckSize(storage + ((long)width * height));
            for (int j = from; j < from + width; j++)
            {
                (Owner[j], groupOf[j]) = (k, g);
            }
        }

        // The columns' parents give way to those of the groups, which come no later.
        int[] rows = GC.AllocateUninitializedArray<int>((int)total);
        for (int g = 0; g < groups; g++)
        {
            (int first, int end) = Bounds(g);
            parent[g] = parent[end - 1] < 0 ? -1 : groupOf[parent[end - 1]];
            for (int j = first; j < end; j++)
            {
                rows[next[g]++] = j;
            }
        }

        for (int i = 0; i < order.Length; i++)
        {
            Interruption.Check(i, every: 4096);
            int own = groupOf[i];
            foreach (int neighbour in graph[order[i]])
            {
                for (int g = groupOf[position[neighbour]]; g < own && rows[next[g] - 1] != i; g = parent[g])
                {
                    rows[next[g]++] = i;
                }
            }
        }

        StorageLength = (int)storage;
        return (nodes, rows);

        (int First, int End) Bounds(int g) => g < ShortCount ? (g, g + 1) : (starts[g - ShortCount], starts[g - ShortCount + 1]);
    }

    /// <summary>
    /// Cuts each group where the sign changes, and a wide one further, since a panel stores its upper triangle too.
    /// </summary>
    private List<(int Group, int First, int Width)> CutPanels(List<int> starts, ReadOnlySpan<sbyte> signs)
    {
        const int MostWidth = 240;
        var panels = new List<(int, int, int)>(starts.Count + 8);
        for (int g = 0; g + 1 < starts.Count; g++)
        {
            for (int from = starts[g], to; from < starts[g + 1]; from = to)
            {
                int end = Math.Min(starts[g + 1], from + MostWidth);
                for (to = from + 1; to < end && signs[Order[to]] == signs[Order[from]];)
                {
                    to++;
                }

                panels.Add((ShortCount + g, from, to - from));
            }
        }

        return panels;
    }

    private (int[] Starts, SupernodeUpdate[] Updates) ListUpdates()
    {
        var starts = new int[Nodes.Length - ShortCount + 2];
        Visit(0, []);
        for (int k = 2; k < starts.Length; k++)
        {
            starts[k] += starts[k - 1];
        }

        var updates = new SupernodeUpdate[starts[^1]];
        Visit(-1, updates);
        Visit(1, updates);
        return (starts, updates);

        // Lists the updates by the sources of one sign; with 0, counts them all.
        void Visit(int sign, SupernodeUpdate[] list)
        {
            for (int source = ShortCount; source < Nodes.Length; source++)
            {
                ReadOnlySpan<int> rows = Nodes[source].Sign == -sign
                    ? []
                    : Rows.AsSpan(Nodes[source].RowsAt, Nodes[source].Height);
                for (int from = Nodes[source].Width, to; from < rows.Length; from = to)
                {
                    int target = Owner[rows[from]], end = Nodes[target].First + Nodes[target].Width;
                    to = from + 1;
                    while (to < rows.Length && rows[to] < end)
                    {
                        to++;
                    }

                    if (sign == 0)
                    {
                        starts[target - ShortCount + 2]++;
                    }
                    else
                    {
                        list[starts[target - ShortCount + 1]++] = new SupernodeUpdate(source, from, to - from);
                    }
                }
            }
        }
    }

    private static int CheckSize(long entries) => entries <= Array.MaxLength
        ? (int)entries
        : throw new InsufficientMemoryException($"The factor of the Newton system needs more than {Array.MaxLength:N0} entries.");
}
