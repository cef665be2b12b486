using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>A seeded problem over rotated and stretched membership cones, built around its answer.</summary>
internal sealed record SoakProblem(string Family, Problem Problem, Status Status, double Objective)
{
    public const double Accuracy = 1e-6;

    private const int MostVariables = 60;

    private static readonly string[] Families = ["orthant", "p-norm", "semidefinite", "exponential", "polytope", "product"];

    public static Settings Settings { get; } = new() { Tolerance = Accuracy / 10 };

    /// <summary>The families take turns; of every five rounds one is infeasible and one unbounded.</summary>
    public static SoakProblem Create(int seed, int largestDimension = 20, int mostCones = 50)
    {
        var random = new Random(seed);
        int family = seed % Families.Length;
        Shape Draw(int kind, int largest)
        {
            // Small cones are drawn more often, since the cost grows like n⁴.
            int n = 3 + (int)((largest - 2) * Math.Pow(random.NextDouble(), 1.5));
            Shape shape = kind switch
            {
                0 => Shape.Orthant(n, random),
                1 => Shape.Norm(n, random),
                2 => Shape.BuiltIn(new SemidefiniteCone((int)((Math.Sqrt((8 * n) + 1) - 1) / 2)), random),
                3 => Shape.BuiltIn(random.Next(2) == 0 ? new ExponentialCone() : new DualExponentialCone(), random),
                _ => Shape.Polytope(n, random),
            };
            return shape.Skewed(random, stretch: Math.Pow(30, random.NextDouble()));
        }

        int count = random.Next(2, mostCones + 1);
        Shape[] shapes = family < Families.Length - 1
            ? [Draw(family, largestDimension)]
            : [.. Enumerable.Range(0, count)
                .Select(_ => Draw(random.Next(family), Math.Min(largestDimension, 5 + (40 / count))))];
        Status status =
            (seed / Families.Length % 5) switch { 1 => Status.PrimalInfeasible, 3 => Status.DualInfeasible, _ => Status.Optimal };
        return Plant(Families[family], shapes, status, random);
    }

    /// <summary>The relative error of the objective; 0 for the right certificate, and infinite for any other status.</summary>
    public double Error(Solution solution) => solution.Status != Status ? double.PositiveInfinity
        : Status == Status.Optimal ? Math.Abs(solution.Objective - Objective) / Math.Max(1, Math.Abs(Objective))
        : 0;

    public bool IsSolved(Solution solution) => Error(solution) <= Accuracy;

    public bool IsFalse(Solution solution) =>
        solution.Status is Status.Optimal or Status.PrimalInfeasible or Status.DualInfeasible && !IsSolved(solution);

    private static SoakProblem Plant(string family, Shape[] shapes, Status status, Random random)
    {
        double[] Join(Func<Shape, double[]> part) => [.. shapes.SelectMany(part)];
        double[] s = Join(shape => shape.S), z = Join(shape => shape.Z);
        double[] sInside = Join(shape => shape.S.Plus(0.3, shape.Cone.Interior.ToArray()));
        double[] zInside = Join(shape => shape.Z.Plus(0.3, shape.Cone.DualInterior.ToArray()));
        int m = s.Length, n = random.Next(1, Math.Min(MostVariables, m - 1) + 1);
        double[][] columns = [.. Enumerable.Range(0, n).Select(_ => random.Normals(m))];
        double[] x = random.Normals(n);
        if (status == Status.PrimalInfeasible)
        {
            // zInside is the certificate; the dual is feasible.
            columns = Array.ConvertAll(columns, column => column.Plus(-column.Dot(zInside) / zInside.Dot(zInside), zInside));
            (s, z) = (sInside.Times(-1), Join(shape => shape.Cone.DualInterior.ToArray()));
        }
        else if (status == Status.DualInfeasible)
        {
            // The first variable can grow for ever, and lowers the cost.
            (columns[0], s, z) = (sInside.Times(-1), Join(shape => shape.Cone.Interior.ToArray()), zInside.Times(-1));
        }

        double[] b = columns.Index().Aggregate(s, (sum, column) => sum.Plus(x[column.Index], column.Item));
        double[] q = [.. columns.Select(column => -column.Dot(z))];
        var a = SparseMatrix.FromTriplets(
            m, n, from j in Enumerable.Range(0, n) from i in Enumerable.Range(0, m) select (i, j, columns[j][i]));
        return new(family, new Problem(q, a, b, [.. shapes.Select(shape => shape.Cone)]), status, q.Dot(x));
    }
}
