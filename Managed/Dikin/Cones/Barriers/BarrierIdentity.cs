namespace Dikin.Cones;

/// <summary>One property that every barrier has, and how well a given barrier keeps it.</summary>
public readonly record struct BarrierIdentity
{
    internal BarrierIdentity(string name, double error, double allowed) => (Name, Error, Allowed) = (name, error, allowed);

    /// <summary>The property.</summary>
    public string Name { get; }

    /// <summary>Its largest error at the points tried, in the local norm; infinite if it fails outright.</summary>
    public double Error { get; }

    /// <summary>What rounding and the barrier's declared errors account for.</summary>
    public double Allowed { get; }

    /// <summary>Whether the error is within what is allowed.</summary>
    public bool Holds => Error <= Allowed;
}
