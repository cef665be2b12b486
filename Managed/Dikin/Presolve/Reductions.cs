using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.Presolve;

internal static class Reductions
{
    /// <summary>Each copies the problem, so a long run of them would cost more than it saves.</summary>
    private const int MostFacialReductions = 8;

    /// <summary>The reductions that apply to a problem, each to the result of the one before.</summary>
    public static Reduction[] For(Problem problem)
    {
        var reductions = new List<Reduction>();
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

        Add(BlockSplitting.TryCreate(problem));
        Footprint.Require(problem, withRows: false);
        Add(LinearPresolve.TryCreate(problem));
        Add(isDual ? null : Dualization.TryCreate(problem));
        Add(Lowering.TryCreate(problem));
        return [.. reductions];

        bool Add(Reduction? reduction)
        {
            reductions.AddRange(reduction is null ? [] : [reduction]);
            problem = reduction?.Reduced ?? problem;
            return reduction is not null;
        }
    }
}
