using System.CommandLine;
using Dikin.Cones;
using Dikin.Modeling;
using Dikin.PathFollowing;
using Dikin.Perf.Peers;
using Dikin.Perf.Race;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Semidefinite;

/// <summary>Time and memory on seeded problems with one large matrix.</summary>
internal static class SemidefiniteCommand
{
    public static Command Create()
    {
        Option<int[]> banded = Orders("--banded", "Orders of min Σxᵢ with Diag(x) - C ⪰ 0, for a banded C", 3000, 30_000);
        Option<int[]> correlation = Orders("--correlation", "Orders of the nearest correlation matrix, as a model", 200, 500);
        var command = new Command("semidefinite", "Solves a banded and a nearest-correlation problem") { banded, correlation };
        command.SetAction(parsed =>
        {
            var table = new Table("Problem", "Order", "Iterations", "Seconds", "Added MB", "Process MB");
            Run("banded", parsed.GetRequiredValue(banded), Banded);
            Run("nearest correlation", parsed.GetRequiredValue(correlation), NearestCorrelation);

            void Run(string name, int[] orders, Func<int, Problem> make)
            {
                // A small one compiles the code.
                Solver.Solve(make(100), new Settings { Threads = 1 });
                foreach (int order in orders)
                {
                    table.Add(name, [order, .. Solve(make(order))]);
                }
            }
        });
        return command;
    }

    private static Option<int[]> Orders(string name, string description, params int[] usual) => new(name)
    {
        Description = description,
        DefaultValueFactory = _ => usual,
        AllowMultipleArgumentsPerToken = true,
    };

    private static double[] Solve(Problem problem)
    {
        var meter = new Meter(cpuClock: true) { WantsMemory = true };
        Solution solution = meter.Measure(() => Solver.Solve(problem, new Settings { Threads = 1 }));
        double added = meter.Stamp(new Outcome(solution.Status, solution.Objective, solution.Iterations)).PeakBytes ?? 0;
        return solution.Status == Status.Optimal
            ? [solution.Iterations, meter.Seconds, 1e-6 * added, 1e-6 * (meter.BytesBefore + added)]
            : throw new InvalidOperationException($"The solve ended as {solution.Status}.");
    }

    private static Problem Banded(int order)
    {
        var random = new Random(1);
        var cone = new SemidefiniteCone(order);
        var a = SparseMatrix.FromTriplets(
            cone.Dimension, order, Enumerable.Range(0, order).Select(j => (cone.IndexOf(j, j), j, -1.0)));
        var b = SparseMatrix.FromTriplets(cone.Dimension, 1,
            from j in Enumerable.Range(0, order)
            from i in Enumerable.Range(j, Math.Min(4, order - j))
            select (cone.IndexOf(i, j), 0, (2 * random.NextDouble()) - 1));
        return new Problem(SparseMatrix.Zero(order, order), [.. Enumerable.Repeat(1.0, order)], a, b, [cone], 0);
    }

    private static Problem NearestCorrelation(int order)
    {
        var random = new Random(1);
        var given = new double[order, order];
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                given[i, j] = given[j, i] = i == j ? 1 : (2 * random.NextDouble()) - 1;
            }
        }

        var model = new Model();
        AffineMatrix x = model.Symmetric("x", order);
        model.Add(x >> 0);
        model.Add(x.Diagonal == 1);
        model.Minimize(Functions.SumSquares(x - given));
        return model.ToProblem();
    }
}
