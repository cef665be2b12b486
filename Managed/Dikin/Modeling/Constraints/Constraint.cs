using Dikin.Cones;

namespace Dikin.Modeling;

/// <summary>
/// A condition that holds once it is given to <see cref="Model.Add"/>. Its dual is the rate at which the objective improves as an
/// inequality is loosened, or as the right side of an equality grows. If the model is infeasible, the duals are a certificate.
/// </summary>
public abstract class Constraint
{
    private readonly Func<string> formula;
    private Model? model;
    private int namesakesBefore;

    private protected Constraint(Cone cone, Node[] slacks, Func<string> formula)
    {
        Cone = cone;
        Slacks = slacks;
        this.formula = formula;
    }

    /// <summary>The name given to <see cref="Model.Add"/>; empty until then.</summary>
    public string Name { get; private set; } = "";

    /// <summary>
    /// What messages and files call the constraint. It is the name, and if several share that name, as those added in a loop do,
    /// also their number from 0: "x[i] >= 0 #2".
    /// </summary>
    public string Label => model?.CountNamed(Name) > 1 ? $"{Name} #{namesakesBefore}" : Name;

    /// <summary>What the constraint says, with its own variables and numbers: "x[2] >= 0". A long side is shortened.</summary>
    public string Formula => formula();

    /// <summary>The place in <see cref="Model.Constraints"/>.</summary>
    internal int Index { get; private set; }

    internal Cone Cone { get; }

    /// <summary>The expressions that lie in the cone.</summary>
    internal Node[] Slacks { get; }

    private protected ReadOnlySpan<double> Multipliers => model is not null
        ? model.DualsOf(this, Index)
        : throw new InvalidOperationException("The constraint has no dual, since it was never added to a model.");

    /// <summary>The label.</summary>
    public override string ToString() => Label;

    /// <summary>The entry that a slack stands for, such as "[3]" or "[1, 0]"; empty for a scalar.</summary>
    internal abstract string EntryOf(int slack);

    /// <summary>A slack over the entry that it stands for.</summary>
    internal virtual double WeightOf(int slack) => 1;

    internal void Attach(Model owner, int index, string name)
    {
        if (model is not null)
        {
            throw new ArgumentException($"{Label} has already been added to a model.");
        }

        model = owner;
        Index = index;
        Name = name;
        namesakesBefore = owner.CountNamed(name);
    }
}

/// <summary>An equality or inequality between two scalars.</summary>
public sealed class ScalarConstraint : Constraint
{
    internal ScalarConstraint(Node left, Relation relation, Node right)
        : base(relation.ConeOf(1), [relation.Slack(left, right)], () => $"{left} {relation} {right}")
    {
    }

    /// <summary>The multiplier at the last solution; nonnegative for an inequality.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public double Dual => Multipliers[0];

    internal override string EntryOf(int slack) => "";
}

/// <summary>Equalities or inequalities entry by entry, or a vector's membership in a cone or a set.</summary>
public sealed class VectorConstraint : Constraint
{
    private readonly int hiddenRows;

    internal VectorConstraint(Cone cone, AffineVector slacks, Func<string> formula, int hiddenRows = 0)
        : base(cone, slacks.Nodes, formula) => this.hiddenRows = hiddenRows;

    /// <summary>A new array of the multipliers at the last solution. For a cone, they lie in the dual cone.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public double[] Dual => [.. Multipliers[hiddenRows..]];

    internal override string EntryOf(int slack) => slack < hiddenRows ? "" : $"[{slack - hiddenRows}]";
}

/// <summary>
/// Equalities or inequalities entry by entry, a semidefinite inequality, or a symmetric matrix's membership in a cone.
/// </summary>
public sealed class MatrixConstraint : Constraint
{
    private readonly int rows, columns;
    private readonly bool isPacked;

    internal MatrixConstraint(Cone cone, AffineMatrix slack, bool isPacked, Func<string> formula)
        : base(cone, isPacked ? Symmetry.Pack(slack) : slack.Nodes, formula)
    {
        (rows, columns) = (slack.Rows, slack.Columns);
        this.isPacked = isPacked;
    }

    /// <summary>
    /// A new array of the multipliers at the last solution. It is nonnegative for &lt;= and >=, and positive semidefinite for
    /// &lt;&lt; and >>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is unsolved or unbounded.</exception>
    public double[,] Dual => isPacked ? Symmetry.Unpack(Multipliers, rows) : AffineMatrix.ToArray(Multipliers, rows, columns);

    internal override double WeightOf(int slack) =>
        isPacked && Symmetry.PlaceOf(slack, rows) is var (row, column) && row != column ? Svec.Root2 : 1;

    internal override string EntryOf(int slack)
    {
        (int row, int column) = isPacked ? Symmetry.PlaceOf(slack, rows) : Math.DivRem(slack, columns);
        return $"[{row}, {column}]";
    }
}
