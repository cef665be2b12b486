namespace Dikin.Cluster;

/// <summary>A cluster that cannot be reached or joined, or in which no worker takes a batch.</summary>
public sealed class ClusterException : IOException
{
    internal ClusterException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
