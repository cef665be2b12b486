using System.Runtime.Intrinsics;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.ActiveSet;

/// <summary>Whether a point with these figures is an optimum.</summary>
internal delegate bool Acceptance(in Verification check);

/// <summary>
/// Re-solves a small linear or quadratic program from the rows that were active before. It finds optima only, and grants no
/// status: it offers a point with the verifier's figures for it.
/// </summary>
internal abstract class ActiveSetSolver
{
    /// <summary>The most numbers in its dense matrices. Beyond this they leave the cache, and a sparse factor wins.</summary>
    private const long MostNumbers = 2_000_000;

    /// <summary>Null if the problem has other cones or is too large. The solver reads its values at each solve.</summary>
    public static ActiveSetSolver? TryCreate(Problem problem, int? width = null, Arena? arena = null)
    {
        if (!Array.TrueForAll(problem.ConeArray, cone => cone.IsSeparable))
        {
            return null;
        }

        width ??= Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;
        var layout = new Layout(problem, width.Value);
        long order = layout.InequalityStart, rows = layout.PaddedInequalities, working = layout.MostWorking;
        return (order * order) + (rows * (order + rows)) + (working * working) > MostNumbers ? null : width switch
        {
            8 => new ActiveSetSolver<Simd512>(problem, layout, arena ?? new Arena()),
            4 => new ActiveSetSolver<Simd256>(problem, layout, arena ?? new Arena()),
            _ => new ActiveSetSolver<Simd128>(problem, layout, arena ?? new Arena()),
        };
    }

    /// <summary>The work of the last try, as a share of a solve by the interior point.</summary>
    public abstract double RelativeWork { get; }

    /// <summary>Takes note that A or P has new values.</summary>
    public abstract void RecordNewMatrix();

    /// <summary>Takes note that the interior point has solved the problem instead.</summary>
    public abstract void RecordInteriorSolve(int iterations);

    /// <summary>False, with the solution untouched, if no point was accepted, or if trying would not pay.</summary>
    /// <param name="guess">A point that shows the active rows; null to go on from its own last answer.</param>
    /// <param name="mostRounds">The caller's limit on the rounds.</param>
    /// <param name="budget">The time limit.</param>
    /// <param name="accepts">The judge of each point that is offered.</param>
    /// <param name="solution">Receives the accepted point, its figures, and the rounds as its iterations.</param>
    public abstract bool TrySolve(Point? guess, int mostRounds, Budget budget, Acceptance accepts, Solution solution);
}
