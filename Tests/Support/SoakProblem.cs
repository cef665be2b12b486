using System.Numerics.Tensors;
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

/// <summary>A bounded convex set with a linear cost whose least value on it is known.</summary>
/// <param name="Gauge">At most 1 on the set.</param>
/// <param name="Interior">A point inside.</param>
/// <param name="Cost">The cost.</param>
/// <param name="Optimum">Its least value.</param>
internal sealed record Body(Func<ReadOnlySpan<double>, double> Gauge, double[] Interior, double[] Cost, double Optimum)
{
    public static readonly string[] Classics = ["ellipsoid", "box", "cross-polytope"];

    public static readonly string[] Traps = ["needle", "slab", "lens", "corner start", "tiny corner", "cylinder", "tipped ball"];

    /// <summary>One of the <see cref="Classics"/>, rotated, with axes from 1 to 10.</summary>
    public static Body Classic(string kind, int n, Random random) =>
        Ball(Array.IndexOf(Classics, kind), n, random).Mapped(random, i => 1 + (9.0 * i / Math.Max(1, n - 1)), keepsCost: false);

    /// <summary>The ball of a p-norm, laid out like the <see cref="Classics"/>: smooth, but no quadric.</summary>
    public static Body Smooth(double p, int n, Random random)
    {
        static double Norm(ReadOnlySpan<double> x, double power)
        {
            double sum = 0;
            foreach (double entry in x)
            {
                sum += Math.Pow(Math.Abs(entry), power);
            }

            return Math.Pow(sum, 1 / power);
        }

        double[] cost = random.Normals(n);
        double Least(double[] c) => -Norm(c, p / (p - 1));

        return new Body(x => Norm(x, p), new double[n], cost, Least(cost)) { Least = Least }
            .Mapped(random, i => 1 + (9.0 * i / Math.Max(1, n - 1)), keepsCost: false);
    }

    /// <summary>One of the <see cref="Traps"/>, rotated.</summary>
    public static Body Trap(string kind, int n, Random random)
    {
        Body ball = Ball(random.Next(3), n, random);
        return kind switch
        {
            "needle" => ball.Mapped(random, i => i == 0 ? 1 : 1e-6, keepsCost: false),
            "slab" => ball.Mapped(random, i => i == 0 ? 1e-6 : 1, keepsCost: false),
            "lens" => Lens(n, random).Mapped(random, _ => 1),
            "corner start" => (Ball(1, n, random) with { Interior = [.. Enumerable.Repeat(1 - 1e-12, n)] })
                .Mapped(random, _ => 1),
            "tiny corner" => TinyCorner(n, random).Mapped(random, _ => 1),
            "tipped ball" => TippedBall(n, random).Mapped(random, _ => 1),
            _ => Cylinder(n, random).Mapped(random, _ => 1),
        };
    }

    /// <summary>Minimize the cost subject to (1, x) in the cone.</summary>
    public Problem Over(Cone cone) => new(
        Cost, SparseMatrix.FromTriplets(Cost.Length + 1, Cost.Length, Cost.Select((_, j) => (j + 1, j, -1.0))),
        [1, .. new double[Cost.Length]], [cone]);

    public Problem ByTest() => Over(new ConvexSetCone(x => Gauge(x) <= 1, Interior));

    public double Error(Solution solution) => Math.Abs(solution.Objective - Optimum) / Math.Max(1, Math.Abs(Optimum));

    /// <summary>The least value of a cost on the set, for the sets that know it for every cost.</summary>
    public Func<double[], double>? Least { get; private init; }

    /// <summary>The gauge's gradient, for the sets that know it.</summary>
    private Func<double[], double[]>? Normal { get; init; }

    public bool Separate(ReadOnlySpan<double> point, Span<double> normal, out double bound)
    {
        Normal!([.. point]).CopyTo(normal);
        bound = 1;
        return Gauge(point) <= 1;
    }

    /// <summary>The unit ball of the 2-norm, the ∞-norm or the 1-norm.</summary>
    private static Body Ball(int kind, int n, Random random)
    {
        Func<ReadOnlySpan<double>, double>[] norms =
            [TensorPrimitives.Norm, x => Math.Abs(TensorPrimitives.MaxMagnitude(x)), TensorPrimitives.SumOfMagnitudes];
        double[] cost = random.Normals(n);
        double Least(double[] c) => -norms[(3 - kind) % 3](c);

        return new(norms[kind], new double[n], cost, Least(cost))
        {
            Least = Least,
            Normal = x => kind switch
            {
                0 => x.Times(1 / norms[0](x)),
                1 => [.. x.Select((entry, i) => i == TensorPrimitives.IndexOfMaxMagnitude<double>(x) ? Math.Sign(entry) : 0.0)],
                _ => [.. x.Select(entry => Math.CopySign(1, entry))],
            },
        };
    }

    /// <summary>Two unit balls that overlap thinly, with the optimum on the rim where they meet.</summary>
    private static Body Lens(int n, Random random)
    {
        double apart = 1 - Math.Pow(10, random.Between(-4, -1)), rim = Math.Sqrt((1 - apart) * (1 + apart));
        double[] across = random.Normals(n - 1);
        double size = Math.Sqrt(across.Dot(across));
        return new(
            x => double.Hypot(Math.Abs(x[0]) + apart, TensorPrimitives.Norm(x[1..])), new double[n],
            [random.Between(-1, 1) * size * apart / rim, .. across], -size * rim);
    }

    /// <summary>A box whose top is level but for a slope of 1e-6 to 1e-4 up to one corner, which is then cut off.</summary>
    private static Body TinyCorner(int n, Random random)
    {
        double rise = Math.Pow(10, random.Between(-6, -4)) * 2, tip = Math.Pow(10, random.Between(-6, -2));
        double Gauge(ReadOnlySpan<double> x)
        {
            double along = TensorPrimitives.Sum(x[1..]) / (n - 1);
            double top = Math.Max(x[0] - (rise * along), (x[0] + along) / (2 - tip + (rise * (1 - tip))));
            return Math.Max(Math.Max(top, -x[0]), Math.Abs(TensorPrimitives.MaxMagnitude(x[1..])));
        }

        return new(Gauge, new double[n], [-1, .. new double[n - 1]], -1 - (rise * (1 - tip)));
    }

    /// <summary>A ball times an interval, along which the cost falls so slowly that the ball's rounding could hide it.</summary>
    private static Body Cylinder(int n, Random random)
    {
        double slope = Math.Pow(10, random.Between(-6, -4)) * 4;
        double[] across = random.Normals(n - 1);
        return new(
            x => Math.Max(Math.Abs(x[0]), TensorPrimitives.Norm(x[1..])), new double[n],
            [slope, .. across.Times(1 / Math.Sqrt(across.Dot(across)))], -1 - slope);
    }

    /// <summary>
    /// The hull of a ball and a point just outside it, which beats the ball's own optimum by 2e-6 to 2e-4. Nearly every cut says
    /// that the set is round.
    /// </summary>
    private static Body TippedBall(int n, Random random)
    {
        double lead = Math.Pow(10, random.Between(-6, -4)) * 2, angle = Math.Pow(10, random.Between(-3, -0.5));
        double tip = (1 + lead) / Math.Cos(angle), flank = Math.Sqrt((tip - 1) * (tip + 1));
        double[] across = random.Normals(n - 1);
        double Gauge(ReadOnlySpan<double> x)
        {
            double radius = TensorPrimitives.Norm(x[1..]);
            return x[0] * flank > radius ? (x[0] + (radius * flank)) / tip : double.Hypot(x[0], radius);
        }

        double[] cost = [-Math.Cos(angle), .. across.Times(Math.Sin(angle) / Math.Sqrt(across.Dot(across)))];
        return new(Gauge, new double[n], cost, -1 - lead);
    }

    /// <summary>Stretched along its axes and then rotated. The cost goes with it, or else is only rotated.</summary>
    private Body Mapped(Random random, Func<int, double> length, bool keepsCost = true)
    {
        int n = Cost.Length;
        double[][] basis = random.Orthonormal(n), inverse = [.. basis.Select((axis, i) => axis.Times(1 / length(i)))];
        double[] Combine(double[][] vectors, IEnumerable<double> weights) =>
            weights.Index().Aggregate(new double[n], (sum, term) => sum.Plus(term.Item, vectors[term.Index]));
        double[] Pull(double[] cost) => [.. basis.Select((axis, i) => length(i) * axis.Dot(cost))];
        double Own(ReadOnlySpan<double> x)
        {
            Span<double> own = stackalloc double[n];
            for (int i = 0; i < n; i++)
            {
                own[i] = TensorPrimitives.Dot(inverse[i], x);
            }

            return Gauge(own);
        }

        double[] cost = Combine(keepsCost ? inverse : basis, Cost);
        double[] interior = Combine(basis, Interior.Select((entry, i) => entry * length(i)));
        return new(Own, interior, cost, keepsCost ? Optimum : Least!(Pull(cost)))
        {
            Least = Least is null ? null : c => Least(Pull(c)),
            Normal = Normal is null ? null : x => Combine(inverse, Normal([.. inverse.Select(row => row.Dot(x))])),
        };
    }
}
