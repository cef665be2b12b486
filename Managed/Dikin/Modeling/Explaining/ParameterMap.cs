using Dikin.Explaining;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Modeling;

/// <summary>The derivative of a model's standard form with respect to its parameters, and its transpose.</summary>
internal sealed class ParameterMap
{
    private readonly Problem problem;

    /// <summary>The terms that vary, each in one part: q, b, A or P.</summary>
    private readonly (int Part, int Place, double Weight, Node Factor)[] terms;

    private readonly ChainRule factors;

    public ParameterMap(CompiledModel form, Problem problem, Func<Symbol, double> valueOf)
    {
        this.problem = problem;
        terms = [.. form.Parts.SelectMany((part, k) => part.Varying.Select(term => (k, term.Place, term.Weight, term.Factor)))];
        factors = new ChainRule(terms.Select(term => term.Factor), valueOf);
    }

    /// <param name="rateOf">Each parameter's rate of change.</param>
    /// <param name="unknown">What to take for a factor's rate if it has none.</param>
    public DataChange Forward(Func<Symbol, double> rateOf, Func<Node, double> unknown)
    {
        int[] lengths = [problem.Variables, problem.Rows, problem.A.Entries.Length, problem.P.Entries.Length];
        double[][] parts = Array.ConvertAll(lengths, length => new double[length]);
        foreach (((int part, int place, double weight, Node factor), double rate) in terms.Zip(factors.Forward(rateOf)))
        {
            parts[part][place] += weight * (double.IsFinite(rate) ? rate : unknown(factor));
        }

        return new DataChange { Q = parts[0], B = parts[1], A = With(problem.A, parts[2]), P = With(problem.P, parts[3]) };
    }

    public IEnumerable<(Symbol Symbol, double Slope)> Backward(DataChange gradient)
    {
        double[][] parts = [gradient.Q!, gradient.B!, gradient.A!.Entries, gradient.P!.Entries];
        return factors.Backward(terms.Select(term => term.Weight * parts[term.Part][term.Place]));
    }

    private static SparseMatrix With(SparseMatrix pattern, double[] entries) =>
        new(pattern.Rows, pattern.Columns, pattern.Starts, pattern.Indices, entries);
}
