using System.Globalization;
using System.Text.Json;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Perf.Sampling;

/// <summary>Whole solves over membership cones. Each command exits with 1 if an answer is wrong or missing.</summary>
internal static class SampledCommands
{
    private const string Usage = """
        sampled soak [COUNT [FIRST-SEED]]   seeded problems with known answers; 510 by default
        sampled copositive FILE             copositive problems in the unit ball, from a JSON file
        sampled large [THREADS]             a second-order cone of dimension 50 and a semidefinite one of 36
        sampled plots FOLDER                the plots of docs/membership.md
        """;

    public static int Run(string[] args)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        int Number(int at, int usual) => at >= args.Length ? usual : int.TryParse(args[at], out int value) ? value : -1;
        bool? passed = args switch
        {
            ["soak", ..] when Number(1, 1) > 0 && Number(2, 0) >= 0 => Soak(Number(1, 510), Number(2, 0)),
            ["copositive", string path] when File.Exists(path) => Copositive(path),
            ["large", ..] when Number(1, 1) > 0 => Large(Number(1, 1)),
            ["plots", string folder] => SampledPlots.Write(folder),
            _ => null,
        };
        if (passed is null)
        {
            Console.Error.WriteLine(args is ["copositive", string missing] ? $"There is no file {missing}." : Usage);
        }

        return passed switch { true => 0, false => 1, null => 2 };
    }

    private static bool Soak(int count, int first)
    {
        var runs = new List<(SoakProblem Known, Solution Found, bool WentBack)>();
        foreach (int seed in Enumerable.Range(first, count))
        {
            var known = SoakProblem.Create(seed);
            (double mu, bool wentBack) = (double.PositiveInfinity, false);
            void Watch(IterationInfo info) => (wentBack, mu) = (wentBack || info.Mu > 2 * mu, info.Mu);
            Solution found = Solver.Solve(known.Problem, SoakProblem.Settings with { Seed = seed, Progress = Watch });
            runs.Add((known, found, wentBack));
            if (!known.IsSolved(found))
            {
                Console.WriteLine($"seed {seed}, {known.Family}, {known.Problem.Rows} rows, {known.Status}: {found.Status} "
                    + $"after {found.Iterations} iterations, objective {found.Objective:g10} for {known.Objective:g10}");
            }
        }

        Console.WriteLine("| Family | Problems | Solved | False | Went back | Worst error | Iterations | Calls | Seconds |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (var group in runs.GroupBy(run => run.Known.Family).Concat(runs.GroupBy(_ => "all")))
        {
            double[] errors = [.. group.Select(run => run.Known.Error(run.Found)).Where(double.IsFinite)];
            Console.WriteLine($"| {group.Key} | {group.Count()} | {group.Count(run => run.Known.IsSolved(run.Found))} "
                + $"| {group.Count(run => run.Known.IsFalse(run.Found))} | {group.Count(run => run.WentBack)} "
                + $"| {errors.DefaultIfEmpty().Max():0.0e0} | {group.Average(run => run.Found.Iterations):0} "
                + $"| {group.Average(run => run.Found.MembershipCalls):0.0e0} "
                + $"| {group.Average(run => run.Found.Elapsed.TotalSeconds):0.000} |");
        }

        return !runs.Exists(run => run.Known.IsFalse(run.Found))
            && runs.Count(run => run.Known.IsSolved(run.Found)) >= 0.98 * count;
    }

    /// <summary>
    /// The file holds {"instances": [{"name", "matrix", "optimum"}]}. Each accuracy gets a whole solve, final check included.
    /// </summary>
    private static bool Copositive(string path)
    {
        using var file = JsonDocument.Parse(File.ReadAllText(path));
        bool passed = true;
        PrintHeader();
        foreach (JsonElement instance in file.RootElement.GetProperty("instances").EnumerateArray())
        {
            Problem problem = InUnitBall(
                [.. instance.GetProperty("matrix").EnumerateArray()
                    .Select(row => row.EnumerateArray().Select(y => y.GetDouble()).ToArray())]);
            foreach (double tolerance in (double[])[7e-5, 1e-7])
            {
                passed &= Report(
                    $"{instance.GetProperty("name")}", problem, new Settings { Tolerance = tolerance },
                    instance.GetProperty("optimum").GetDouble());
            }
        }

        return passed;
    }

    /// <summary>Minimize ⟨Y, X⟩/‖Y‖ over copositive X with ‖X‖ ≤ 1.</summary>
    private static Problem InUnitBall(double[][] y)
    {
        var cone = new CopositiveCone(y.Length);
        int n = cone.Dimension;
        double norm = Math.Sqrt(y.Sum(row => row.Dot(row)));
        double[] q = new double[n], b = new double[(2 * n) + 1];
        for (int i = 0; i < y.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                q[cone.IndexOf(i, j)] = y[i][j] * (i == j ? 1 : Math.Sqrt(2)) / norm;
            }
        }

        b[n] = 1;
        var a = SparseMatrix.FromTriplets(
            b.Length, n, Enumerable.Range(0, n).SelectMany(j => new[] { (j, j, -1.0), (n + 1 + j, j, -1.0) }));
        return new Problem(q, a, b, [cone, new SecondOrderCone(n + 1)]);
    }

    private static bool Large(int threads)
    {
        var settings = new Settings { Tolerance = 1e-6, SampledBarrier = true, Threads = threads };
        bool Projects(string name, Cone cone) =>
            Report(name, Projection.Onto(cone), settings, Solver.Solve(Projection.Onto(cone)).Objective);

        PrintHeader();
        return Projects("second-order 50", new SecondOrderCone(50)) & Projects("semidefinite 8×8", new SemidefiniteCone(8));
    }

    private static void PrintHeader() =>
        Console.WriteLine(
            "| Problem | Tolerance | Status | Error | Iterations | Calls | Seconds |\n|---|---|---|---|---|---|---|");

    private static bool Report(string name, Problem problem, Settings settings, double optimum)
    {
        Solution found = Solver.Solve(problem, settings);
        double error = Math.Abs(found.Objective - optimum) / Math.Max(1, Math.Abs(optimum));
        Console.WriteLine($"| {name} | {settings.Tolerance:0e0} | {found.Status} | {error:0.0e0} | {found.Iterations} "
            + $"| {found.MembershipCalls:0.00e0} | {found.Elapsed.TotalSeconds:0.00} |");
        return found.Status == Status.Optimal && error <= settings.Tolerance;
    }
}
