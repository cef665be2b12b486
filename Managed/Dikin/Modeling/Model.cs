using System.Runtime.CompilerServices;
using Dikin.Problems;

namespace Dikin.Modeling;

/// <summary>
/// A convex problem stated with variables, operators and <see cref="Functions"/>. After a solve, every expression has a value and
/// every constraint a dual. One thread may use a model and its expressions at a time.
/// </summary>
public sealed partial class Model
{
    private readonly List<Constraint> constraints = [];
    private readonly Dictionary<string, int> nameCounts = [];
    private Node objective = Constant.Zero;
    private bool maximizes;
    private CompiledModel? compiled;

    /// <summary>The constraints, in the order in which they were added.</summary>
    public IReadOnlyList<Constraint> Constraints => field ??= constraints.AsReadOnly();

    private CompiledModel Compiled => compiled ??= new CompiledModel(columns.Count, objective, maximizes, constraints);

    /// <summary>Adds a constraint, and returns it so that its dual can be read.</summary>
    /// <typeparam name="TConstraint">A scalar, vector or matrix constraint.</typeparam>
    /// <param name="constraint">The result of a comparison, or of <c>In</c>.</param>
    /// <param name="name">What messages call it; by default, its source code.</param>
    /// <exception cref="ArgumentException">It was added before, or it has variables of another model.</exception>
    public TConstraint Add<TConstraint>(TConstraint constraint, [CallerArgumentExpression(nameof(constraint))] string name = "")
        where TConstraint : Constraint
    {
        ArgumentNullException.ThrowIfNull(constraint);
        name ??= "";
        foreach (Node slack in constraint.Slacks)
        {
            CheckOwner(slack, name);
        }

        constraint.Attach(this, constraints.Count, name);
        constraints.Add(constraint);
        nameCounts[name] = CountNamed(name) + 1;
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

    /// <summary>The objective, the constraints, the variables and the parameters, shortened if they are many.</summary>
    public override string ToString() => ModelText.Of(this, objective, maximizes);

    internal int CountNamed(string name) => nameCounts.GetValueOrDefault(name);

    private void SetObjective(Node node, bool maximize)
    {
        CheckOwner(node, "The objective");
        (objective, maximizes) = (node, maximize);
        compiled = null;
    }

    private void CheckOwner(Node node, string name)
    {
        if (node.Model is not null && node.Model != this)
        {
            throw new ArgumentException($"{name} has variables or parameters of another model.");
        }
    }
}
