using System.CommandLine;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.Perf.Peers;
using Dikin.Perf.Race;
using Dikin.Sparse;

namespace Dikin.Perf.Sparse;

/// <summary>
/// Times the sparse factorization, its solves and its ordering beside CHOLMOD's, on the Newton systems of files.
/// </summary>
internal static class FactorCommand
{
    public static Command Factor() => Create(
        "factor", "Times the numeric factorization and solve against CHOLMOD, in the same order", CompareFactors,
        "Unknowns", "Entries", "Mflop", "Factor µs", "Solve µs", "Factor ratio", "Solve ratio");

    public static Command Ordering() => Create(
        "ordering", "Compares the ordering's time and fill with those of AMD and METIS", CompareOrders,
        "Unknowns", "Entries", "Mflop", "Analysis µs", "Entries/AMD", "Flops/AMD", "Time/AMD", "Entries/METIS", "Flops/METIS",
        "Time/METIS");

    private static Command Create(string name, string description, Func<NewtonMatrix, double[]> measure, params string[] columns)
    {
        var command = new Command(name, description) { RaceCommand.Paths, RaceCommand.Only };
        command.SetAction(parsed =>
        {
            var table = new Table("File", columns);
            foreach ((_, string file, Formats.ProblemFile read) in RaceCommand.Files(parsed))
            {
                if (new NewtonMatrix(read.Problem) is { Graph.Links: > 0 } matrix)
                {
                    table.Add(file, measure(matrix));
                }
            }

            table.AddMeans();
        });
        return command;
    }

    private static double[] CompareFactors(NewtonMatrix matrix)
    {
        Supernodes structure = KktOrdering.Analyse(matrix.Layout);
        int n = structure.Order.Length;
        SparseMatrix signed = matrix.Lower([.. Enumerable.Range(0, n)], v => matrix.Layout.Signs[v]);
        int[] places = [.. Enumerable.Range(0, n).SelectMany(
            j => signed.Indices[signed.Starts[j]..signed.Starts[j + 1]].Select(i => structure.Locate(i, j)))];
        var ours = new SupernodalLdl(structure, DenseKernels.Create());
        double[] right = Sums(signed), x = new double[n];
        double factor = Table.Fastest(() =>
        {
            (double[] values, double[] entries) = (ours.Values, signed.Entries);
            Array.Clear(values);
            for (int k = 0; k < places.Length; k++)
            {
                values[places[k]] = entries[k];
            }

            ours.Factor();
        });
        double solve = Table.Fastest(() =>
        {
            right.CopyTo(x, 0);
            ours.Solve(x);
        });
        RequireOnes(x, "Dikin");

        // Its supernodal method takes only positive pivots. The better of its two methods counts, separately for each figure.
        var tree = new EliminationTree(matrix.Graph, structure.Order);
        SparseMatrix definite = matrix.Lower(EliminationTree.Invert(tree.Order), _ => 1);
        (double theirFactor, double theirSolve, double[] sums) =
            (double.PositiveInfinity, double.PositiveInfinity, Sums(definite));
        foreach (bool supernodal in tree.Flops < 1e9 ? (bool[])[true, false] : [true])
        {
            using var cholmod = new Cholmod(definite, supernodal);
            theirFactor = Math.Min(theirFactor, Table.Fastest(cholmod.Factor));
            theirSolve = Math.Min(theirSolve, Table.Fastest(() => cholmod.Solve(sums)));
            RequireOnes(cholmod.Solve(sums), "CHOLMOD");
        }

        return [n, tree.Entries, 1e-6 * tree.Flops, 1e6 * factor, 1e6 * solve, factor / theirFactor, solve / theirSolve];
    }

    private static double[] CompareOrders(NewtonMatrix matrix)
    {
        int[] order = [];
        double seconds = Table.Fastest(() => order = KktOrdering.Analyse(matrix.Layout).Order);
        var ours = new EliminationTree(matrix.Graph, order);
        SparseMatrix lower = matrix.Lower([.. Enumerable.Range(0, order.Length)], _ => 1);
        return
        [
            order.Length, ours.Entries, 1e-6 * ours.Flops, 1e6 * seconds,
            .. Against(Cholmod.Ordering.Amd), .. Against(Cholmod.Ordering.Metis),
        ];

        double[] Against(Cholmod.Ordering ordering)
        {
            double theirSeconds = Table.Fastest(() =>
            {
                using var cholmod = new Cholmod(lower, supernodal: true, ordering);
                order = cholmod.Order;
            });
            var theirs = new EliminationTree(matrix.Graph, order);
            return [(double)ours.Entries / theirs.Entries, ours.Flops / theirs.Flops, seconds / theirSeconds];
        }
    }

    /// <summary>The right side whose solution is all ones.</summary>
    private static double[] Sums(SparseMatrix lower)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, lower.Rows)], sums = [.. ones.Select((_, j) => -lower[j, j])];
        lower.MultiplyAdd(1, ones, sums);
        lower.TransposeMultiplyAdd(1, ones, sums);
        return sums;
    }

    private static void RequireOnes(ReadOnlySpan<double> x, string solver)
    {
        if (x.ToArray().Any(entry => !(Math.Abs(entry - 1) < 1e-9)))
        {
            throw new InvalidOperationException($"{solver} solved a system wrongly.");
        }
    }
}
