using System.Runtime.CompilerServices;

namespace Dikin.Dense;

/// <summary>Work on a range of items, whose result does not depend on how the range is cut.</summary>
internal interface IPass
{
    void Run(int from, int to);
}

/// <summary>
/// Shares long passes over vectors among the threads of the solve in hand. The team is found through the calling thread, so that
/// the many places that make such passes need not carry it.
/// </summary>
internal static class Passes
{
    /// <summary>The entries from which a pass takes several times as long as handing half of it over.</summary>
    public const int Long = 12_000;

    [ThreadStatic]
    private static ThreadTeam? team;

    /// <summary>The threads that a pass would get now.</summary>
    public static int Threads => team is { IsBusy: false } ? team.Size : 1;

    /// <summary>Lends a team, or none, to this thread's passes until the result is disposed.</summary>
    public static Loan On(ThreadTeam? lent)
    {
        var loan = new Loan(team);
        team = lent;
        return loan;
    }

    /// <summary>Runs a pass over so many entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<T>(int length, T pass)
        where T : struct, IPass, allows ref struct => Run(length, length, pass);

    /// <summary>Runs a pass over so many items, which together touch so many entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<T>(int items, long entries, T pass)
        where T : struct, IPass, allows ref struct
    {
        if (entries < Long || Threads == 1)
        {
            pass.Run(0, items);
        }
        else
        {
            team!.Share(items, pass);
        }
    }

    /// <summary>Does two jobs that do not touch each other's data, side by side if they are long enough.</summary>
    public static void Both(long entries, Action first, Action second) => Run(2, entries, new Pair(first, second));

    /// <summary>
    /// The result of one job, and that of another if the first shows it to be needed. A free thread starts the second at once,
    /// and abandons it if it is not.
    /// </summary>
    public static (T First, T? Second) AndMaybe<T>(long entries, Func<T> first, Func<T> second, Func<T, bool> needsSecond)
        where T : class
    {
        if (entries < Long || Threads == 1)
        {
            T alone = first();
            return (alone, needsSecond(alone) ? second() : null);
        }

        T? one = null, other = null;
        bool isWanted = true;
        Func<bool>? shouldStop = Interruption.ShouldStop;

        // The caller begins with the last part.
        Both(entries, Second, First);
        return (one!, isWanted ? other ?? second() : null);

        void First()
        {
            bool isNeeded = false;
            try
            {
                isNeeded = needsSecond(one = first());
            }
            finally
            {
                Volatile.Write(ref isWanted, isNeeded);
            }
        }

        void Second()
        {
            try
            {
                other = Volatile.Read(ref isWanted)
                    ? Interruption.Run(second, () => !Volatile.Read(ref isWanted) || shouldStop?.Invoke() == true)
                    : null;
            }
            catch (InsufficientMemoryException)
            {
                // It is tried again alone if it is needed.
            }
        }
    }

    public readonly struct Loan(ThreadTeam? outer) : IDisposable
    {
        public void Dispose() => team = outer;
    }

    private readonly struct Pair(Action first, Action second) : IPass
    {
        public void Run(int from, int to)
        {
            for (int job = from; job < to; job++)
            {
                (job == 0 ? first : second)();
            }
        }
    }
}
