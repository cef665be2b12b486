namespace Dikin.Dense;

/// <summary>
/// Lets long dense work be abandoned in the middle. Outside <see cref="Run"/> every operation finishes, so nothing that judges an
/// answer ever sees half a result.
/// </summary>
internal static class Interruption
{
    /// <summary>What this thread's work watches; null if it must finish. A thread team hands it to its helpers.</summary>
    [field: ThreadStatic]
    public static Func<bool>? ShouldStop { get; set; }

    /// <summary>The result of the work, or the default if it was abandoned, which leaves all that it writes undefined.</summary>
    public static T? Run<T>(Func<T> work, Func<bool> shouldStop)
    {
        Func<bool>? outer = ShouldStop;
        ShouldStop = shouldStop;
        try
        {
            return work();
        }
        catch (AbandonedException)
        {
            return default;
        }
        finally
        {
            ShouldStop = outer;
        }
    }

    /// <summary>Leaves the work in hand if it should stop.</summary>
    public static void Check()
    {
        if (ShouldStop?.Invoke() == true)
        {
            throw new AbandonedException();
        }
    }

    /// <summary>Checks after every so many rounds of a loop, so that small work costs nothing more and always finishes.</summary>
    public static void Check(int round, int every)
    {
        if (round % every == every - 1)
        {
            Check();
        }
    }

    private sealed class AbandonedException : OperationCanceledException;
}
