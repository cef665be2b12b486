namespace Dikin.Dense;

/// <summary>The back end that was asked for cannot be loaded. The message says why.</summary>
public sealed class BackendUnavailableException : DllNotFoundException
{
    internal BackendUnavailableException(string message)
        : base(message)
    {
    }
}
