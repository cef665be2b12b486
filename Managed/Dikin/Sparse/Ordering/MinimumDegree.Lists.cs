namespace Dikin.Sparse;

/// <summary>The pool of lists, and the buckets of vertices by score.</summary>
internal unsafe ref partial struct MinimumDegree
{
    /// <summary>Each live list's first entry gives way to its owner's mark, so that one sweep can move them all down.</summary>
    private void Compact()
    {
        for (int v = 0; v < n; v++)
        {
            if (nodes[v].Length > 0)
            {
                int start = nodes[v].Start;
                nodes[v].Start = pool[start];
                pool[start] = ~v;
            }
        }

        int end = 0;
        for (int at = 0; at < poolEnd; at++)
        {
            if (pool[at] < 0)
            {
                ref Node node = ref nodes[~pool[at]];
                (pool[at], node.Start) = (node.Start, end);
                new Span<int>(pool + at, node.Length).CopyTo(new Span<int>(pool + end, node.Length));
                (end, at) = (end + node.Length, at + node.Length - 1);
            }
        }

        poolEnd = end;
    }

    private void Enlist(int v, int score)
    {
        // The last bucket is never reached.
        score = v < free ? Math.Min(score, n - 1) : n;
        int head = bucketHead[score];
        (nodes[v].Next, nodes[v].Previous, nodes[v].Score, bucketHead[score]) = (head, -1, score, v);
        if (head >= 0)
        {
            nodes[head].Previous = v;
        }

        leastScore = Math.Min(leastScore, score);
    }

    private readonly void Unlist(int v)
    {
        (int previous, int next) = (nodes[v].Previous, nodes[v].Next);
        (previous >= 0 ? ref nodes[previous].Next : ref bucketHead[nodes[v].Score]) = next;
        if (next >= 0)
        {
            nodes[next].Previous = previous;
        }
    }

    private struct Node
    {
        /// <summary>
        /// Of an element: stamp plus its weight outside the new element. Also marks lists that are being compared.
        /// </summary>
        public long Outside;

        public int Start, Length, Elements;

        /// <summary>Of a vertex: how many it stands for; negative while it is in the new element; 0 once it is gone.</summary>
        public int Weight;

        /// <summary>Of a vertex: a bound on its outside neighbours' weight. Of an element: its vertices' weight.</summary>
        public int Degree;

        /// <summary>
        /// Its bucket and links. While it is in the new element, they are its hash bucket, its link and its hash.
        /// </summary>
        public int Score, Next, Previous;

        /// <summary>The list of the vertices merged into it.</summary>
        public int Follower, LastFollower;
    }
}
