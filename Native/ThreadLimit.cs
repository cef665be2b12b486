namespace Dikin.Native;

/// <summary>Holds a library to a number of threads for the length of a call, and then restores what the process had.</summary>
internal abstract class ThreadLimit
{
    public Scope Hold(int threads) => new(this, Enter(threads));

    /// <summary>Returns the value to give to <see cref="Leave"/>.</summary>
    protected abstract int Enter(int threads);

    protected abstract void Leave(int previous);

    public readonly ref struct Scope(ThreadLimit limit, int previous)
    {
        public void Dispose() => limit.Leave(previous);
    }
}

/// <summary>MKL keeps a count for each calling thread. Setting it returns the last one, where 0 means the process's.</summary>
internal sealed unsafe class MklThreadLimit(nint setLocal) : ThreadLimit
{
    protected override int Enter(int threads) => ((delegate* unmanaged[Cdecl]<int, int>)setLocal)(threads);

    protected override void Leave(int previous) => Enter(previous);
}

/// <summary>
/// Most builds of OpenBLAS have one count for the process. Calls that overlap share the least count any of them asked for,
/// and the last to leave restores what the first one found.
/// </summary>
internal sealed unsafe class OpenBlasThreadLimit(nint get, nint set) : ThreadLimit
{
    private readonly Lock gate = new();
    private int callers;
    private int original;
    private int current;

    protected override int Enter(int threads)
    {
        lock (gate)
        {
            if (callers++ == 0)
            {
                current = original = ((delegate* unmanaged[Cdecl]<int>)get)();
                Set(threads);
            }
            else
            {
                Set(Math.Min(threads, current));
            }

            return original;
        }
    }

    protected override void Leave(int previous)
    {
        lock (gate)
        {
            if (--callers == 0)
            {
                Set(previous);
            }
        }
    }

    private void Set(int threads)
    {
        if (threads != current)
        {
            ((delegate* unmanaged[Cdecl]<int, void>)set)(threads);
            current = threads;
        }
    }
}

/// <summary>
/// An OpenMP build of OpenBLAS takes the count of the calling thread. It also resizes buffers that all threads share whenever a
/// count above 1 differs from the last, so a call that overlaps another takes that one's count, or 1 if that is too many.
/// </summary>
internal sealed unsafe class OpenMpThreadLimit(nint getMaxThreads, nint setThreads) : ThreadLimit
{
    private readonly Lock gate = new();
    private int sharers;
    private int shared;

    private int Count
    {
        get => ((delegate* unmanaged[Cdecl]<int>)getMaxThreads)();
        set => ((delegate* unmanaged[Cdecl]<int, void>)setThreads)(value);
    }

    protected override int Enter(int threads)
    {
        int previous = Count;
        Count = threads > 1 ? Join(threads) : 1;
        return previous;
    }

    protected override void Leave(int previous)
    {
        if (Count > 1)
        {
            lock (gate)
            {
                sharers--;
            }
        }

        Count = previous;
    }

    private int Join(int threads)
    {
        lock (gate)
        {
            shared = sharers == 0 ? threads : shared;
            sharers += shared <= threads ? 1 : 0;
            return shared <= threads ? shared : 1;
        }
    }
}
