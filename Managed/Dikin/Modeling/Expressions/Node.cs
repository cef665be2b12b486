namespace Dikin.Modeling;

/// <summary>
/// A scalar expression, as a graph that shares its operands. An operator makes one node and copies nothing, which keeps building
/// linear. Graphs can be millions of nodes deep, so nothing may walk one by unbounded recursion.
/// </summary>
internal abstract class Node
{
    private byte uses;

    /// <summary>The owner of the variables and parameters; null if there are none.</summary>
    public Model? Model { get; protected set; }

    /// <summary>More than that of any operand.</summary>
    public int Height { get; private set; }

    public bool HasVariables { get; protected set; }

    /// <summary>Whether a function is applied to a variable, so that the node is not affine.</summary>
    public bool IsCurved { get; protected set; }

    /// <summary>Whether the form alone shows that the value is never negative.</summary>
    public bool IsNonnegative { get; protected set; }

    /// <summary>Whether several nodes have this operand. It steers how a walk is done, never what it finds.</summary>
    public bool IsShared => uses > 1;

    public virtual int Count => 0;

    /// <summary>Whether two nodes are one object or one number.</summary>
    public static bool AreSame(Node a, Node b) => a == b || (a is Constant u && b is Constant v && u.Value == v.Value);

    public virtual Node Operand(int k) => throw new ArgumentOutOfRangeException(nameof(k));

    public abstract double Evaluate(ReadOnlySpan<double> operands);

    public virtual void CountUse() => uses = uses == 0 ? (byte)1 : (byte)2;

    public override string ToString() => NodeText.Of(this);

    protected void Adopt(Node operand, bool countsAsUse = true)
    {
        if (Model is not null && operand.Model is not null && Model != operand.Model)
        {
            throw new ArgumentException($"{operand} belongs to another model than the rest of the expression.");
        }

        Model ??= operand.Model;
        Height = Math.Max(Height, operand.Height + 1);
        HasVariables |= operand.HasVariables;
        IsCurved |= operand.IsCurved;
        if (countsAsUse)
        {
            operand.CountUse();
        }
    }
}

/// <summary>A number. It may be infinite, since an infinite bound switches an inequality off.</summary>
internal sealed class Constant : Node
{
    public static readonly Constant Zero = new(0), One = new(1);

    public Constant(double value) =>
        (Value, IsNonnegative) = (double.IsNaN(value) ? throw new ArgumentException("A constant is NaN.") : value, value >= 0);

    public double Value { get; }

    /// <summary>All zeros are one node, since they are nearly all of a large sparse matrix.</summary>
    public static Constant Of(double value) => value == 0 ? Zero : new Constant(value);

    public override double Evaluate(ReadOnlySpan<double> operands) => Value;

    public override void CountUse()
    {
    }
}

/// <summary>
/// A variable or a parameter. Its row and column place it in a named vector or matrix, and are -1 where unused.
/// </summary>
internal sealed class Symbol : Node
{
    private readonly int row, column;

    public Symbol(Model? model, bool isVariable, int index, Declaration declaration, int row = -1, int column = -1)
    {
        Model = model;
        HasVariables = isVariable;
        Index = index;
        Declaration = declaration;
        (this.row, this.column) = (row, column);
    }

    /// <summary>The place among the variables, or among the parameters.</summary>
    public int Index { get; }

    public Declaration Declaration { get; }

    public string Name => Declaration.Name + (row < 0 ? "" : column < 0 ? $"[{row}]" : $"[{row}, {column}]");

    public override double Evaluate(ReadOnlySpan<double> operands) =>
        HasVariables ? Model!.ValueOf(this) : Declaration.Lent?[row, column] ?? Model!.ParameterValues[Index];

    public void Check(double value)
    {
        if (double.IsNaN(value))
        {
            throw new ArgumentException($"The value given for {Name} is NaN.", nameof(value));
        }
    }
}

/// <summary>An operand times a factor that has parameters but no variables.</summary>
internal sealed class Product : Node
{
    private Product(Node factor, Node other)
    {
        Adopt(Factor = factor);
        Adopt(Other = other);

        // The factor of a curved operand is checked for its sign before each solve.
        IsNonnegative = other.IsNonnegative && (other.IsCurved || factor.IsNonnegative);
    }

    public Node Factor { get; }

    public Node Other { get; }

    public override int Count => 2;

    public static Node Of(Node a, Node b) =>
        a is Constant first ? Scale(first.Value, b)
        : b is Constant second ? Scale(second.Value, a)
        : !a.HasVariables ? new Product(a, b)
        : !b.HasVariables ? new Product(b, a)
        : throw new ArgumentException(
            $"The product of {a} and {b} is not allowed: both have variables, so it need not be convex. "
            + "For a convex quadratic, use Square, SumSquares or QuadForm.");

    /// <summary>A product of factors, in which null stands for 1.</summary>
    public static Node OfFactors(Node? a, Node b) => a is null ? b : Of(a, b);

    public static Node Reciprocal(Node divisor) => divisor switch
    {
        { HasVariables: true } => throw new ArgumentException(
            $"Dividing by {divisor} is not allowed, since it has variables. For 1/x on x > 0, use InversePower."),
        Constant { Value: 0 } => throw new DivideByZeroException("An expression is divided by zero."),
        _ => FormulaAtom.OfKnown("Reciprocal", divisor, value => 1 / value),
    };

    public override Node Operand(int k) => k == 0 ? Factor : Other;

    public override double Evaluate(ReadOnlySpan<double> operands) => operands[0] * operands[1];

    private static Node Scale(double weight, Node node) => weight < 0 && node.IsCurved
        ? throw new ArgumentException(
            $"Multiplying {node} by {weight} turns convex into concave, or the reverse. Use a minus sign and a positive factor.")
        : WeightedSum.Of(weight, node);
}
