namespace Dikin.Sampling;

/// <summary>A barrier that is estimated from a sample.</summary>
internal interface ISampled
{
    long MembershipCalls { get; }

    /// <summary>The estimated errors at the latest point.</summary>
    DerivativeErrors EstimateErrors();
}
