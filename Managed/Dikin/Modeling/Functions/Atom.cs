using System.Diagnostics;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Modeling;

/// <summary>Adds the rows that say t ≥ f(x) for a convex f, or t ≤ f(x) for a concave one.</summary>
internal delegate void Epigraph(Assembler rows, Affine t, AffineVector x);

/// <summary>A convex or concave function applied to its arguments. In a problem, a new variable stands for it.</summary>
internal abstract class Atom : Node
{
    protected Atom(string name, Node[] arguments, bool isNonnegative)
    {
        (Name, Arguments, IsNonnegative) = (name, arguments, isNonnegative);
        foreach (Node argument in arguments)
        {
            Adopt(argument);
        }

        IsCurved = HasVariables;
    }

    public string Name { get; }

    public Node[] Arguments { get; }

    /// <summary>The arguments, but for a matrix that only holds the function's data.</summary>
    public virtual Node[] MainArguments => Arguments;

    /// <summary>What is printed after the main arguments: an exponent, a threshold or such a matrix.</summary>
    public object? Setting { get; init; }

    public override int Count => Arguments.Length;

    public override Node Operand(int k) => Arguments[k];

    public abstract void Bound(Assembler rows, Affine t);

    /// <summary>The atom, or its value if every argument is a number.</summary>
    public Node Folded()
    {
        if (!Array.TrueForAll(Arguments, argument => argument is Constant))
        {
            return this;
        }

        double value = Evaluate(Array.ConvertAll(Arguments, argument => ((Constant)argument).Value));
        return double.IsNaN(value) ? throw new ArgumentException($"{this} is outside the domain.") : new Constant(value);
    }
}

/// <summary>An atom given by its formula and its epigraph.</summary>
internal sealed class FormulaAtom(
    string name, Node[] arguments, bool isNonnegative, Func<ReadOnlySpan<double>, double> formula, Epigraph epigraph)
    : Atom(name, arguments, isNonnegative)
{
    /// <summary>Whether the domain is x ≥ 0, which a solution may miss by the tolerance.</summary>
    public bool IsOnOrthant { get; init; }

    /// <summary>Any function of an argument without variables, which needs no epigraph.</summary>
    public static Node OfKnown(string name, Node argument, Func<double, double> function) => argument is Constant constant
        ? new Constant(function(constant.Value))
        : OfKnown(name, [argument], x => function(x[0]));

    /// <summary>Any function of arguments without variables.</summary>
    public static Node OfKnown(string name, Node[] arguments, Func<ReadOnlySpan<double>, double> function) =>
        new FormulaAtom(name, arguments, false, function, (_, _, _) => throw new UnreachableException());

    public override double Evaluate(ReadOnlySpan<double> operands) => formula(
        IsOnOrthant && HasVariables ? Array.ConvertAll(operands.ToArray(), operand => Math.Max(operand, 0)) : operands);

    public override void Bound(Assembler rows, Affine t) => epigraph(rows, t, new AffineVector(Arguments));
}

/// <summary>
/// A nonnegative function that is the least value of an expression over variables of its own. The objective takes that expression
/// in its place, so that the squares in it go into P and need no cone.
/// </summary>
internal sealed class Infimum(
    string name, Node[] arguments, Func<ReadOnlySpan<double>, double> formula, Func<Assembler, Convex> expression)
    : Atom(name, arguments, isNonnegative: true)
{
    public Convex Expand(Assembler rows) => expression(rows);

    public override double Evaluate(ReadOnlySpan<double> operands) => formula(operands);

    public override void Bound(Assembler rows, Affine t) => rows.Require(Expand(rows) <= t);
}

/// <summary>
/// xᵀQx, with Q = I if there is no matrix. The objective and the inequalities take it without a variable of its own.
/// </summary>
internal class Quadratic(string name, Node[] arguments, SparseMatrix? matrix = null) : Atom(name, arguments, true)
{
    private Node[]? roots;

    /// <summary>Fx, whose squares add up to the value. Q is factored only if a cone needs it.</summary>
    public virtual Node[] Roots => roots ??=
        Factor is null ? Arguments : (Factor.Matrix * new AffineVector(Arguments)).Nodes;

    private QuadraticFactor? Factor => matrix is null ? null : field ??= QuadraticFactor.Of(matrix) ?? throw NotConvex();

    public static Quadratic Form(Node[] x, SparseMatrix q)
    {
        RequireSize(x, q.Rows, q.Columns);
        QuadraticRow.CheckSymmetric(q);
        var form = new Quadratic("QuadForm", x, q);
        try
        {
            new Convexity(q).Require(q);
        }
        catch (ArgumentException)
        {
            throw form.NotConvex();
        }

        return form;
    }

    /// <summary>The entries of Q, each a weight times a factor, in which null stands for 1.</summary>
    public virtual IEnumerable<(int Row, int Column, double Weight, Node? Factor)> Entries(Tape tape) => matrix is null
        ? Arguments.Select((_, j) => (j, j, 1.0, (Node?)null))
        : from j in Enumerable.Range(0, matrix.Columns)
          from p in Enumerable.Range(matrix.Starts[j], matrix.Starts[j + 1] - matrix.Starts[j])
          select (matrix.Indices[p], j, matrix.Entries[p], (Node?)null);

    public override double Evaluate(ReadOnlySpan<double> operands)
    {
        double sum = 0;
        for (int j = 0; j < operands.Length; j++)
        {
            sum += operands[j] * (matrix?.ColumnDot(j, operands) ?? operands[j]);
        }

        return sum;
    }

    /// <summary>Notes what was added to Q to make it convex, in a cone that holds the roots from the given row on.</summary>
    public virtual void AddRepair(int firstRow, ConvexityRepair repair) => Factor?.AddRepair(firstRow, repair);

    public override void Bound(Assembler rows, Affine t)
    {
        var repair = new ConvexityRepair();
        AddRepair(2, repair);
        rows.Add(new RotatedSecondOrderCone(Roots.Length + 2) { Repair = repair }, [t, 0.5, .. new AffineVector(Roots)]);
    }

    protected static void RequireSize(Node[] x, int rows, int columns)
    {
        if (rows != x.Length || columns != x.Length)
        {
            throw new ArgumentException($"The matrix of QuadForm is {rows} × {columns}, but the vector has {x.Length} entries.");
        }
    }

    private ArgumentException NotConvex() => new($"{this} is not convex: its matrix is not positive semidefinite.");
}
