namespace Dikin.Presolve;

/// <summary>A row with one entry, which says that its variable is at most or at least some value.</summary>
/// <param name="Row">The row; -1 if the variable has no such bound.</param>
/// <param name="Coefficient">The entry, which is positive in an upper bound.</param>
/// <param name="Value">The row's right side over its entry; infinite if there is no bound.</param>
internal readonly record struct Bound(int Row, double Coefficient, double Value)
{
    public bool Exists => Row >= 0;

    /// <summary>No bound above, for a positive direction, or none below.</summary>
    public static Bound None(double direction) => new(-1, direction, direction * double.PositiveInfinity);
}
