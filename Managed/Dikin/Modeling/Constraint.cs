using Dikin.Cones;

namespace Dikin.Modeling;

/// <summary>
/// A condition that holds once it is given to <see cref="Model.Add"/>. Its dual is the rate at which the objective improves as an
/// inequality is loosened, or as the right side of an equality grows. If the model is infeasible, the duals are a certificate.
/// </summary>
public abstract class Constraint
{
    private Model? model;
    private int index;

    private protected Constraint(Cone cone, Node[] slacks) => (Cone, Slacks) = (cone, slacks);

    /// <summary>The name given to <see cref="Model.Add"/>; empty until then.</summary>
    public string Name { get; private set; } = "";

    internal Cone Cone { get; }

    /// <summary>The expressions that lie in the cone.</summary>
    internal Node[] Slacks { get; }

    private protected ReadOnlySpan<double> Multipliers => model is not null
        ? model.DualsOf(this, index)
        : throw new InvalidOperationException("The constraint has no dual, since it was never added to a model.");

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal void Attach(Model owner, int place, string name)
    {
        if (model is not null)
        {
            throw new ArgumentException($"{Name} has already been added to a model.");
        }

        (model, index, Name) = (owner, place, name);
    }
}

/// <summary>An equality or inequality between two scalars.</summary>
public sealed class ScalarConstraint : Constraint
{
    private static readonly Cone Zero = new ZeroCone(1), Nonnegative = new NonnegativeCone(1);

    private ScalarConstraint(Cone cone, ScalarExpression left, ScalarExpression right)
        : base(cone, [WeightedSum.Minus(ScalarExpression.NodeOf(right), ScalarExpression.NodeOf(left))])
    {
    }

    /// <summary>The multiplier at the last solution; nonnegative for an inequality.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public double Dual => Multipliers[0];

    internal static ScalarConstraint AtMost(ScalarExpression left, ScalarExpression right) => new(Nonnegative, left, right);

    internal static ScalarConstraint Equal(ScalarExpression left, ScalarExpression right) => new(Zero, left, right);
}

/// <summary>Equalities or inequalities entry by entry, or a vector's membership in a cone or a set.</summary>
public sealed class VectorConstraint : Constraint
{
    private readonly int hiddenRows;

    internal VectorConstraint(Cone cone, AffineVector slacks, int hiddenRows = 0)
        : base(cone, slacks.Nodes) => this.hiddenRows = hiddenRows;

    /// <summary>A new array of the multipliers at the last solution. For a cone, they lie in the dual cone.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public double[] Dual => [.. Multipliers[hiddenRows..]];
}

/// <summary>A matrix inequality or equality, or a symmetric matrix's membership in a cone.</summary>
public sealed class MatrixConstraint : Constraint
{
    private readonly int rows, columns;
    private readonly bool isPacked;

    internal MatrixConstraint(Cone cone, AffineMatrix slack, bool isPacked)
        : base(cone, isPacked ? Symmetry.Pack(slack) : slack.Nodes) =>
        (rows, columns, this.isPacked) = (slack.Rows, slack.Columns, isPacked);

    /// <summary>A new array of the multipliers at the last solution; positive semidefinite for an inequality.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public double[,] Dual => isPacked ? Symmetry.Unpack(Multipliers, rows) : AffineMatrix.Reshape(Multipliers, rows, columns);
}
