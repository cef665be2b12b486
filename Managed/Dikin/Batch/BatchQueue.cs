namespace Dikin.Batch;

/// <summary>Hands the problems of one batch to the threads, and their answers to the caller.</summary>
internal abstract class BatchQueue(CancellationToken cancellation)
{
    private volatile bool isAbandoned;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether a callback has thrown, after which no more are made.</summary>
    public bool IsAbandoned => isAbandoned;

    /// <summary>The number of problems handed out.</summary>
    public abstract long Taken { get; }

    public void Abandon() => isAbandoned = true;

    /// <summary>
    /// Fills the item with the next problem whose numbers are sound, answering the others. False if there is none.
    /// </summary>
    public bool Take(BatchItem item)
    {
        while (!isAbandoned && !cancellation.IsCancellationRequested && Read(item))
        {
            if (item.Check())
            {
                return true;
            }

            Deliver(item);
        }

        return false;
    }

    public void Deliver(BatchItem item)
    {
        if (!isAbandoned)
        {
            Write(item);
        }
    }

    protected abstract bool Read(BatchItem item);

    protected abstract void Write(BatchItem item);
}

/// <summary>A known number of problems, which the threads read and write side by side.</summary>
internal sealed class CountedQueue(long count, Action<BatchItem> fill, Action<BatchItem> collect, CancellationToken cancellation)
    : BatchQueue(cancellation)
{
    private long next;

    public override long Taken => Math.Min(next, count);

    protected override bool Read(BatchItem item)
    {
        long index = Interlocked.Increment(ref next) - 1;
        if (index >= count)
        {
            return false;
        }

        item.Reset(index);
        fill(item);
        return true;
    }

    protected override void Write(BatchItem item) => collect(item);
}

/// <summary>A stream of problems, with one callback running at a time.</summary>
internal sealed class StreamQueue(Func<BatchItem, bool> fill, Action<BatchItem> collect, CancellationToken cancellation)
    : BatchQueue(cancellation)
{
    private readonly Lock gate = new();
    private long next;
    private bool hasEnded;

    public override long Taken => next;

    protected override bool Read(BatchItem item)
    {
        lock (gate)
        {
            if (hasEnded)
            {
                return false;
            }

            // A reader that throws has ended too.
            item.Reset(next);
            hasEnded = true;
            hasEnded = !fill(item);
            next += hasEnded ? 0 : 1;
            return !hasEnded;
        }
    }

    protected override void Write(BatchItem item)
    {
        lock (gate)
        {
            collect(item);
        }
    }
}
