namespace Dikin.Sampling;

/// <summary>A membership test threw the exception in <see cref="Exception.InnerException"/>.</summary>
public sealed class MembershipTestException : Exception
{
    internal MembershipTestException(int dimension, Exception cause)
        : base($"A membership test in dimension {dimension} threw {cause.GetType().Name}: {cause.Message}", cause)
    {
    }
}
