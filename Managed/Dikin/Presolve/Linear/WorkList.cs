namespace Dikin.Presolve;

/// <summary>The rows or variables that have changed since they were last examined, each once, oldest first.</summary>
internal sealed class WorkList
{
    private readonly int[] ring;
    private readonly bool[] isListed;
    private int first;

    /// <summary>Lists them all.</summary>
    public WorkList(int size)
    {
        ring = [.. Enumerable.Range(0, size)];
        isListed = new bool[size];
        Array.Fill(isListed, true);
        Count = size;
    }

    public int Count { get; private set; }

    public void Add(int item)
    {
        if (!isListed[item])
        {
            isListed[item] = true;
            ring[Wrap(first + Count++)] = item;
        }
    }

    public int Take()
    {
        int item = ring[first];
        first = Wrap(first + 1);
        isListed[item] = false;
        Count--;
        return item;
    }

    private int Wrap(int at) => at < ring.Length ? at : at - ring.Length;
}
