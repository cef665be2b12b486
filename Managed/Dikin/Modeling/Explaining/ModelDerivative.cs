using Dikin.Dense;
using Dikin.Explaining;
using Dikin.Problems;

namespace Dikin.Modeling;

/// <summary>
/// The derivative of a model's optimum with respect to its parameters. It holds one factorization, which every direction and
/// gradient reuses, and later changes to the model leave it as it is.
/// </summary>
public sealed class ModelDerivative
{
    private readonly Model model;
    private readonly int variables;

    /// <summary>The parameters' values at the solve.</summary>
    private readonly Dictionary<Node, double> parameters;

    private readonly ParameterMap map;
    private readonly SolutionDerivative derivative;

    internal ModelDerivative(Model model, CompiledModel form, Settings? settings)
    {
        this.model = model;
        variables = form.Variables;
        parameters = model.Parameters.SelectMany(declared => declared.Nodes).ToDictionary(entry => entry, Tape.ValueOf);
        Problem problem = form.ToProblem();
        map = new ParameterMap(form, problem, parameter => parameters[parameter]);
        Dictionary<Node, double> probe = RandomDirection();
        DataChange change = map.Forward(entry => probe[entry], unknown: _ => 0);
        derivative = new SolutionDerivative(problem, model.Solution, settings, variables, change);
    }

    /// <summary>
    /// Whether the variables are differentiable in the parameters. They are not if the optimum is not unique, or if a constraint
    /// is on the point of becoming active. The results are then those of a smoothed model: between the one-sided derivatives
    /// at a kink, and huge where the solution jumps.
    /// </summary>
    public bool IsDifferentiable => derivative.IsDifferentiable;

    /// <summary>The rates at which expressions change as one parameter, or one entry, grows.</summary>
    /// <exception cref="NotSupportedException">The parameter enters through a function without a derivative.</exception>
    public ExpressionRates Along(Parameter parameter) => Along([ScalarExpression.NodeOf(parameter)], [1]);

    /// <summary>The rates at which expressions change as a vector moves in a direction.</summary>
    /// <exception cref="NotSupportedException">The parameter enters through a function without a derivative.</exception>
    public ExpressionRates Along(ParameterVector parameter, ReadOnlySpan<double> direction)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return direction.Length == parameter.Count ? Along(parameter.Nodes, [.. direction])
            : throw new ArgumentException($"The direction has {direction.Length} entries, but is for {parameter}.");
    }

    /// <summary>The rates at which expressions change as a matrix moves in a direction.</summary>
    /// <exception cref="NotSupportedException">The parameter enters through a function without a derivative.</exception>
    public ExpressionRates Along(ParameterMatrix parameter, double[,] direction)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        ArgumentNullException.ThrowIfNull(direction);
        (int rows, int columns) = (direction.GetLength(0), direction.GetLength(1));
        return (rows, columns) == (parameter.Rows, parameter.Columns) ? Along(parameter.Nodes, [.. direction.Cast<double>()])
            : throw new ArgumentException($"The direction is {rows} × {columns}, but is for {parameter}.");
    }

    /// <summary>The gradient of an expression's value at the optimum with respect to all the parameters at once.</summary>
    /// <param name="loss">Any scalar expression of the model's variables and parameters; it need not be in the model.</param>
    /// <exception cref="NotSupportedException">The expression has no derivative at the optimum.</exception>
    public ParameterGradient Gradient(ScalarExpression loss)
    {
        var byVariable = new double[derivative.Optimum.X.Length];
        var slopes = parameters.Keys.ToDictionary(parameter => parameter, _ => 0.0);
        foreach ((Symbol symbol, double slope) in new ChainRule([ScalarExpression.NodeOf(loss)], ValueOf).Backward([1]))
        {
            if (symbol.HasVariables)
            {
                byVariable[symbol.Index] = double.IsFinite(slope) ? slope : throw Lacking(loss.Node);
            }
            else
            {
                slopes[symbol] = slope;
            }
        }

        foreach ((Symbol parameter, double slope) in map.Backward(derivative.Adjoint(new SolutionChange { X = byVariable })))
        {
            slopes[parameter] += slope;
        }

        return new ParameterGradient(entry => double.IsFinite(slopes[Known(entry)]) ? slopes[entry] : throw Lacking(entry));
    }

    private static NotSupportedException Lacking(Node node) => new(
        $"No derivative is known through {node}. A function may be at the edge of its domain, or the matrix of a QuadForm in a "
        + "constraint is singular; for that, write SumSquares(F * x) with a parameter F.");

    private ExpressionRates Along(Node[] entries, double[] direction)
    {
        ProblemChecks.CheckFinite(direction, nameof(direction));
        var rates = entries.Select(Known).Zip(direction).ToDictionary();
        double[] x = derivative.Forward(map.Forward(rates.GetValueOrDefault, factor => throw Lacking(factor))).X!;
        return new ExpressionRates(expressions => new ChainRule(expressions, ValueOf).Forward(
            symbol => symbol.HasVariables ? x[symbol.Index] : rates.GetValueOrDefault(symbol)));
    }

    private double ValueOf(Symbol symbol) => Known(symbol).HasVariables ? derivative.Optimum.X[symbol.Index] : parameters[symbol];

    private Node Known(Node node) =>
        parameters.ContainsKey(node)
        || (node is Symbol { HasVariables: true } variable && node.Model == model && variable.Index < variables)
            ? node
            : throw new ArgumentException($"{node} was not in the model when it was differentiated.");

    /// <summary>Each entry moves in proportion to the largest of its own vector or matrix.</summary>
    private Dictionary<Node, double> RandomDirection()
    {
        var random = new Random(1);
        Dictionary<Node, double> direction = [];
        foreach (Declaration declared in model.Parameters)
        {
            double size = Vectors.MaxAbs([.. declared.Nodes.Select(entry => parameters[entry]).Where(double.IsFinite)]);
            Array.ForEach(declared.Nodes, entry => direction[entry] = (size > 0 ? size : 1) * SmoothnessTest.Draw(random));
        }

        return direction;
    }
}
