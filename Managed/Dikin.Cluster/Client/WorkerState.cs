namespace Dikin.Cluster;

internal enum WorkerPhase
{
    /// <summary>It is getting the model.</summary>
    Loading,

    Ready,

    /// <summary>It is asked whether it still lives, before it gets the suspect that it holds.</summary>
    Confirming,

    /// <summary>It has died, left or refused, and gets no more of this batch.</summary>
    Gone,
}

/// <summary>What the <see cref="Dispatcher"/> knows of one worker.</summary>
internal sealed class WorkerState(string address, WorkerLine line)
{
    /// <summary>The address without Orleans's count of restarts.</summary>
    public string Name => address.Split('@')[0];

    public WorkerLine Line => line;

    public WorkerPhase Phase { get; set; }

    public int Threads { get; set; }

    public int Lanes { get; set; }

    public string? Refusal { get; set; }

    /// <summary>The chunks that it holds, by their slots.</summary>
    public Dictionary<int, Chunk> Chunks { get; } = [];

    /// <summary>Whether it can take a chunk that needs no worker to itself.</summary>
    public bool HasRoom(int slotsPerThread) =>
        Phase == WorkerPhase.Ready && Chunks.Count < slotsPerThread * Threads && !Chunks.Values.Any(Backlog.IsSuspect);

    /// <summary>Puts a chunk in the first free slot, and returns that.</summary>
    public int Hold(Chunk chunk)
    {
        int slot = 0;
        while (!Chunks.TryAdd(slot, chunk))
        {
            slot++;
        }

        return slot;
    }
}
