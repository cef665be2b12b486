using System.Numerics;

namespace Dikin.Modeling;

/// <summary>An equality between two complex scalars.</summary>
public sealed class ComplexConstraint : Constraint
{
    private readonly ComplexRows rows;

    internal ComplexConstraint(ComplexRows rows, Func<string> formula)
        : base(rows.Cone, rows.Slacks, formula) => this.rows = rows;

    /// <summary>The multipliers of the real and of the imaginary part, at the last solution.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public Complex Dual => rows.Dual(Multipliers)[0, 0];

    internal override string EntryOf(int slack) => Slacks.Length == 1 ? "" : rows.PartOf(slack);
}

/// <summary>An equality or a semidefinite inequality between two complex matrices.</summary>
public sealed class ComplexMatrixConstraint : Constraint
{
    private readonly ComplexRows rows;

    internal ComplexMatrixConstraint(ComplexRows rows, Func<string> formula)
        : base(rows.Cone, rows.Slacks, formula) => this.rows = rows;

    /// <summary>
    /// A new array Y of the multipliers at the last solution: loosening by D improves the objective by Re tr(YᴴD). For an
    /// inequality it is Hermitian and positive semidefinite.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public Complex[,] Dual => rows.Dual(Multipliers);

    internal override string EntryOf(int slack) => rows.PlaceOf(slack) + rows.PartOf(slack);
}
