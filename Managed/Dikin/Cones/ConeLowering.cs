using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>
/// Collects a description of a product of cones K by simpler ones: s ∈ K exactly when Ts + Et ∈ K' for some t.
/// A multiplier z' for K' with Eᵀz' = 0 then gives the multiplier Tᵀz' for K.
/// </summary>
internal sealed class ConeLowering
{
    public TripletList T { get; } = new();

    public TripletList E { get; } = new();

    public List<Cone> Cones { get; } = [];

    public int Rows { get; private set; }

    public int Variables { get; private set; }

    /// <summary>Where in s the cone that is being described begins.</summary>
    public int Offset { get; set; }

    /// <summary>A new entry of t, as an index that <see cref="AddRow"/> takes beside those of the cone's own rows.</summary>
    public int AddVariable() => ~Variables++;

    public void AddRow(params ReadOnlySpan<(int Index, double Factor)> terms)
    {
        foreach ((int index, double factor) in terms)
        {
            (index < 0 ? E : T).Add(Rows, index < 0 ? ~index : Offset + index, factor);
        }

        Rows++;
    }

    /// <summary>Puts the rows added since the last cone into this one.</summary>
    public void AddCone(Cone cone) => Cones.Add(cone);
}
