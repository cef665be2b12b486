using Dikin.Dense;

namespace Dikin.Problems;

/// <summary>How to solve. The defaults suit most problems.</summary>
public sealed record Settings
{
    /// <summary>The bound on the relative residuals and gap of an optimal answer, and on the error of a certificate.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most iterations to take.</summary>
    public int MaxIterations { get; init; } = 500;

    /// <summary>The longest time to take, set-up included; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most threads to use, native back ends included.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Who does the dense linear algebra.</summary>
    public Backend Backend { get; init; } = Backend.Auto;

    /// <summary>The file of the native back end; null to search the usual places.</summary>
    public string? BackendPath { get; init; }

    /// <summary>Whether to use every cone but the equalities and the orthant through its membership test alone.</summary>
    public bool SampledBarrier { get; init; }

    /// <summary>The seed for sampled cones. One seed always gives the same answer.</summary>
    public int Seed { get; init; }

    /// <summary>Called on the solving thread at the starting point and after each iteration.</summary>
    public Action<IterationInfo>? Progress { get; init; }

    internal void Check()
    {
        string? fault =
            Tolerance is not (> 0 and < 1) ? $"Tolerance is {Tolerance}; it must lie between 0 and 1."
            : MaxIterations < 0 ? $"MaxIterations is {MaxIterations}; it must not be negative."
            : TimeLimit < TimeSpan.Zero ? $"TimeLimit is {TimeLimit}; it must not be negative."
            : Threads < 1 ? $"Threads is {Threads}; it must be at least 1."
            : !Enum.IsDefined(Backend) ? $"{Backend} is not a back end."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }
}
