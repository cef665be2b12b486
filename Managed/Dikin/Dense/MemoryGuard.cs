namespace Dikin.Dense;

/// <summary>Refuses work that the process cannot hold, before its arrays are allocated.</summary>
internal static class MemoryGuard
{
    /// <summary>Asking the collector costs more than a small solve does, and allocates.</summary>
    private const double AlwaysFits = 1 << 24;

    /// <summary>The machine's memory, or the limit of the container or the heap.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Refuses this many bytes on top of what is in use. The message starts with <paramref name="what"/>.</summary>
    public static void Require(double bytes, string what)
    {
        // Garbage is collected only where it would decide the matter.
        if (bytes <= AlwaysFits || bytes + GC.GetTotalMemory(false) <= Available
            || (bytes <= Available && bytes + GC.GetTotalMemory(true) <= Available))
        {
            return;
        }

        string inUse = bytes <= Available ? $", of which {Describe(GC.GetTotalMemory(false))} is in use" : "";
        throw new InsufficientMemoryException(
            $"{what} needs at least {Describe(bytes)} of memory, but this process may use only {Describe(Available)}{inUse}.");
    }

    /// <summary>Refuses so many arrays of doubles, each of this length.</summary>
    public static void RequireArrays(double length, double arrays, string what)
    {
        Require(length * arrays * sizeof(double), what);
        if (length > Array.MaxLength)
        {
            throw new InsufficientMemoryException($"{what} needs {length:N0} numbers in one array, more than .NET allows.");
        }
    }

    public static double[] Allocate(long length, string what)
    {
        RequireArrays(length, 1, what);
        return new double[length];
    }

    public static string Describe(double bytes) =>
        bytes < 1 << 30 ? $"{bytes / (1 << 20):F0} MiB" : $"{bytes / (1 << 30):F1} GiB";
}
