using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Batch;

/// <summary>
/// What all the lanes of all the threads share: the layout of [P, Aᵀ; A, -H] and the schedule that factors it. The unknowns
/// are the variables; the equalities, the inequalities and the second-order rows; and two for each second-order cone, with which
/// [-η²I, u, v; uᵀ, 1, 0; vᵀ, 0, -1] stands for -H.
/// </summary>
internal sealed class LanePattern
{
    /// <summary>A larger factor overflows the cache when every lane has one, and the blocked kernels do better.</summary>
    private const int MostEntries = 30_000;

    /// <summary>Eliminating the cones' rows first fills the variables' pivots, which is worth this factor in time.</summary>
    private const double StabilityPremium = 1.5;

    private readonly Graph graph;
    private readonly EliminationTree tree;

    private LanePattern(Problem problem)
    {
        (Variables, Rows) = (problem.Variables, problem.Rows);
        int[] kinds = [.. problem.Cones.SelectMany(
            cone => Enumerable.Repeat(cone.IsEquality ? 0 : cone.IsOrthant ? 1 : 2, cone.Dimension))];
        RowSource = [.. Enumerable.Range(0, Rows).OrderBy(i => kinds[i])];
        (FirstInequality, FirstConeRow) = (kinds.Count(kind => kind < 1), kinds.Count(kind => kind < 2));
        int end = FirstConeRow;
        ConeStarts = [FirstConeRow, .. problem.Cones.Where(cone => !cone.IsSeparable).Select(cone => end += cone.Dimension)];
        int[] place = EliminationTree.Invert(RowSource);
        AEntries = [.. Entries(problem.A).Select(entry => entry with { Row = place[entry.Row] })];
        PEntries = [.. Entries(problem.P).Where(entry => entry.Row > entry.Column)];
        PDiagonal = [.. Enumerable.Range(0, Variables).Select(j => problem.P.Find(j, j))];
        AStarts = problem.A.Starts;

        var links = new TripletList();
        Array.ForEach(AEntries, entry => links.Add(Variables + entry.Row, entry.Column, 0));
        Array.ForEach(PEntries, entry => links.Add(entry.Row, entry.Column, 0));
        foreach ((int row, int extra) in LowRankLinks())
        {
            links.Add(extra, row, 0);
        }

        graph = Graph.OfTriangle(links.ToMatrix(Unknowns, Unknowns));
        EliminationTree rowsFirst = Order(int.MaxValue), boundsFirst = Order(1);
        tree = Cost(rowsFirst) < StabilityPremium * Cost(boundsFirst) ? rowsFirst : boundsFirst;

        static double Cost(EliminationTree tree) => tree.Flops + (20.0 * tree.Entries);
    }

    public int Variables { get; }

    public int Rows { get; }

    public int FirstInequality { get; }

    public int FirstConeRow { get; }

    /// <summary>The first row of each second-order cone, and then the number of rows.</summary>
    public int[] ConeStarts { get; }

    public int Cones => ConeStarts.Length - 1;

    public int Unknowns => Variables + Rows + (2 * Cones);

    /// <summary>The sum of the cones' degrees, and 1 for τ and κ.</summary>
    public int Degree => FirstConeRow - FirstInequality + Cones + 1;

    /// <summary>The problem's row for each row here.</summary>
    public int[] RowSource { get; }

    public int[] AStarts { get; }

    /// <summary>Column by column, as in the problem.</summary>
    public Entry[] AEntries { get; }

    /// <summary>Those of the second-order rows.</summary>
    public Entry[] ConeEntries { get; private set; } = [];

    /// <summary>Those below the diagonal.</summary>
    public Entry[] PEntries { get; }

    /// <summary>Where the problem stores each diagonal entry of P; negative if it does not.</summary>
    public int[] PDiagonal { get; }

    /// <summary>The positions of u and of v for each second-order row in turn.</summary>
    public int[] LowRank { get; private set; } = [];

    public EliminationSchedule Schedule { get; private set; } = null!;

    /// <summary>Null if the problem has a cone that lanes do not handle, or is too large to gain from them.</summary>
    public static LanePattern? TryCreate(Problem problem)
    {
        bool suits = problem.Cones.All(cone => cone.RunsInLanes)
            && problem.A.Entries.Length + (problem.P.Entries.Length / 2) <= MostEntries;
        if (!suits || new LanePattern(problem) is not { tree.Entries: <= MostEntries } pattern)
        {
            return null;
        }

        pattern.Place();
        return pattern;
    }

    private static IEnumerable<Entry> Entries(SparseMatrix matrix) =>
        from j in Enumerable.Range(0, matrix.Columns)
        from at in Enumerable.Range(matrix.Starts[j], matrix.Starts[j + 1] - matrix.Starts[j])
        select new Entry(matrix.Indices[at], j, at, 0);

    private IEnumerable<(int Row, int Extra)> LowRankLinks() =>
        from cone in Enumerable.Range(0, Cones)
        from row in Enumerable.Range(Variables + ConeStarts[cone], ConeStarts[cone + 1] - ConeStarts[cone])
        from extra in Enumerable.Range(Variables + Rows + (2 * cone), 2)
        select (row, extra);

    /// <summary>The cones' rows first, up to a number of entries in A, and the rest by minimum degree.</summary>
    private EliminationTree Order(int mostEntries)
    {
        var first = new bool[Unknowns];
        for (int i = FirstInequality; i < Rows; i++)
        {
            int entries = graph[Variables + i].Length - (i < FirstConeRow ? 0 : 2);
            first[Variables + i] = entries <= Math.Min(mostEntries, 250);
        }

        int[] rest = MinimumDegree.Order(graph.Eliminate(first, out int[] kept));
        return new EliminationTree(graph, [.. Enumerable.Range(0, Unknowns).Where(v => first[v]), .. rest.Select(v => kept[v])]);
    }

    private void Place()
    {
        int extras = Variables + Rows;
        sbyte[] signs = [.. Enumerable.Range(0, Unknowns)
            .Select(v => (sbyte)(v < Variables || (v >= extras && (v - extras) % 2 == 0) ? 1 : -1))];
        Schedule = new EliminationSchedule(graph, tree, signs);
        foreach (ref Entry entry in AEntries.AsSpan())
        {
            entry = entry with { Position = Schedule.Locate(Variables + entry.Row, entry.Column) };
        }

        foreach (ref Entry entry in PEntries.AsSpan())
        {
            entry = entry with { Position = Schedule.Locate(entry.Row, entry.Column) };
        }

        ConeEntries = Array.FindAll(AEntries, entry => entry.Row >= FirstConeRow);
        LowRank = [.. LowRankLinks().Select(link => Schedule.Locate(link.Row, link.Extra))];
    }

    /// <summary>An entry of A or P, with where the problem stores it and where the lanes do.</summary>
    internal readonly record struct Entry(int Row, int Column, int Source, int Position);
}
