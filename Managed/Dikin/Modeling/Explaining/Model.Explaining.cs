using Dikin.Explaining;
using Dikin.Problems;

namespace Dikin.Modeling;

// Why a model has no optimum, and how its optimum moves with the parameters.
public sealed partial class Model
{
    /// <summary>Solves the model and, if it is infeasible or unbounded, finds the cause by further solves.</summary>
    /// <param name="settings">The time limit is for the whole search. Progress follows the first solve.</param>
    /// <param name="cancellation">Ends the search with what it has found.</param>
    /// <exception cref="InvalidOperationException">
    /// A number is infinite, or a parameter's sign makes the model nonconvex.
    /// </exception>
    public ModelExplanation Explain(Settings? settings = null, CancellationToken cancellation = default)
    {
        var solves = new Solves(settings, cancellation);
        Solve(settings, cancellation);
        Problem problem = ToProblem();
        var sources = new RowSources(problem, Compiled, constraints);
        Explanation found =
            Explainer.Explain(problem, Solution, solves, sources.Groups(), piece => sources.Of(piece.First) is not null);
        return new ModelExplanation(found, sources, columns);
    }

    /// <summary>
    /// Finds the least loosening of some constraints that makes the model feasible while the others hold. Each amount counts
    /// relative to its row's largest coefficient. The model and its answer stay as they are.
    /// </summary>
    /// <param name="negotiable">The constraints that may be loosened.</param>
    /// <param name="settings">The time limit is for the whole search.</param>
    /// <param name="cancellation">Ends the search.</param>
    /// <exception cref="ArgumentException">A constraint is not one of this model's.</exception>
    public ModelRelaxation Relax(
        IEnumerable<Constraint> negotiable, Settings? settings = null, CancellationToken cancellation = default)
    {
        HashSet<Constraint?> chosen = [.. negotiable];
        if (chosen.Except(constraints).ToArray() is [var stranger, ..])
        {
            throw new ArgumentException($"{stranger?.Formula ?? "Null"} is not a constraint of this model.", nameof(negotiable));
        }

        Problem problem = ToProblem();
        var sources = new RowSources(problem, Compiled, constraints);
        var elastic = new ElasticProblem(problem, new Solves(settings, cancellation));
        return new ModelRelaxation(elastic.RelaxByDistance(piece => chosen.Contains(sources.Of(piece.First))), sources);
    }

    /// <summary>Solves the model, and differentiates its optimum with respect to the parameters.</summary>
    /// <exception cref="InvalidOperationException">The solve ends without an optimum.</exception>
    /// <exception cref="NotSupportedException">A cone or set is known only by a membership test.</exception>
    public ModelDerivative Differentiate(Settings? settings = null, CancellationToken cancellation = default) =>
        Solve(settings, cancellation) is Status.Optimal or Status.NearOptimal
            ? new ModelDerivative(this, Compiled, settings)
            : throw new InvalidOperationException($"Only an optimum has a derivative, and the status is {Solution.Status}.");
}
