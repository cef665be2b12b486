namespace Dikin.Formats;

/// <summary>What a file calls one constraint of the standard form.</summary>
/// <param name="Name">The name of the row, or of the variable.</param>
/// <param name="IsBound">Whether it is a variable's bound or cone.</param>
/// <param name="Side">"lower" or "upper" for a limit, "equal" for an equality, and otherwise "cone".</param>
internal sealed record FileConstraint(string Name, bool IsBound, string Side)
{
    public const string Lower = "lower", Upper = "upper", Equal = "equal", Cone = "cone";

    public string Kind => IsBound ? "bound" : "row";
}
