using System.Globalization;
using System.Runtime.InteropServices;

namespace Dikin.Perf.Peers;

/// <summary>Measures the time, and on request the memory, of work done by the thread that made it. Linux only.</summary>
internal sealed unsafe class Meter
{
    private static readonly nint Libc = NativeLibrary.Load("libc.so.6");

    private readonly int clock = 1;
    private double start = double.NaN;
    private long? peak;

    public Meter(bool cpuClock)
    {
        if (cpuClock)
        {
            nint self = ((delegate* unmanaged<nint>)NativeLibrary.GetExport(Libc, "pthread_self"))();
            int own;
            ((delegate* unmanaged<nint, int*, int>)NativeLibrary.GetExport(Libc, "pthread_getcpuclockid"))(self, &own);
            clock = own;
        }
    }

    public bool WantsMemory { get; set; }

    /// <summary>The resident memory from which the last peak was measured.</summary>
    public long BytesBefore { get; private set; }

    /// <summary>How long the last work took.</summary>
    public double Seconds { get; private set; }

    /// <summary>How long the current work has run; NaN between works. Any thread may ask.</summary>
    public double Running => Now() - Volatile.Read(ref start);

    private static delegate* unmanaged<int, long*, int> GetTime { get; } =
        (delegate* unmanaged<int, long*, int>)NativeLibrary.GetExport(Libc, "clock_gettime");

    /// <summary>The CPU seconds of the child processes that have ended.</summary>
    public static double ChildSeconds()
    {
        long* usage = stackalloc long[18];
        ((delegate* unmanaged<int, long*, int>)NativeLibrary.GetExport(Libc, "getrusage"))(-1, usage);
        return usage[0] + usage[2] + (1e-6 * (usage[1] + usage[3]));
    }

    public T Measure<T>(Func<T> work)
    {
        BytesBefore = WantsMemory ? ResetPeak() : 0;
        Volatile.Write(ref start, Now());
        try
        {
            return work();
        }
        finally
        {
            Seconds = Running;
            Volatile.Write(ref start, double.NaN);
            peak = WantsMemory ? Resident("VmHWM:") - BytesBefore : null;
        }
    }

    /// <summary>Adds the last measurement.</summary>
    public Outcome Stamp(Outcome outcome) => outcome with { Seconds = Seconds, PeakBytes = peak };

    private static long ResetPeak()
    {
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        ((delegate* unmanaged<nuint, int>)NativeLibrary.GetExport(Libc, "malloc_trim"))(0);
        File.WriteAllText("/proc/self/clear_refs", "5");
        return Resident("VmRSS:");
    }

    private static long Resident(string label) => 1024 * long.Parse(
        File.ReadLines("/proc/self/status").First(line => line.StartsWith(label, StringComparison.Ordinal))[label.Length..^2],
        CultureInfo.InvariantCulture);

    private double Now()
    {
        long* time = stackalloc long[2];
        GetTime(clock, time);
        return time[0] + (1e-9 * time[1]);
    }
}
