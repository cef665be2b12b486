using System.Globalization;
using System.Text.Json;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Perf.Sampling;

/// <summary>Whole solves over membership cones. Each command exits with 1 if an answer is wrong or missing.</summary>
internal static class SampledCommands
{
    private const string Usage = """
        sampled soak [COUNT [FIRST-SEED]]   seeded problems with known answers; 510 by default, and a trap for every third
        sampled barrier-soak [COUNT [FIRST-SEED]]   the same by the sampled barrier alone
        sampled bodies [DIMENSION]          calls by each route over three bodies; dimension 10 by default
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
            ["soak" or "barrier-soak", ..] when Number(1, 1) > 0 && Number(2, 0) >= 0 =>
                Soak(Number(1, 510), Number(2, 0), isSampled: args[0] != "soak"),
            ["bodies", ..] when Number(1, 1) > 0 => Bodies(Number(1, 10)),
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

    private static IEnumerable<(int Seed, SoakProblem Known)> SoakProblems(int count, int first)
    {
        foreach (int seed in Enumerable.Range(first, count))
        {
            yield return (seed, SoakProblem.Create(seed));
            if (seed % 3 == 0)
            {
                var random = new Random(seed);
                string kind = Body.Traps[seed / 3 % Body.Traps.Length];
                var body = Body.Trap(kind, random.Next(3, 11), random);
                yield return (seed, new SoakProblem(kind, body.ByTest(), Status.Optimal, body.Optimum));
            }
        }
    }

    private static bool Soak(int count, int first, bool isSampled)
    {
        var runs = new List<(SoakProblem Known, Solution Found)>();
        foreach ((int seed, SoakProblem known) in SoakProblems(count, first))
        {
            Solution found = Solver.Solve(known.Problem, SoakProblem.Settings with { Seed = seed, SampledBarrier = isSampled });
            runs.Add((known, found));
            if (!known.IsSolved(found))
            {
                Console.WriteLine($"seed {seed}, {known.Family}, {known.Problem.Rows} rows, {known.Status}: {found.Status} "
                    + $"after {found.Iterations} iterations, objective {found.Objective:g10} for {known.Objective:g10}");
            }
        }

        Console.WriteLine("| Family | Problems | Solved | False | Sampled | Worst error | Iterations | Calls | Seconds |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (var group in runs.GroupBy(run => run.Known.Family).Concat(runs.GroupBy(_ => "all")))
        {
            double[] errors = [.. group.Select(run => run.Known.Error(run.Found)).Where(double.IsFinite)];
            Console.WriteLine($"| {group.Key} | {group.Count()} | {group.Count(run => run.Known.IsSolved(run.Found))} "
                + $"| {group.Count(run => run.Known.IsFalse(run.Found))} "
                + $"| {group.Count(run => run.Found.SamplingErrors is not null)} "
                + $"| {errors.DefaultIfEmpty().Max():0.0e0} | {group.Average(run => run.Found.Iterations):0} "
                + $"| {group.Average(run => run.Found.MembershipCalls):0.0e0} "
                + $"| {group.Average(run => run.Found.Elapsed.TotalSeconds):0.000} |");
        }

        return !runs.Exists(run => run.Known.IsFalse(run.Found))
            && runs.Count(run => run.Known.IsSolved(run.Found)) >= 0.98 * runs.Count;
    }

    private static bool Bodies(int n)
    {
        // The sampled barrier takes minutes beyond this dimension.
        const int LargestSampled = 25;
        var settings = new Settings { Tolerance = 1e-7 };

        // Its residual adds to its gap, so it must be asked for more to come as close.
        var sampled = new Settings { Tolerance = settings.Tolerance / 2, SampledBarrier = true };
        bool passed = true;
        PrintHeader();
        foreach (string kind in Body.Classics)
        {
            var body = Body.Classic(kind, n, new Random(0));
            bool Solves(string route, Problem problem, bool isSampled = false) =>
                Report($"{kind} {n}, {route}", problem, isSampled ? sampled : settings, body.Optimum, settings.Tolerance);

            passed &= Solves("test", body.ByTest());
            passed &= Solves("gauge", body.Over(ConvexSetCone.FromGauge(body.Gauge, body.Interior)));
            passed &= Solves("planes", body.Over(ConvexSetCone.FromPlanes(body.Separate, body.Interior)));
            passed &= n > LargestSampled || Solves("sampled barrier", body.ByTest(), isSampled: true);
        }

        return passed;
    }

    /// <summary>
    /// The file holds {"instances": [{"name", "matrix", "optimum"}]}. Each is solved with planes, and by the test alone.
    /// </summary>
    private static bool Copositive(string path)
    {
        using var file = JsonDocument.Parse(File.ReadAllText(path));
        bool passed = true;
        PrintHeader();
        foreach (JsonElement instance in file.RootElement.GetProperty("instances").EnumerateArray())
        {
            double[][] matrix = [.. instance.GetProperty("matrix").EnumerateArray()
                .Select(row => row.EnumerateArray().Select(y => y.GetDouble()).ToArray())];
            foreach (bool givesPlanes in (bool[])[true, false])
            {
                passed &= Report(
                    $"{instance.GetProperty("name")}, {(givesPlanes ? "planes" : "test")}", InUnitBall(matrix, givesPlanes),
                    new Settings(), instance.GetProperty("optimum").GetDouble());
            }
        }

        return passed;
    }

    /// <summary>Minimize ⟨Y, X⟩/‖Y‖ over copositive X with ‖X‖ ≤ 1.</summary>
    private static Problem InUnitBall(double[][] y, bool givesPlanes)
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
        var plain = new MembershipCone(
            new LaneTest<CopositiveTest>(new(y.Length), LaneKernels.BestWidth), cone.Membership.Interior,
            cone.Membership.DualInterior);
        return new Problem(q, a, b, [givesPlanes ? cone : plain, new SecondOrderCone(n + 1)]);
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

    private static bool Report(string name, Problem problem, Settings settings, double optimum, double? accuracy = null)
    {
        Solution found = Solver.Solve(problem, settings);
        double error = Math.Abs(found.Objective - optimum) / Math.Max(1, Math.Abs(optimum));
        Console.WriteLine($"| {name} | {settings.Tolerance:0e0} | {found.Status} | {error:0.0e0} | {found.Iterations} "
            + $"| {found.MembershipCalls:0.00e0} | {found.Elapsed.TotalSeconds:0.00} |");
        return found.Status == Status.Optimal && error <= (accuracy ?? settings.Tolerance);
    }
}
