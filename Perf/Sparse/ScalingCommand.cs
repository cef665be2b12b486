using System.CommandLine;
using Dikin.Cones;
using Dikin.Perf.Peers;
using Dikin.Perf.Race;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Sparse;

/// <summary>How time and memory grow with size, on seeded problems with planted optima.</summary>
internal static class ScalingCommand
{
    public static Command Create()
    {
        Option<int> threads = new("--threads") { Description = "Above 1, the clock is the wall's", DefaultValueFactory = _ => 1 };
        var command = new Command("scaling", "Solves problems of two sizes, ten times apart") { threads };
        command.SetAction(parsed =>
        {
            var terms = new Terms(parsed.GetValue(threads), double.PositiveInfinity, CpuClock: parsed.GetValue(threads) == 1);
            var table =
                new Table("Problem", "Nonzeros", "Iterations", "Seconds", "Seconds an iteration", "Added MB", "Process MB");
            Compare("banded LP", 20_000, size => Plant(Band(size), quadratic: false));
            Compare("banded QP", 20_000, size => Plant(Band(size), quadratic: true));
            Compare("flow on a square grid", 25_000, size => Plant(Grid(size, dimensions: 2), quadratic: false));
            Compare("flow on a cubic grid", 12_500, size => Plant(Grid(size, dimensions: 3), quadratic: false));

            void Compare(string name, int size, Func<int, (Problem, double)> make)
            {
                double[] small = Solve(make(size), terms, runs: 3), large = Solve(make(10 * size), terms, runs: 1);
                table.Add(name, small);
                table.Add("larger", large);
                table.Add("growth", [.. large.Zip(small, (after, before) => after / before)]);
            }
        });
        return command;
    }

    /// <summary>The last run counts, so that earlier ones can compile the code.</summary>
    private static double[] Solve((Problem Problem, double Optimum) planted, Terms terms, int runs)
    {
        var meter = new Meter(terms.CpuClock) { WantsMemory = true };
        using IEntrant dikin = Entrants.Create(Entrants.Dikin, planted.Problem, terms);
        Outcome outcome = Enumerable.Range(0, runs).Select(_ => dikin.Run(meter)).ToList()[^1];
        if (outcome is not { Claim: Status.Optimal, Error: <= 1e-6, PeakBytes: long added }
            || Math.Abs(outcome.Objective - planted.Optimum) > 1e-6 * Math.Abs(planted.Optimum))
        {
            throw new InvalidOperationException($"The planted optimum of {planted.Optimum} was missed: {outcome}.");
        }

        // Without the bounds' own entries.
        int nonzeros = planted.Problem.A.Entries.Length - planted.Problem.Variables;
        return
        [
            nonzeros, outcome.Iterations, outcome.Seconds, outcome.Seconds / outcome.Iterations, 1e-6 * added,
            1e-6 * (meter.BytesBefore + added),
        ];
    }

    /// <summary>Twice as many columns as rows, each with five neighbouring entries.</summary>
    private static SparseMatrix Band(int columns)
    {
        var random = new Random(1);
        return SparseMatrix.FromTriplets((columns / 2) + 4, columns,
            from j in Enumerable.Range(0, columns)
            from k in Enumerable.Range(0, 5)
            select ((j / 2) + k, j, random.NextDouble() - 0.5));
    }

    /// <summary>The incidence matrix of a grid with about this many nodes.</summary>
    private static SparseMatrix Grid(int nodes, int dimensions)
    {
        int side = (int)Math.Round(Math.Pow(nodes, 1.0 / dimensions));
        nodes = (int)Math.Pow(side, dimensions);
        (int From, int To)[] arcs = [..
            from v in Enumerable.Range(0, nodes)
            from step in new[] { 1, side, side * side }.Take(dimensions)
            where v / step % side > 0
            select (v, v - step)];
        return SparseMatrix.FromTriplets(
            nodes, arcs.Length, arcs.SelectMany((arc, j) => new[] { (arc.From, j, 1.0), (arc.To, j, -1.0) }));
    }

    /// <summary>Minimizes over Ax = b and x ≥ 0, with b and the cost made from a strictly complementary solution.</summary>
    private static (Problem Problem, double Optimum) Plant(SparseMatrix a, bool quadratic)
    {
        var random = new Random(2);
        (int m, int n) = (a.Rows, a.Columns);
        double[] x = [.. Enumerable.Range(0, n).Select(_ => random.Next(3) == 0 ? 0 : 0.5 + random.NextDouble())];
        double[] y = [.. Enumerable.Range(0, m).Select(_ => random.NextDouble())], b = new double[m + n];
        double[] cost = Array.ConvertAll(x, entry => entry == 0 ? 0.5 + random.NextDouble() : quadratic ? -entry : 0);
        a.MultiplyAdd(1, x, b.AsSpan(0, m));
        a.TransposeMultiplyAdd(1, y, cost);
        var rows = SparseMatrix.FromTriplets(m + n, n, Enumerable.Range(0, n).SelectMany(j =>
            Enumerable.Range(a.Starts[j], a.Starts[j + 1] - a.Starts[j]).Select(at => (a.Indices[at], j, a.Entries[at])).Append(
                (m + j, j, -1))));
        SparseMatrix? p = quadratic ? SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).Select(j => (j, j, 1.0))) : null;
        double optimum = x.Select((entry, j) => entry * (cost[j] + (quadratic ? entry / 2 : 0))).Sum();
        return (new Problem(cost, rows, b, [new ZeroCone(m), new NonnegativeCone(n)], p), optimum);
    }
}
