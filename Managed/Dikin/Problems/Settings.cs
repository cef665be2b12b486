using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Problems;

/// <summary>How to solve. The defaults suit most problems.</summary>
public sealed record Settings
{
    private readonly int? maxIterations;

    /// <summary>The bound on the relative residuals and gap of an optimal answer, and on the error of a certificate.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most iterations to take. Unless set, it is 500 for the default method, and no limit for the others.</summary>
    public int MaxIterations
    {
        get => maxIterations ?? (Method == Method.Default ? 500 : int.MaxValue);
        init => maxIterations = value;
    }

    /// <summary>
    /// Whether to finish an optimum of an LP or QP on its active set, so that zeros and bounds are exact. It applies to the
    /// default method, and <see cref="Solution.IsPolished"/> says whether it succeeded.
    /// </summary>
    public bool Polish { get; init; }

    /// <summary>The way of following the central path.</summary>
    public Method Method { get; init; }

    /// <summary>The parameters of <see cref="Method.ShortStep"/>; null for the preset that suits the barriers' errors.</summary>
    public ShortStepRule? ShortStep { get; init; }

    /// <summary>For any method but the default, a point near the central path to start from; null to find one.</summary>
    public FeasiblePoint? FeasibleStart { get; init; }

    /// <summary>The longest time to take, set-up included; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most membership tests to make, a set's survey included; null for no limit.</summary>
    public long? MaxMembershipCalls { get; init; }

    /// <summary>The most threads to use, native back ends included.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Who does the dense linear algebra.</summary>
    public Backend Backend { get; init; } = Backend.Auto;

    /// <summary>The file of the native back end; null to search the usual places.</summary>
    public string? BackendPath { get; init; }

    /// <summary>Whether every cone but the equalities and the orthant gets a barrier sampled from its membership test.</summary>
    public bool SampledBarrier { get; init; }

    /// <summary>
    /// The errors that all sampled cones together must stay within; the samples grow to meet them. Null for no limit.
    /// </summary>
    public DerivativeErrors? SamplingErrors { get; init; }

    /// <summary>
    /// The size of one sample of the sphere that serves a cone for the whole solve, which ends when that sample's accuracy does.
    /// With 0, the sample moves with the iterate.
    /// </summary>
    public int FixedSample { get; init; }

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
            : MaxMembershipCalls < 0 ? $"MaxMembershipCalls is {MaxMembershipCalls}; it must not be negative."
            : Threads < 1 ? $"Threads is {Threads}; it must be at least 1."
            : !Enum.IsDefined(Backend) ? $"{Backend} is not a back end."
            : !Enum.IsDefined(Method) ? $"{Method} is not a method."
            : ShortStep is not null && Method != Method.ShortStep ? $"A short-step rule was given, but the method is {Method}."
            : FeasibleStart is not null && Method == Method.Default ? "The default method takes no FeasibleStart; choose another."
            : SamplingErrors is { } and not { Gradient: > 0 and <= 0.25, Hessian: > 0 and <= 0.5 }
                ? "SamplingErrors must be positive, and at most 0.25 for the gradient and 0.5 for the Hessian."
            : FixedSample is not (0 or >= SphereSample.LeastSize)
                ? $"FixedSample is {FixedSample}; it must be 0 or at least {SphereSample.LeastSize}."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }
}
