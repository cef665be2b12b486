using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>
/// Follows the central path until its derivative in one random direction has settled. The path is smooth in the data for every
/// μ > 0. As μ falls, its first derivative grows like 1/μ if the solution is not unique, and its second like 1/√μ at a kink.
/// </summary>
internal sealed class SmoothnessTest
{
    /// <summary>The derivative's error is proportional to μ, so this change between levels leaves a hundredth of it.</summary>
    private const double Settled = 1e-4;

    /// <summary>A relative change between levels, or error in the equations, beyond which there is no limit.</summary>
    private const double Diverging = 0.03;

    /// <summary>At a kink the second derivative grows tenfold from level to level; otherwise it converges.</summary>
    private const double KinkGrowth = 3;

    /// <summary>The least jump in the first derivative that counts as a kink, relative to its size.</summary>
    private const double LeastKink = 1e-5;

    private readonly Equilibration units;
    private readonly Point probe;
    private readonly int variables;
    private readonly bool watchesDual;

    /// <param name="problem">The problem.</param>
    /// <param name="variables">How many of the first variables matter.</param>
    /// <param name="direction">A random change that matters, as a right side; null if all changes and z matter.</param>
    public SmoothnessTest(Problem problem, int variables, Point? direction)
    {
        units = Solves.Balance(problem);
        this.variables = variables;
        watchesDual = direction is null;
        probe = new Point(problem.Variables, problem.Rows);
        double[] columnUnits = Array.ConvertAll(units.ColumnScale, scale => units.CostScale / scale);
        double[] rowUnits = Array.ConvertAll(units.RowScale, scale => 1 / scale);
        double size = direction is null ? 0 : Math.Max(Largest(direction.X, columnUnits), Largest(direction.S, rowUnits));
        if (size > 0)
        {
            Vectors.Scale(1 / size, direction!.X, probe.X);
            Vectors.Scale(1 / size, direction.S, probe.S);
        }

        // A change in the cost shows whether x is unique.
        var random = new Random(0);
        for (int j = 0; j < variables; j++)
        {
            probe.X[j] += Draw(random) * columnUnits[j];
        }

        for (int i = 0; i < problem.Rows && watchesDual; i++)
        {
            probe.S[i] = Draw(random) * rowUnits[i];
        }
    }

    /// <summary>Whether the point reached the path at all.</summary>
    public bool HasPoint { get; private set; }

    public bool IsPrimalSmooth { get; private set; }

    public bool IsDualSmooth { get; private set; }

    /// <summary>μ relative to the objective's terms. Below the last, a curved cone's boundary is rounding.</summary>
    private static ReadOnlySpan<double> Levels => [1e-5, 1e-7, 1e-9, 1e-11];

    /// <summary>A random number of either sign that is never near 0.</summary>
    public static double Draw(Random random) => (0.5 + (0.5 * random.NextDouble())) * ((2 * random.Next(2)) - 1);

    public void Run(CentralPoint point, Point optimum)
    {
        HasPoint = point.Start(optimum, Levels[0]);
        if (!HasPoint)
        {
            return;
        }

        (Terms primal, Terms dual, _) = Measure(point);
        for (int k = 1; k < Levels.Length && point.Advance(Levels[k]); k++)
        {
            (Terms x, Terms z, double error) = Measure(point);
            IsPrimalSmooth = error <= Diverging && x.Follows(primal, Levels[k], Diverging);
            IsDualSmooth = error <= Diverging && z.Follows(dual, Levels[k], Diverging);
            if (x.Follows(primal, Levels[k], Settled) && (!watchesDual || z.Follows(dual, Levels[k], Settled)))
            {
                return;
            }

            (primal, dual) = (x, z);
        }
    }

    private static double Largest(double[] values, double[] units) =>
        Vectors.MaxAbs([.. values.Zip(units, (v, unit) => v / unit)]);

    private (Terms Primal, Terms Dual, double Error) Measure(CentralPoint point)
    {
        (Point first, Point second, double error) = point.Expand(probe);
        units.Project(first, first);
        units.Project(second, second);
        return (
            new Terms(first.X[..variables], Vectors.MaxAbs(second.X.AsSpan(0, variables))),
            new Terms(first.Z, Vectors.MaxAbs(second.Z)), error);
    }

    /// <summary>The first derivative and the size of the second, in units in which the data and the probe are about 1.</summary>
    private sealed record Terms(double[] First, double Second)
    {
        public bool Follows(Terms earlier, double level, double tolerance)
        {
            double size = Math.Max(1, Vectors.MaxAbs(First));
            bool hasKink = Second > KinkGrowth * earlier.Second && Second * Math.Sqrt(level) > LeastKink * size;
            return !hasKink && First.Zip(earlier.First).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance * size);
        }
    }
}
