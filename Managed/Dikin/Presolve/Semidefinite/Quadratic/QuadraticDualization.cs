using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Solves the dual where a <see cref="WeightedMatrix"/> meets few constraints, as in the nearest correlation matrix. The dual's
/// constraint is Pu + Aᵀz + q = 0, at the further cost ½uᵀPu. So it is the dual of the linear problem with the further rows
/// Px = 0, whose multipliers u pay that cost. The matrix's share of u is what a <see cref="PenalizedBlock"/> eliminates.
/// </summary>
internal sealed class QuadraticDualization : Reduction
{
    /// <summary>A matrix of less than this order is as fast with all its entries in the Newton system.</summary>
    private const int LeastOrder = 10;

    /// <summary>A cone keeps more digits than its square, which is worth some time.</summary>
    private const int LeastOrderForEpigraphs = 24;

    private readonly Dualization dual;
    private readonly Point linear;

    private QuadraticDualization(Problem original, Dualization dual, Problem reduced)
        : base(original)
    {
        this.dual = dual;
        linear = new Point(dual.Original.Variables, dual.Original.Rows);
        Reduced = reduced;
    }

    public override Problem Reduced { get; }

    public override bool SwapsSides => true;

    /// <summary>The steps to the dual; none unless there is such a matrix and the dual has the cheaper Newton system.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="takesEpigraphs">Whether the cost may be one that a cone states.</param>
    public static Reduction[] For(Problem problem, bool takesEpigraphs)
    {
        int order = problem.ConeArray.Select(cone => (cone as SemidefiniteCone)?.Order ?? 0).DefaultIfEmpty().Max();
        EpigraphCost? epigraph = takesEpigraphs && order >= LeastOrderForEpigraphs ? EpigraphCost.TryCreate(problem) : null;
        problem = epigraph?.Reduced ?? problem;
        if (problem.P.Entries.Length == 0 || order < LeastOrder)
        {
            return [];
        }

        ResidualSubstitution? substitution = ResidualSubstitution.TryCreate(problem);
        QuadraticDualization? dual = TryCreate(substitution?.Reduced ?? problem);
        return dual is null ? [] : [.. new Reduction?[] { epigraph, substitution, dual }.OfType<Reduction>()];
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        dual.Restore(claim, reduced, linear);
        Array.Copy(linear.X, original.X, original.X.Length);
        Array.Copy(linear.S, original.S, original.S.Length);
        Array.Copy(linear.Z, original.Z, original.Z.Length);
    }

    private static QuadraticDualization? TryCreate(Problem problem)
    {
        var form = new EvenlyWeighted(problem, LeastOrder);
        if (form.Matrices.Length == 0 || Dualization.Of(form.ToLinear(out SparseMatrix curvature)) is not { } dual)
        {
            return null;
        }

        // The dual has the cones that are not equalities in their order, and u as its last variables.
        Problem linear = dual.Reduced;
        Cone[] cones = [.. linear.ConeArray];
        foreach (WeightedMatrix matrix in form.Matrices)
        {
            if (!dual.OwnsVariables(new ConeIndex(problem.ConeArray).FirstRow(matrix.Cone)))
            {
                return null;
            }

            int place = problem.ConeArray.Take(matrix.Cone).Count(cone => !cone.IsEquality);
            cones[place] = new SemidefiniteCone(((SemidefiniteCone)cones[place]).Order) { IsPenalized = true };
        }

        int n = linear.Variables, first = n - curvature.Columns;
        int[] starts = [.. new int[first], .. curvature.Starts];
        var p = new SparseMatrix(n, n, starts, Array.ConvertAll(curvature.Indices, i => first + i), curvature.Entries);
        var reduced = new Problem(p, linear.Cost, linear.A, linear.RightSide, cones, linear.Constant);
        return Dualization.SchurCost(reduced) < Dualization.SchurCost(problem) ? new(problem, dual, reduced) : null;
    }
}
