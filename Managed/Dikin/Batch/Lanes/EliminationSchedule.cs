using Dikin.Sparse;

namespace Dikin.Batch;

/// <summary>
/// Every step of a left-looking LDLᵀ factorization of one pattern, worked out once. The factor is kept as the columns of LD
/// and the inverse of D. Its storage begins with the matrix's own entries, which a column that nothing updates uses in place.
/// </summary>
internal sealed class EliminationSchedule
{
    private readonly Dictionary<(int, int), int> positions = [];

    /// <param name="graph">The matrix's pattern.</param>
    /// <param name="tree">The order of elimination.</param>
    /// <param name="signs">The sign of each unknown's pivot.</param>
    public EliminationSchedule(Graph graph, EliminationTree tree, sbyte[] signs)
    {
        int[] order = ByLevel(tree), rank = EliminationTree.Invert(order);
        int[][] own =
            Array.ConvertAll(order, v => graph[v].ToArray().Select(w => rank[w]).Where(i => i > rank[v]).Order().ToArray());
        int[][] filled = Fill(own);
        List<(int Column, int Index, int Tail)>[] byRow = ListRows(filled);
        List<int> rows = [];
        List<Source> sources = [];
        List<Update> updates = [];
        List<int> targets = [];
        List<Link> copies = [];
        Columns = new Column[order.Length];
        Storage = Given = own.Sum(column => column.Length);
        for (int j = 0; j < order.Length; j++)
        {
            bool isUpdated = byRow[j].Exists(entry => entry.Tail > 0);
            int start = isUpdated ? Storage : positions.Count, firstSource = sources.Count, firstUpdate = updates.Count;
            foreach (int i in own[j])
            {
                copies.AddRange(isUpdated ? [new Link(positions.Count, start + Array.BinarySearch(filled[j], i))] : []);
                positions.Add(Key(order[i], order[j]), positions.Count);
            }

            // Columns with the same rows below j update it together, which saves loads and stores.
            foreach (var alike in byRow[j].GroupBy(entry => entry.Tail))
            {
                int[] tail = filled[alike.First().Column][(alike.First().Index + 1)..];
                for (int done = 0, count = alike.Count(); done < count && tail.Length > 0; done += updates[^1].Width)
                {
                    int width = count - done >= 4 ? 4 : Math.Min(2, count - done);
                    updates.Add(new Update(width, sources.Count - firstSource + done, targets.Count, tail.Length));
                }

                targets.AddRange(tail.Select(i => start + Array.BinarySearch(filled[j], i)));
                sources.AddRange(alike.Select(entry => new Source(Columns[entry.Column].Start + entry.Index, entry.Column)));
            }

            Columns[j] = new Column(
                order[j], start, filled[j].Length, sources.Count - firstSource, updates.Count - firstUpdate, signs[order[j]]);
            rows.AddRange(filled[j].Select(i => order[i]));
            Storage += isUpdated ? filled[j].Length : 0;
        }

        (Rows, Sources, Updates, Targets, Copies) = ([.. rows], [.. sources], [.. updates], [.. targets], [.. copies]);
        Singles = [.. Columns.TakeWhile(column => column is { Length: 1, Sources: 0 })
            .Select((column, j) => new Link(column.Unknown, rows[j]))];
    }

    /// <summary>In the order of elimination. Each takes its share of the rows, sources and updates in turn.</summary>
    public Column[] Columns { get; }

    /// <summary>
    /// The first columns, as long as they have one entry and none in their row, like bounds: from the unknown to that entry's.
    /// </summary>
    public Link[] Singles { get; }

    /// <summary>The unknown of each entry of the factor.</summary>
    public int[] Rows { get; }

    public Source[] Sources { get; }

    public Update[] Updates { get; }

    public int[] Targets { get; }

    /// <summary>From the matrix's entries to their places in the columns that are updated.</summary>
    public Link[] Copies { get; }

    /// <summary>The number of the matrix's own entries.</summary>
    public int Given { get; }

    public int Storage { get; }

    /// <summary>Where the matrix's entry between two unknowns is stored.</summary>
    public int Locate(int first, int second) => positions[Key(first, second)];

    private static (int, int) Key(int first, int second) => (Math.Min(first, second), Math.Max(first, second));

    /// <summary>Columns of one height in the tree are independent, so as neighbours they overlap in the processor.</summary>
    private static int[] ByLevel(EliminationTree tree)
    {
        var level = new int[tree.Order.Length];
        for (int k = 0; k < level.Length; k++)
        {
            if (tree.Parent[k] is >= 0 and int parent)
            {
                level[parent] = Math.Max(level[parent], level[k] + 1);
            }
        }

        return [.. Enumerable.Range(0, level.Length).OrderBy(k => (level[k], tree.Counts[k])).Select(k => tree.Order[k])];
    }

    private static int[][] Fill(int[][] own)
    {
        int[][] filled = [.. own];
        foreach (int[] column in filled)
        {
            if (column.Length > 1)
            {
                filled[column[0]] = [.. filled[column[0]].Union(column.Skip(1)).Order()];
            }
        }

        return filled;
    }

    /// <summary>
    /// Each row's entries. Two have the same tail if their columns have the same rows below them; 0 stands for none.
    /// </summary>
    private static List<(int Column, int Index, int Tail)>[] ListRows(int[][] filled)
    {
        var byRow = Array.ConvertAll(filled, _ => new List<(int, int, int)>());
        var tails = new Dictionary<(int Row, int Below), int>();
        for (int k = 0; k < filled.Length; k++)
        {
            for (int index = filled[k].Length - 1, tail = 0; index >= 0; index--)
            {
                int row = filled[k][index];
                byRow[row].Add((k, index, tail));
                tails.TryAdd((row, tail), tails.Count + 1);
                tail = tails[(row, tail)];
            }
        }

        return byRow;
    }

    internal readonly record struct Column(int Unknown, int Start, int Length, int Sources, int Updates, double Sign);

    /// <summary>An entry in the pivot's row, and its column.</summary>
    internal readonly record struct Source(int Position, int Column);

    /// <summary>Subtracts what lies below Width consecutive sources from Length targets.</summary>
    internal readonly record struct Update(int Width, int FirstSource, int FirstTarget, int Length);

    internal readonly record struct Link(int From, int To);
}
