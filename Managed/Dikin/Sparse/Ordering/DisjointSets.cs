namespace Dikin.Sparse;

/// <summary>A partition of 0 … size - 1, each part named by its root.</summary>
internal sealed class DisjointSets(int size)
{
    private readonly int[] above = [.. Enumerable.Range(0, size)];

    public int Find(int item)
    {
        while (above[item] != item)
        {
            item = above[item] = above[above[item]];
        }

        return item;
    }

    /// <summary>Makes the part with this root a part of the other's.</summary>
    public void Attach(int root, int other) => above[root] = other;
}
