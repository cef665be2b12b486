using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dikin.Problems;

namespace Dikin.Modeling;

/// <summary>
/// A convex problem stated with variables, operators and <see cref="Functions"/>. After a solve, every expression has a value and
/// every constraint a dual. One thread may use a model and its expressions at a time.
/// </summary>
public sealed partial class Model
{
    private readonly List<Constraint> constraints = [];
    private readonly List<double> parameters = [];
    private int variables;
    private Node objective = Constant.Zero;
    private bool maximizes;
    private CompiledModel? compiled;

    internal Span<double> ParameterValues => CollectionsMarshal.AsSpan(parameters);

    private CompiledModel Compiled => compiled ??= new CompiledModel(variables, objective, maximizes, constraints);

    /// <summary>A new variable. Its name appears in messages and in <see cref="object.ToString"/>.</summary>
    public Affine Scalar(string name) => new(NewVariable(name));

    /// <summary>A new vector of variables.</summary>
    public AffineVector Vector(string name, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        return new AffineVector([.. Enumerable.Range(0, length).Select(i => NewVariable(name, i))]);
    }

    /// <summary>A new matrix of variables, made row by row.</summary>
    public AffineMatrix Matrix(string name, int rows, int columns) => new(rows, columns, (i, j) => NewVariable(name, i, j));

    /// <summary>A new symmetric matrix, with a variable for each entry of the lower triangle, made column by column.</summary>
    public AffineMatrix Symmetric(string name, int order)
    {
        AffineMatrix upper = new(order, order, (i, j) => i <= j ? NewVariable(name, j, i) : Constant.Zero);
        return new AffineMatrix(order, order, (i, j) => upper.At(Math.Min(i, j), Math.Max(i, j)));
    }

    /// <summary>A number that can change between solves.</summary>
    public Parameter Parameter(string name, double value) => new(NewParameter(value, name));

    /// <summary>A vector that can change between solves.</summary>
    public ParameterVector Parameter(string name, ReadOnlySpan<double> value) =>
        new([.. value.ToArray().Select((entry, i) => NewParameter(entry, name, i))]);

    /// <summary>A matrix that can change between solves. Every entry is stored, zero or not.</summary>
    public ParameterMatrix Parameter(string name, double[,] value)
    {
        ArgumentNullException.ThrowIfNull(value);
        return new ParameterMatrix(value.GetLength(0), value.GetLength(1), (i, j) => NewParameter(value[i, j], name, i, j));
    }

    /// <summary>Adds a constraint, and returns it so that its dual can be read.</summary>
    /// <typeparam name="TConstraint">A scalar, vector or matrix constraint.</typeparam>
    /// <param name="constraint">The result of a comparison, or of <c>In</c>.</param>
    /// <param name="name">What messages call it; by default, its source code.</param>
    /// <exception cref="ArgumentException">It was added before, or it has variables of another model.</exception>
    public TConstraint Add<TConstraint>(TConstraint constraint, [CallerArgumentExpression(nameof(constraint))] string name = "")
        where TConstraint : Constraint
    {
        ArgumentNullException.ThrowIfNull(constraint);
        foreach (Node slack in constraint.Slacks)
        {
            CheckOwner(slack, name);
        }

        constraint.Attach(this, constraints.Count, name);
        constraints.Add(constraint);
        compiled = null;
        return constraint;
    }

    /// <summary>Sets the objective, in place of any earlier one. Without one, a solve looks for a feasible point.</summary>
    public void Minimize(Convex objective) => SetObjective(ScalarExpression.NodeOf(objective), maximize: false);

    /// <summary>Sets the objective, in place of any earlier one.</summary>
    public void Maximize(Concave objective) => SetObjective(ScalarExpression.NodeOf(objective), maximize: true);

    /// <summary>
    /// The standard form, with the parameters' present values. Its first variables are the model's, in the order in which they
    /// were made. An objective to be maximized is negated.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// A number is infinite, or a parameter's sign makes the model nonconvex.
    /// </exception>
    public Problem ToProblem() => Compiled.ToProblem();

    private void SetObjective(Node node, bool maximize)
    {
        CheckOwner(node, "The objective");
        (objective, maximizes, compiled) = (node, maximize, null);
    }

    private void CheckOwner(Node node, string name)
    {
        if (node.Model is not null && node.Model != this)
        {
            throw new ArgumentException($"{name} has variables or parameters of another model.");
        }
    }

    private Symbol NewVariable(string name, int row = -1, int column = -1)
    {
        ArgumentNullException.ThrowIfNull(name);
        compiled = null;
        return new Symbol(this, isVariable: true, variables++, name, row, column);
    }

    private Symbol NewParameter(double value, string name, int row = -1, int column = -1)
    {
        ArgumentNullException.ThrowIfNull(name);
        var parameter = new Symbol(this, isVariable: false, parameters.Count, name, row, column);
        parameter.Check(value);
        parameters.Add(value);
        return parameter;
    }
}
