using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>Shares one time limit among several solves.</summary>
internal static class TimeLeft
{
    /// <summary>The settings with the time that is left.</summary>
    public static Settings After(this Settings settings, TimeSpan spent) =>
        settings with { TimeLimit = settings.TimeLimit < spent ? TimeSpan.Zero : settings.TimeLimit - spent };
}
