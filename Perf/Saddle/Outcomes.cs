using Dikin.Problems;

namespace Dikin.Perf.Saddle;

internal static class Outcomes
{
    /// <summary>A solve that gives up early must not count as fast.</summary>
    public static void RequireOptimal(this Status status)
    {
        if (status != Status.Optimal)
        {
            throw new InvalidOperationException($"The solve ended with {status}.");
        }
    }
}
