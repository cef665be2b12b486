using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.Presolve;

internal static class Reductions
{
    /// <summary>Each copies the problem, so a long run of them would cost more than it saves.</summary>
    private const int MostFacialReductions = 8;

    /// <summary>Those that hold whatever the values become.</summary>
    public static StructuralReduction[] Structural(Problem problem, bool mayDualize)
    {
        Lowering? squares = Squares.TryCreate(problem);
        problem = squares?.Reduced ?? problem;
        Dualization? dual = mayDualize ? Dualization.TryCreate(problem, rowsMayGoOff: true) : null;
        StructuralReduction?[] found = [squares, dual, Lowering.BeforeScaling(dual?.Reduced ?? problem)];
        return [.. found.OfType<StructuralReduction>()];
    }

    /// <summary>The reductions that apply to a problem, each to the result of the one before.</summary>
    /// <param name="problem">The problem, with the cones that are to be split already restricted to their patterns.</param>
    /// <param name="isPlain">Whether to go without those that may cost the last digits, such as cliques that overlap.</param>
    public static Reduction[] For(Problem problem, bool isPlain = false)
    {
        var reductions = new List<Reduction>();
        Add(Squares.TryCreate(problem));
        Add(CliqueSplitting.TryCreate(problem, overlaps: !isPlain));
        Footprint.Require(problem.ConeArray, withRows: false);

        if (AddQuadraticDual())
        {
            return [.. reductions];
        }

        int unchanged = reductions.Count;
        bool anyMatrices = problem.ConeArray.Any(cone => cone is SemidefiniteCone);

        // Matrix variables go first: once an equality has fixed one of their entries, they no longer look like variables.
        bool isDual = anyMatrices && Add(Dualization.TryCreate(problem));
        for (int round = 0; round < MostFacialReductions && anyMatrices; round++)
        {
            if (!Add(FacialReduction.TryCreate(problem)))
            {
                break;
            }
        }

        // The data of a matrix variable show their pattern only in the dual.
        if (reductions.Count > unchanged && Add(PatternRestriction.TryCreate(problem)))
        {
            Add(CliqueSplitting.TryCreate(problem, overlaps: !isPlain));
        }

        // A linear row may have stood between the cost and the cone that measures a distance.
        if (Add(LinearPresolve.TryCreate(problem)) && anyMatrices && !isDual && AddQuadraticDual())
        {
            return [.. reductions];
        }

        Add(isDual ? null : Dualization.TryCreate(problem));
        Add(Lowering.BeforeScaling(problem));
        return [.. reductions];

        // No presolve may follow, as that dual must keep its variables.
        bool AddQuadraticDual()
        {
            Reduction[] steps = QuadraticDualization.For(problem, takesEpigraphs: !isPlain);
            Array.ForEach(steps, step => Add(step));
            Add(steps.Length > 0 ? Lowering.TryCreate(problem) : null);
            return steps.Length > 0;
        }

        bool Add(Reduction? reduction)
        {
            reductions.AddRange(reduction is null ? [] : [reduction]);
            problem = reduction?.Reduced ?? problem;
            return reduction is not null;
        }
    }
}
