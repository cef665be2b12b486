namespace Dikin.Cones;

/// <summary>One property that every barrier has, and how well a given barrier keeps it.</summary>
/// <param name="Name">The property.</param>
/// <param name="Error">Its largest error at the points tried, in the local norm; infinite if it fails outright.</param>
/// <param name="Allowed">What rounding and the barrier's declared errors account for.</param>
public readonly record struct BarrierIdentity(string Name, double Error, double Allowed)
{
    /// <summary>Whether the error is within what is allowed.</summary>
    public bool Holds => Error <= Allowed;
}
