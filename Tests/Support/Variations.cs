using System.Runtime.InteropServices;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>Planted problems that share one pattern, in which every entry of A and P is stored.</summary>
internal static class Variations
{
    /// <summary>Optima and both kinds of certificate, in turn.</summary>
    public static Planted[] Mixed(int mask, int count, bool quadratic, double spread = 1, int seed = 0)
    {
        var random = new Random(mask + (1000 * seed));
        var cones = Planted.Mix(mask, random);
        Status[] answers = [Status.Optimal, Status.Optimal, Status.PrimalInfeasible, Status.Optimal, Status.DualInfeasible];
        int variables = Math.Clamp(cones.Sum(cone => cone.Dimension) / 2, 2, 12);
        return [.. Enumerable.Range(0, count)
            .Select(k => Filled(Planted.Create(answers[k % answers.Length], cones, random, quadratic, spread, variables)))];

        Planted Filled(Planted planted)
        {
            Problem problem = planted.Problem;
            problem = new Problem(problem.Q, Full(problem.A), problem.B, cones, quadratic ? Full(problem.P) : null);
            return planted with { Problem = problem };
        }
    }

    public static Problem[] Problems(this IEnumerable<Planted> planted) => [.. planted.Select(one => one.Problem)];

    /// <summary>Every bit of an answer, for comparing two.</summary>
    public static string Bits(this Solution solution)
    {
        double[] numbers = [(int)solution.Status, solution.Iterations, .. solution.X, .. solution.S, .. solution.Z];
        return Convert.ToHexString(MemoryMarshal.AsBytes(numbers.AsSpan()));
    }

    private static SparseMatrix Full(SparseMatrix matrix) => SparseMatrix.FromTriplets(
        matrix.Rows, matrix.Columns,
        from i in Enumerable.Range(0, matrix.Rows) from j in Enumerable.Range(0, matrix.Columns) select (i, j, matrix[i, j]));
}
