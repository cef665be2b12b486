using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// A light set of vertices whose removal cuts a graph into two parts of similar weight. It is found on a much coarser graph,
/// and improved at each level on the way back.
/// </summary>
internal sealed class Separator
{
    /// <summary>The side of a vertex in the separator; the parts are 0 and 1.</summary>
    public const byte Between = 2;

    /// <summary>
    /// The size at which coarsening stops, the seeds tried there, and the most moves in a row that may gain nothing.
    /// </summary>
    private const int Coarsest = 80, Trials = 6, Patience = 600;

    /// <summary>The most that a part may hold. Some imbalance buys a smaller separator.</summary>
    private const double MostShare = 0.6;

    private readonly Graph graph;
    private readonly int[] weights, totals = new int[3];
    private readonly byte[] sides;

    private Separator(WeightedGraph level, byte[] sides)
    {
        (graph, weights, this.sides) = (level.Graph, level.Weights, sides);
        for (int v = 0; v < sides.Length; v++)
        {
            totals[sides[v]] += weights[v];
        }

        var moves = new Moves(new int[sides.Length], new(), []);
        for (int side = totals[0] < totals[1]
            ? 0
            : 1, failures = 0, passes = 0; failures < 2 && passes < 12; side = 1 - side, passes++)
        {
            failures = Push((byte)side, moves) ? 0 : failures + 1;
        }
    }

    /// <summary>The separator's weight, and a little for the imbalance to break ties.</summary>
    private double Cost => totals[Between] + (Math.Abs(totals[0] - totals[1]) / (1.0 + totals[0] + totals[1]));

    /// <summary>The side of each vertex.</summary>
    public static byte[] Find(Graph graph, Random random) =>
        Find(new WeightedGraph(graph), 2 + (2 * graph.Size / Coarsest), random).sides;

    private static Separator Find(WeightedGraph level, int heaviest, Random random)
    {
        Interruption.Check();
        int size = level.Graph.Size;
        if (size > Coarsest && level.Coarsen(random, heaviest, out int[] coarseOf) is var coarse
            && coarse.Graph.Size < 0.9 * size)
        {
            byte[] coarseSides = Find(coarse, heaviest, random).sides;
            return new Separator(level, Array.ConvertAll(coarseOf, v => coarseSides[v]));
        }

        return Enumerable.Range(0, Trials).Select(_ => new Separator(level, Grow(level, random.Next(size)))).MinBy(
            cut => cut.Cost)!;
    }

    /// <summary>Grows part 0 breadth first to half the weight. Its frontier is the separator.</summary>
    private static byte[] Grow(WeightedGraph level, int seed)
    {
        var sides = new byte[level.Graph.Size];
        Array.Fill(sides, (byte)1);
        var frontier = new Queue<int>();
        for (int grown = 0, rest = level.Weights.Sum(); grown < rest;)
        {
            for (; frontier.Count == 0; seed = (seed + 1) % sides.Length)
            {
                Reach(seed);
            }

            int v = frontier.Dequeue();
            sides[v] = 0;
            grown = grown + level.Weights[v];
            foreach (int w in level.Graph[v])
            {
                Reach(w);
            }

            void Reach(int vertex)
            {
                if (sides[vertex] == 1)
                {
                    sides[vertex] = Between;
                    rest = rest - level.Weights[vertex];
                    frontier.Enqueue(vertex);
                }
            }
        }

        return sides;
    }

    /// <summary>
    /// Moves vertices of the separator into one part, the cheapest first, each drawing in its neighbours from the other part. It
    /// goes on through losses for a while, and returns to the best state. False if that is where it began.
    /// </summary>
    private bool Push(byte into, Moves moves)
    {
        (int[] losses, PriorityQueue<int, int> queue, List<int> log) = moves;
        int other = 1 - into, most = (int)(MostShare * (totals[0] + totals[1] + totals[Between])), kept = 0, wasted = 0;
        Interruption.Check();
        queue.Clear();
        log.Clear();
        for (int v = 0; v < sides.Length; v++)
        {
            if (sides[v] == Between)
            {
                Enter(v, isNew: false);
            }
        }

        int patience = Math.Min(Patience, 2 * queue.Count);
        for (double best = Cost; wasted < patience && queue.TryDequeue(out int v, out int loss);)
        {
            if (sides[v] != Between || loss != losses[v] || totals[into] + weights[v] > most)
            {
                continue;
            }

            Move(v, into);
            log.Add(v);
            foreach (int w in graph[v])
            {
                if (sides[w] == other)
                {
                    Move(w, Between);
                    log.Add(w);
                    Enter(w, isNew: true);
                }
            }

            (best, kept, wasted) = Cost < best ? (Cost, log.Count, 0) : (best, kept, wasted + 1);
        }

        for (int k = log.Count - 1; k >= kept; k--)
        {
            Move(log[k], sides[log[k]] == into ? Between : (byte)other);
        }

        return kept > 0;

        void Enter(int vertex, bool isNew)
        {
            int loss = -weights[vertex];
            foreach (int w in graph[vertex])
            {
                loss += sides[w] == other ? weights[w] : 0;
                if (isNew && sides[w] == Between)
                {
                    queue.Enqueue(w, losses[w] -= weights[vertex]);
                }
            }

            queue.Enqueue(vertex, losses[vertex] = loss);
        }
    }

    private void Move(int vertex, byte side)
    {
        totals[sides[vertex]] -= weights[vertex];
        totals[sides[vertex] = side] += weights[vertex];
    }

    /// <summary>
    /// The scratch of a push: by how much each move would grow the separator, the moves on offer, and those made.
    /// </summary>
    private sealed record Moves(int[] Losses, PriorityQueue<int, int> Queue, List<int> Log);
}
